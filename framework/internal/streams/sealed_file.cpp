#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <gasworks/internal/streams/sealed_file.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/atomic_file.hpp>

namespace gasworks {
namespace {

constexpr std::size_t word_size = 8;
constexpr std::size_t header_size = 3 * word_size;

void append_word(std::string& bytes, std::uint64_t word) {
  for (unsigned shift = 0; shift < 64; shift += 8) bytes += static_cast<char>(word >> shift);
}

std::uint64_t word_at(std::string_view bytes, std::size_t offset) {
  std::uint64_t word = 0;
  for (std::size_t index = word_size; index-- > 0;) {
    word = word << 8U | static_cast<unsigned char>(bytes[offset + index]);
  }
  return word;
}

}  // namespace

std::string seal(const SealedFormat& format, std::string_view content) {
  if (format.magic.size() != word_size || format.version == 0) {
    throw UsageError("a sealed format needs a magic number of 8 bytes, and a version of at least 1");
  }
  std::string bytes(format.magic);
  bytes.reserve(header_size + content.size() + word_size);
  append_word(bytes, format.version);
  append_word(bytes, content.size());
  bytes += content;
  append_word(bytes, XXH3_64bits(bytes.data(), bytes.size()));
  return bytes;
}

Unsealed unseal(const SealedFormat& format, std::string_view bytes) {
  const std::string name(format.name);
  if (!bytes.starts_with(format.magic)) throw Error("this is not a " + name + " file");
  const std::string damaged = "the " + name + " file is damaged: ";
  if (bytes.size() < header_size + word_size) throw Error(damaged + "it is cut short");
  const std::size_t size = bytes.size() - header_size - word_size;
  if (const std::uint64_t promised = word_at(bytes, 2 * word_size); promised != size) {
    throw Error(damaged + (promised > size ? "it is cut short" : "it is longer than its header says"));
  }
  if (word_at(bytes, header_size + size) != XXH3_64bits(bytes.data(), header_size + size)) {
    throw Error(damaged + "its checksum is wrong");
  }
  const std::uint64_t version = word_at(bytes, word_size);
  if (version == 0) throw Error(damaged + "its version is 0");
  if (version > format.version) {
    throw Error("the " + name + " file has format version " + std::to_string(version) +
                ", and this program reads up to version " + std::to_string(format.version) +
                "; use a newer release");
  }
  return {version, bytes.substr(header_size, size)};
}

std::string read_sealed_file(const SealedFormat& format, const std::string& path) {
  const auto fail = [&] {
    throw Error("cannot read " + path + ": " + std::generic_category().message(errno));
  };
  const auto close = [](std::FILE* opened) { std::fclose(opened); };
  const std::unique_ptr<std::FILE, decltype(close)> owned(path == "-" ? nullptr
                                                                      : std::fopen(path.c_str(), "rbe"));
  std::FILE* const file = path == "-" ? stdin : owned.get();
  if (file == nullptr) fail();
  constexpr std::size_t block = std::size_t{1} << 20U;
  std::string bytes;
  do {
    const std::size_t size = bytes.size();
    bytes.resize(size + block);
    bytes.resize(size + std::fread(bytes.data() + size, 1, block, file));
    if (std::ferror(file) != 0) fail();
  } while (std::feof(file) == 0 && bytes.starts_with(format.magic));
  return bytes;
}

void write_whole_file(const std::string& path, std::string_view bytes) {
  detail::AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace gasworks

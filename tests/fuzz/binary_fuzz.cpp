// The binary graph, and the layers below every format: decompression and decoding.
#include <cstring>

#include <gasworks/internal/formats/codecs/binary.hpp>
#include <gasworks/runtime/files/compression.hpp>

#include "fuzzed_file.hpp"

using namespace gasworks;
using namespace gasworks::detail::io;

namespace {

/// Builds a file with right checksums, which mutation alone would never find. The recipe is a byte of flags,
/// and then for each chunk a byte of kind, a byte of size and the payload.
std::string framed(std::string_view recipe) {
  const BinaryHeader header{.flags = fuzz::take_choices(recipe, 1) % 16};
  std::string file(binary_magic);
  file.append(reinterpret_cast<const char*>(&header), sizeof header);
  const auto add_chunk = [&](ChunkHeader::Kind kind, std::string_view payload) {
    const ChunkHeader chunk{kind, static_cast<std::uint32_t>(payload.size()),
                            chunk_checksum(header, kind, file.size(), payload)};
    file.append(reinterpret_cast<const char*>(&chunk), sizeof chunk).append(payload);
  };
  while (!recipe.empty()) {
    const auto kind = static_cast<ChunkHeader::Kind>(fuzz::take_choices(recipe, 1) % 6);
    const std::size_t size = std::min<std::size_t>(fuzz::take_choices(recipe, 1), recipe.size());
    add_chunk(kind, recipe.substr(0, size));
    recipe.remove_prefix(std::min(size, recipe.size()));
  }
  add_chunk(ChunkHeader::Kind::end, "");
  return file;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const fuzz::FuzzedFile file;
  std::string_view input(reinterpret_cast<const char*>(data), size);
  unsigned bits = fuzz::take_choices(input, 1);
  const std::size_t damage = fuzz::take_choices(input, 1);
  const bool frame = fuzz::choose(bits, 2) == 0;
  ReadOptions options{.weights = static_cast<ReadOptions::Weights>(fuzz::choose(bits, 4))};
  const unsigned packing = fuzz::choose(bits, 16);

  std::string content = frame ? framed(input) : std::string(input);
  if (packing < 5) content = detail::compress(static_cast<detail::Compression>(packing), content);
  if (damage != 0 && damage <= content.size()) {
    if (fuzz::choose(bits, 2) == 0) {
      content.resize(content.size() - damage);
    } else {
      content[damage - 1] ^= 1;
    }
  }
  file.fill(content);
  fuzz::read_both_ways(file, options);
  return 0;
}

#pragma once

#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include <sys/mman.h>
#include <unistd.h>

#include <gasworks/internal/formats/read.hpp>
#include <gasworks/internal/formats/vertex_names.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/core/hash.hpp>

namespace gasworks::fuzz {

/// A file in memory, under one path that can be read in any order and one that is read as a pipe is.
class FuzzedFile {
 public:
  FuzzedFile() { std::filesystem::create_symlink(stream_, path_); }
  FuzzedFile(const FuzzedFile&) = delete;
  FuzzedFile& operator=(const FuzzedFile&) = delete;
  ~FuzzedFile() { unlink(path_.c_str()); }

  void fill(std::string_view bytes) const {
    if (ftruncate(descriptor_, 0) != 0 ||
        pwrite(descriptor_, bytes.data(), bytes.size(), 0) != std::ssize(bytes))
      std::abort();
  }
  const std::string& path() const { return path_; }
  const std::string& stream() const { return stream_; }

 private:
  int descriptor_ = memfd_create("fuzzed", 0);
  std::string stream_ = "/proc/self/fd/" + std::to_string(descriptor_);
  std::string path_ = std::filesystem::temp_directory_path() /
                      ("gasworks-fuzz-" + std::to_string(getpid()) + '-' + std::to_string(descriptor_));
};

inline const Context& one_thread() {
  static const Context context(1);
  return context;
}

/// Takes one of `count` choices from the bits that are left.
inline unsigned choose(unsigned& bits, unsigned count) {
  const unsigned choice = bits % count;
  bits /= count;
  return choice;
}

/// Takes the input's first bytes as choices. Spaces choose the defaults, so that seeds are plain text.
inline unsigned take_choices(std::string_view& input, std::size_t count) {
  unsigned bits = 0;
  for (; count > 0 && !input.empty(); --count, input.remove_prefix(1))
    bits = bits << 8U | static_cast<unsigned char>(input[0] ^ ' ');
  return bits;
}

/// A digest of the graph, whatever its order, or nothing if the file is refused. Aborts for an id without a
/// name.
inline std::optional<std::uint64_t> digest(const std::string& path, const ReadOptions& options) {
  try {
    const detail::EdgeShare share = detail::read_share(one_thread(), path, options);
    const auto check = [&](VertexId id) {
      if (share.names && id >= share.names->size()) std::abort();
      return id;
    };
    std::uint64_t sum = 0;
    for (const detail::EdgeBlock& block : share.blocks) {
      for (std::size_t edge = 0; edge < block.size(); ++edge)
        sum += detail::mix(check(block.source(edge)), check(block.target(edge)));
    }
    for (const VertexId vertex : share.vertices) sum += detail::mix(check(vertex));
    return sum;
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// Aborts if reading in ranges and reading as a stream give two graphs.
inline void read_both_ways(const FuzzedFile& file, const ReadOptions& options) {
  const auto in_ranges = digest(file.path(), options);
  const auto streamed = digest(file.stream(), options);
  if (in_ranges && streamed && *in_ranges != *streamed) std::abort();
}

}  // namespace gasworks::fuzz

#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// A frame for a stored format: magic number, version, length, content and checksum. See docs/summaries.md.
namespace gasworks {

struct SealedFormat {
  /// Exactly 8 bytes.
  std::string_view magic;
  /// What messages call such a file, such as "sketch".
  std::string_view name;
  /// The version that is written. Those from 1 to this are read.
  std::uint64_t version = 1;
};

struct Unsealed {
  std::uint64_t version = 0;
  /// Points into the bytes that were passed.
  std::string_view content;
};

std::string seal(const SealedFormat& format, std::string_view content);

/// Throws an Error that says whether the bytes are of another format, cut short, damaged or too new.
Unsealed unseal(const SealedFormat& format, std::string_view bytes);

/// A file's bytes, for `unseal`; `-` is standard input. It stops early at a wrong magic number.
std::string read_sealed_file(const SealedFormat& format, const std::string& path);

/// Writes a file whole or not at all; `-` is standard output.
void write_whole_file(const std::string& path, std::string_view bytes);

}  // namespace gasworks

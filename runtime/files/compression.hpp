#pragma once

#include <memory>
#include <string>
#include <string_view>

#include <gasworks/runtime/files/input_file.hpp>

namespace gasworks::detail {

enum class Compression { none, gzip, bzip2, xz, zstd };

std::string_view name_of(Compression compression);
/// By the magic number in a file's first ten bytes.
Compression compression_of_content(std::string_view head);
Compression compression_of_name(std::string_view path);
/// The last extension but for that of a compression, in lower case and with its dot; empty if there is none.
std::string content_extension(std::string_view path);

/// Reads one archive, or several in a row. One that is cut short or damaged is an Error that gives `name`.
std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> source, Compression compression,
                                         std::string name);

/// A whole archive. Several in a row are a valid file too.
std::string compress(Compression compression, std::string_view bytes);

}  // namespace gasworks::detail

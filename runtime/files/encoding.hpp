#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include <gasworks/runtime/files/input_file.hpp>

namespace gasworks::detail {

constexpr std::string_view utf8_mark = "\xef\xbb\xbf";

/// What a byte-order mark, the zero bytes of UTF-16 or an XML declaration says; empty for UTF-8 or no sign.
std::string encoding_of_content(std::string_view head);
/// Whether iconv knows the name.
bool is_known_encoding(const std::string& encoding);
/// The text as UTF-8. Bytes that are not valid in `encoding` are an Error that gives `name` and the line.
std::unique_ptr<ByteSource> decoded(std::unique_ptr<ByteSource> source, const std::string& encoding,
                                    std::string name);

bool is_ascii(std::string_view text);
bool is_utf8(std::string_view text);
/// Whether text that is not UTF-8 reads as Western words, rather than as another script's code page.
bool looks_like_windows1252(std::string_view text);
/// The text itself if it is UTF-8, and otherwise read as Windows-1252.
std::string as_utf8(std::string_view text);
void append_utf8(std::string& text, char32_t code_point);
std::string ascii_lower(std::string_view text);

/// A user's text for a message: in quotes, cut short, and with nothing that a terminal would act on.
std::string shown(std::string_view text);

/// Counts LF, CRLF and CR alone.
std::uint64_t count_line_ends(std::string_view text);

}  // namespace gasworks::detail

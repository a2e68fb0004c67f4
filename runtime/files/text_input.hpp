#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <gasworks/runtime/core/array.hpp>
#include <gasworks/runtime/files/input_file.hpp>

namespace gasworks::detail {

constexpr std::size_t longest_line = std::size_t{64} << 20U;
constexpr std::string_view line_too_long = "the line is longer than the limit of 64 MiB";

/// Where the line that starts at `at` ends: at a CR, an LF or the end of the text.
std::size_t line_end(std::string_view text, std::size_t at = 0);
/// Where the next line starts.
std::size_t after_line(std::string_view text, std::size_t at = 0);
/// The length of the whole lines in a text that may go on.
std::size_t whole_lines(std::string_view text);

/// "file, line 3: cause"
[[noreturn]] void fail_at(const std::string& file, std::uint64_t line, std::string_view cause);

/// A file's content, decompressed and decoded to UTF-8, without its byte-order mark. Text in an unmarked
/// one-byte encoding, and binary content, pass unchanged.
class TextInput {
 public:
  /// An empty `encoding` is detected.
  explicit TextInput(const std::string& path, const std::string& encoding = "");
  /// Text that is already in memory and decoded.
  static TextInput of_text(std::string text) { return TextInput(Decoded{std::move(text)}); }

  const std::string& name() const { return name_; }
  /// Such as "gzip" and "UTF-16LE".
  const std::vector<std::string>& detected() const { return detected_; }
  /// Whether the content is the file's own bytes, so that it can be read from `offset` on in any order.
  bool splittable() const { return splittable_; }
  std::uint64_t file_size() const { return file_size_; }
  std::uint64_t offset() const { return offset_; }
  /// How many lines `skip` and `next_line` have passed.
  std::uint64_t lines() const { return lines_; }

  /// The next `count` bytes, or fewer at the end. Valid until the next `peek` or `next_line`.
  std::string_view peek(std::size_t count);
  /// Passes bytes that `peek` returned, which must not end within a CRLF.
  void skip(std::size_t count);
  /// As `skip`, where lines do not matter.
  void drop(std::size_t count);
  /// Gives the next line without its end, or returns false.
  bool next_line(std::string_view& line);

  /// Throws for the line that `next_line` gave last.
  [[noreturn]] void fail(std::string_view cause) const { fail_at(name_, lines_, cause); }

 private:
  struct Decoded {
    std::string text;
  };
  explicit TextInput(Decoded content);

  /// Puts what was peeked back in front of the source, and hands that over.
  std::unique_ptr<ByteSource> rewound();

  std::unique_ptr<ByteSource> source_;
  std::string name_;
  std::vector<std::string> detected_;
  Array<char> buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::uint64_t file_size_ = 0;
  std::uint64_t offset_ = 0;
  std::uint64_t lines_ = 0;
  bool splittable_ = false;
  bool exhausted_ = false;
};

}  // namespace gasworks::detail

#pragma once

#include <gasworks/internal/formats/common/limits.hpp>
#include <gasworks/runtime/files/text_input.hpp>

namespace gasworks::detail::io {

constexpr std::string_view token_too_long = "a word or string is longer than the limit of 16 MiB";

/// An input by characters, for formats in which a whole file may be one line.
class Characters {
 public:
  explicit Characters(TextInput& input) : input_(input), line_(input.lines() + 1) {}

  static bool is_space(int letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

  /// -1 at the end.
  int look() {
    if (window_.empty()) {
      window_ = input_.peek(split_size);
      input_.drop(window_.size());
    }
    return window_.empty() ? -1 : static_cast<unsigned char>(window_[0]);
  }

  /// Passes the character that `look` gave.
  void advance() {
    line_ += std::uint64_t{window_[0] == '\r' || (window_[0] == '\n' && !after_return_)};
    after_return_ = window_[0] == '\r';
    window_.remove_prefix(1);
  }

  /// Likewise, and adds it to a token.
  void keep(std::string& token) {
    if (token.size() >= longest_token) fail_at(file(), line_, token_too_long);
    token += window_[0];
    advance();
  }

  /// Passes the next character if it is this one.
  bool take(char letter) {
    if (look() != letter) return false;
    advance();
    return true;
  }

  void pass_spaces() {
    while (is_space(look())) advance();
  }
  void pass_line() {
    while (look() >= 0 && look() != '\n' && look() != '\r') advance();
  }

  const std::string& file() const { return input_.name(); }
  std::uint64_t line() const { return line_; }

 private:
  TextInput& input_;
  std::string_view window_;
  std::uint64_t line_;
  bool after_return_ = false;
};

}  // namespace gasworks::detail::io

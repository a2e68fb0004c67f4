#pragma once

#include <mutex>
#include <string>
#include <string_view>

namespace gasworks::detail {

/// Writes text for a person to "-" or "/dev/stderr". A closed pipe or a full disk is an Error.
void print(const char* stream, std::string_view text);

/// Standard error: messages, and on a terminal one line of progress below them. Any thread may use it.
class Console {
 public:
  Console(std::string name, bool wants_progress);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { progress(""); }

  bool shows_progress() const { return shows_progress_; }
  /// Replaces the line of progress; with nothing, erases it.
  void progress(std::string_view text) noexcept;
  /// Prints "NAME: TEXT". There is nowhere to report a failure to.
  void message(std::string_view text) noexcept;
  void warning(const std::string& text) { message("warning: " + text); }

 private:
  std::string name_;
  bool shows_progress_;
  bool line_in_use_ = false;
  std::mutex mutex_;
};

}  // namespace gasworks::detail

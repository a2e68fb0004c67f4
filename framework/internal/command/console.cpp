#include <utility>

#include <unistd.h>

#include <gasworks/internal/command/console.hpp>
#include <gasworks/internal/command/text.hpp>
#include <gasworks/runtime/files/atomic_file.hpp>
#include <gasworks/runtime/launch/flags.hpp>

namespace gasworks::detail {
namespace {

constexpr const char* erase_line = "\r\x1b[K";

void write_whole(const char* stream, std::string_view text) {
  AtomicFile file(stream);
  file.write(text);
  file.commit();
}

}  // namespace

void print(const char* stream, std::string_view text) { write_whole(stream, harmless(text)); }

Console::Console(std::string name, bool wants_progress)
    : name_(std::move(name)),
      shows_progress_(wants_progress && isatty(STDERR_FILENO) != 0 && environment("TERM") != "dumb") {}

void Console::progress(std::string_view text) noexcept try {
  const std::lock_guard lock(mutex_);
  if (!shows_progress_ || (text.empty() && !line_in_use_)) return;
  line_in_use_ = !text.empty();
  write_whole("/dev/stderr", erase_line + harmless(text));
} catch (const std::exception&) {
  shows_progress_ = false;
}

void Console::message(std::string_view text) noexcept try {
  const std::lock_guard lock(mutex_);
  const char* start = std::exchange(line_in_use_, false) ? erase_line : "";
  write_whole("/dev/stderr", start + harmless(name_ + ": " + std::string(text)) + '\n');
} catch (const std::exception&) {
  shows_progress_ = false;
}

}  // namespace gasworks::detail

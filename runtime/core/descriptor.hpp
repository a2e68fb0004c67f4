#pragma once

#include <cerrno>
#include <cstddef>
#include <span>
#include <string>
#include <system_error>
#include <utility>

#include <unistd.h>

#include <gasworks/runtime/core/error.hpp>

namespace gasworks::detail {

/// The cause of a failed call, in a user's words.
std::string describe_errno(int code);

/// Throws an Error that says what failed, and the cause in `errno`.
[[noreturn]] inline void throw_errno(const std::string& what) {
  const std::string cause = describe_errno(errno);
  throw Error(what + ": " + cause);
}

/// Returns false, with `errno` set, unless all was written. A closed pipe and the limit on a file's size are
/// failures too, and raise no signal.
bool write_all(int descriptor, std::span<const std::byte> bytes);

/// Owns a file descriptor. A negative number is none.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
  Descriptor& operator=(Descriptor other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  explicit operator bool() const { return number_ >= 0; }
  int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }

  bool write_all(std::span<const std::byte> bytes) const { return detail::write_all(number_, bytes); }

  /// Fills `bytes` as far as the input goes, and returns the count, or -1 with `errno` set.
  ssize_t read_up_to(std::span<std::byte> bytes) const {
    std::size_t filled = 0;
    while (filled < bytes.size()) {
      const ssize_t count = ::read(number_, bytes.data() + filled, bytes.size() - filled);
      if (count == 0) break;
      if (count < 0 && errno != EINTR) return -1;
      if (count > 0) filled += static_cast<std::size_t>(count);
    }
    return static_cast<ssize_t>(filled);
  }

 private:
  int number_ = -1;
};

}  // namespace gasworks::detail

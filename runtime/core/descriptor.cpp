#include <csignal>

#include <poll.h>

#include <gasworks/runtime/core/descriptor.hpp>

namespace gasworks::detail {
namespace {

/// Turns the signals of a closed pipe and of a file size limit into errors, on this thread alone.
class WriteSignalsHeld {
 public:
  WriteSignalsHeld() {
    sigemptyset(&held_);
    sigaddset(&held_, SIGPIPE);
    sigaddset(&held_, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &held_, &before_);
  }
  WriteSignalsHeld(const WriteSignalsHeld&) = delete;
  WriteSignalsHeld& operator=(const WriteSignalsHeld&) = delete;
  ~WriteSignalsHeld() {
    const int cause = errno;
    const timespec now{};
    while (sigtimedwait(&held_, nullptr, &now) > 0) {
    }
    pthread_sigmask(SIG_SETMASK, &before_, nullptr);
    errno = cause;
  }

 private:
  sigset_t held_{};
  sigset_t before_{};
};

}  // namespace

std::string describe_errno(int code) {
  if (code == ENOSPC) return "the disk is full";
  if (code == EFBIG) return "it is too large for the limit on a file's size (see ulimit -f)";
  if (code == EPIPE) return "the pipe was closed by its reader";
  return std::generic_category().message(code);
}

bool write_all(int descriptor, std::span<const std::byte> bytes) {
  const WriteSignalsHeld held;
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes = bytes.subspan(static_cast<std::size_t>(count));
    } else if (errno == EAGAIN) {
      pollfd writable{.fd = descriptor, .events = POLLOUT, .revents = 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

}  // namespace gasworks::detail

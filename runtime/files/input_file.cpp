#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/input_file.hpp>

namespace gasworks::detail {

InputFile::InputFile(const std::string& path)
    : name_(path == "-" ? "standard input" : path),
      descriptor_(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3)
                              : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) fail(errno);
  const bool inherited =
      path == "-" || path == "/dev/stdin" || path.starts_with("/dev/fd/") || path.starts_with("/proc/self/");
  struct stat status{};
  // Files that the kernel makes up as they are read claim to be empty.
  seekable_ = !inherited && fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
  if (seekable_) size_ = static_cast<std::uint64_t>(status.st_size);
}

InputFile::~InputFile() { close(descriptor_); }

void InputFile::fail(int code) const {
  std::string cause = std::generic_category().message(code);
  if (code == ENOENT) cause = "there is no such file";
  if (code == EISDIR) cause = "it is a folder";
  throw Error("cannot read " + name_ + ": " + cause);
}

std::size_t InputFile::read(char* target, std::size_t capacity) {
  while (true) {
    const ssize_t count = ::read(descriptor_, target, capacity);
    if (count >= 0) return static_cast<std::size_t>(count);
    if (errno == EAGAIN) {
      pollfd readable{.fd = descriptor_, .events = POLLIN, .revents = 0};
      poll(&readable, 1, -1);
    } else if (errno != EINTR) {
      fail(errno);
    }
  }
}

void InputFile::read_at(std::uint64_t offset, char* target, std::size_t count) const {
  for (std::size_t done = 0; done < count;) {
    const ssize_t got = pread(descriptor_, target + done, count - done, static_cast<off_t>(offset + done));
    if (got == 0) throw Error("cannot read " + name_ + ": it shrank while it was being read");
    if (got < 0 && errno != EINTR) fail(errno);
    if (got > 0) done += static_cast<std::size_t>(got);
  }
}

}  // namespace gasworks::detail

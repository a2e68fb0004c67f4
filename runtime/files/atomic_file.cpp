#include <atomic>
#include <cerrno>
#include <filesystem>
#include <utility>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <gasworks/runtime/core/descriptor.hpp>
#include <gasworks/runtime/files/atomic_file.hpp>
#include <gasworks/runtime/files/paths.hpp>

namespace gasworks::detail {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t buffer_size = std::size_t{1} << 16U;

[[noreturn]] void fail(const std::string& path, int code) {
  std::string cause = describe_errno(code);
  if (code == ENOENT) cause = "its folder does not exist";
  if (code == EISDIR) cause = "it is a folder";
  throw Error("cannot write " + (path == "-" ? "standard output" : path) + ": " + cause);
}

std::string folder_of(const std::string& path) {
  const fs::path folder = fs::path(path).parent_path();
  return folder.empty() ? "." : folder;
}

std::string temporary_name(const std::string& folder) {
  static std::atomic<unsigned> counter{0};
  return folder + "/.gasworks-" + std::to_string(getpid()) + '-' + std::to_string(counter++) + ".part";
}

}  // namespace

AtomicFile::AtomicFile(std::string path, Durability durability)
    : path_(std::move(path)), durability_(durability) {
  if (path_.empty()) throw Error("cannot write a file with an empty name");
  struct stat existing{};
  const bool exists = stat(path_.c_str(), &existing) == 0;
  if (!exists && errno != ENOENT) fail(path_, errno);
  // Renaming over what /dev/stdout points to would take a redirected file away from the shell.
  if (const int inherited = inherited_descriptor(path_); inherited >= 0) {
    descriptor_ = fcntl(inherited, F_DUPFD_CLOEXEC, 3);
  } else if (exists && !S_ISREG(existing.st_mode)) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    if (exists && access(path_.c_str(), W_OK) != 0) fail(path_, errno);
    target_ = real_name(path_);
    open_unnamed(folder_of(target_));
    if (exists) fchmod(descriptor_, existing.st_mode & 0777U);
  }
  if (descriptor_ < 0) fail(path_, errno);
}

AtomicFile::~AtomicFile() { discard(); }

void AtomicFile::discard() noexcept {
  if (descriptor_ >= 0) close(std::exchange(descriptor_, -1));
  if (!temporary_.empty()) unlink(temporary_.c_str());
  temporary_.clear();
}

void AtomicFile::open_unnamed(const std::string& folder) {
  // A file without a name vanishes with the process, however that ends. Naming it later needs /proc.
  if (access("/proc/self/fd", X_OK) == 0) {
    descriptor_ = open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  }
  while (descriptor_ < 0) {
    std::string name = temporary_name(folder);
    descriptor_ = open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) fail(path_, errno);
    if (descriptor_ >= 0) temporary_ = std::move(name);
  }
}

void AtomicFile::write(std::string_view text) {
  if (pending_.size() + text.size() <= buffer_size) {
    pending_ += text;
    return;
  }
  write_through(std::exchange(pending_, {}));
  write_through(text);
}

void AtomicFile::write_through(std::string_view text) {
  if (text.empty() || write_all(descriptor_, std::as_bytes(std::span(text)))) return;
  const int code = errno;
  discard();  // so that a caller who carries on cannot commit a file with a hole
  fail(path_, code);
}

void AtomicFile::give_name() {
  const std::string self = "/proc/self/fd/" + std::to_string(descriptor_);
  // A link cannot replace a file, so an existing one takes a second step.
  for (std::string name = target_; temporary_.empty(); name = temporary_name(folder_of(target_))) {
    if (linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0) {
      if (name == target_) return;
      temporary_ = name;
    } else if (errno != EEXIST) {
      fail(path_, errno);
    }
  }
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail(path_, errno);
  temporary_.clear();
}

void AtomicFile::commit() {
  if (descriptor_ < 0) fail(path_, EBADF);
  write_through(std::exchange(pending_, {}));
  if (!target_.empty()) {
    const bool synced = durability_ == Durability::synced;
    if (synced && fsync(descriptor_) != 0) fail(path_, errno);
    // Network file systems report a failed write only when a descriptor is closed.
    if (close(dup(descriptor_)) != 0) fail(path_, errno);
    give_name();
    if (const int folder = synced ? open(folder_of(target_).c_str(), O_RDONLY | O_CLOEXEC) : -1;
        folder >= 0) {
      fsync(folder);
      close(folder);
    }
  }
  discard();
}

void AtomicFile::check_writable(const std::string& path) {
  struct stat existing{};
  if (stat(path.c_str(), &existing) == 0 && S_ISFIFO(existing.st_mode)) {
    // Opening a pipe would wait for its reader, and closing it would send that reader away.
    if (access(path.c_str(), W_OK) != 0) fail(path, errno);
    return;
  }
  const AtomicFile trial(path);
}

}  // namespace gasworks::detail

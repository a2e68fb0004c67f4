#include <csignal>
#include <cstdlib>

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <gasworks/runtime/transport/local_sockets.hpp>
#include <gasworks/runtime/transport/zmq_link.hpp>

namespace gasworks::detail {
namespace {

std::string path_of(const Descriptor& descriptor) {
  return "/proc/self/fd/" + std::to_string(descriptor.get());
}

/// A folder for this user alone. Signals wait until it is gone again.
class FleetingFolder {
 public:
  FleetingFolder() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &signals_before_);
    for (const char* parent : {static_cast<const char*>(std::getenv("TMPDIR")), "/tmp", "/dev/shm"}) {
      if (parent == nullptr || *parent == '\0') continue;
      path_ = std::string(parent) + "/gasworks-XXXXXX";
      if (mkdtemp(path_.data()) == nullptr) continue;
      handle_ = Descriptor(open(path_.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
      break;
    }
  }
  FleetingFolder(const FleetingFolder&) = delete;
  FleetingFolder& operator=(const FleetingFolder&) = delete;
  ~FleetingFolder() {
    unlinkat(handle_.get(), "socket", 0);
    rmdir(path_.c_str());
    pthread_sigmask(SIG_SETMASK, &signals_before_, nullptr);
  }

  /// Short enough for a socket's address, however long the folder's name is.
  std::string socket_path() const {
    if (!handle_) throw Error("cannot create a folder for the workers' sockets; set TMPDIR");
    return path_of(handle_) + "/socket";
  }

 private:
  sigset_t signals_before_{};
  std::string path_;
  Descriptor handle_;
};

}  // namespace

LocalSockets::LocalSockets(unsigned workers) {
  reserve_descriptors(workers);
  const FleetingFolder folder;
  sockaddr_un address{.sun_family = AF_UNIX};
  folder.socket_path().copy(address.sun_path, sizeof address.sun_path - 1);
  for (unsigned rank = 0; rank < workers; ++rank) {
    const Descriptor& listener =
        listeners_.emplace_back(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
    if (!listener || bind(listener.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
        listen(listener.get(), static_cast<int>(workers)) != 0 ||
        !paths_.emplace_back(open(address.sun_path, O_PATH | O_CLOEXEC)) || unlink(address.sun_path) != 0) {
      throw_errno("cannot create the workers' sockets, which need /proc");
    }
  }
}

std::unique_ptr<Link> LocalSockets::link_for(unsigned rank) {
  const auto workers = static_cast<unsigned>(paths_.size());
  auto link = std::make_unique<ZmqLink>(rank, workers, std::nullopt);
  link->inbound().set(zmq::sockopt::use_fd, listeners_[rank].release());
  link->inbound().bind("ipc://" + path_of(paths_[rank]));
  listeners_.clear();
  for (unsigned peer = 0; peer < workers; ++peer) {
    if (peer != rank) link->connect(peer, "ipc://" + path_of(paths_[peer]));
  }
  return link;
}

}  // namespace gasworks::detail

#include <algorithm>
#include <cstring>
#include <iterator>
#include <utility>

#include <zmq_addon.hpp>

#include <gasworks/runtime/serial/serialise.hpp>
#include <gasworks/runtime/transport/address.hpp>
#include <gasworks/runtime/transport/rendezvous.hpp>
#include <gasworks/runtime/transport/zmq_link.hpp>

// Both a request and its reply open with the magic number and the protocol's version.
// A request goes on with rank, size and an address; a reply with a refusal, or else all addresses.
// An address with no host is on the coordinator's machine.
namespace gasworks::detail {
namespace {

using Clock = std::chrono::steady_clock;
using Role = ZmqSockets::Role;
using namespace std::chrono_literals;

/// Bounds how late a deadline or a broken connection is noticed.
constexpr int poll_milliseconds = 50;
/// How long a coordinator that has refused a job stays to tell the workers that are still starting.
constexpr auto refusal_time = 3s;
/// A proxy in front of a coordinator that is not up yet also breaks off handshakes, so one is not enough.
constexpr int handshake_attempts = 10;
/// Spares the name server, and delays a start by little.
constexpr auto lookup_interval = 250ms;
/// For the coordinator's replies to leave once its socket is closed.
constexpr int reply_linger_milliseconds = 2000;
/// A reply may be read a little after the news that its sender has left.
constexpr auto late_reply_time = 500ms;
/// In characters, so that a message stays readable with thousands of workers missing.
constexpr std::size_t longest_rank_list = 200;

Bytes start_message() {
  Bytes bytes;
  write(bytes, frame_magic);
  write(bytes, protocol_version);
  return bytes;
}

ByteReader open_message(const zmq::message_t& message, const std::string& sender) {
  ByteReader reader(bytes_of(message));
  if (read<std::uint32_t>(reader) != frame_magic || read<std::uint16_t>(reader) != protocol_version) {
    throw Error(sender + " does not run this version of Gasworks");
  }
  return reader;
}

void write_address(Bytes& bytes, const HostAndPort& address) {
  write(bytes, address.host);
  write(bytes, address.port);
}

HostAndPort read_address(ByteReader& reader) {
  HostAndPort address{read<std::string>(reader), read<std::uint16_t>(reader)};
  if (address.port == 0 || (!address.host.empty() && !is_numeric_host(address.host))) {
    throw Error("malformed frame: it holds no address");
  }
  return address;
}

/// Returns the port.
std::uint16_t listen_at(zmq::socket_t& socket, const HostAndPort& address) {
  try {
    socket.set(zmq::sockopt::ipv6, is_ipv6(address.host));
    socket.bind("tcp://" + address.text());
  } catch (const zmq::error_t& error) {
    throw Error("cannot listen at " + address.text() + ": " + error.what());
  }
  const std::string endpoint = socket.get(zmq::sockopt::last_endpoint);
  return static_cast<std::uint16_t>(std::stoul(endpoint.substr(endpoint.rfind(':') + 1)));
}

std::vector<zmq::message_t> receive_parts(zmq::socket_t& socket, zmq::recv_flags flags = {}) {
  std::vector<zmq::message_t> parts;
  despite_signals([&] { return zmq::recv_multipart(socket, std::back_inserter(parts), flags); });
  return parts;
}

class Rendezvous {
 public:
  explicit Rendezvous(const TcpJob& job)
      : job_(job), deadline_(Clock::now() + std::chrono::duration_cast<Clock::duration>(job.join_timeout)) {}

  std::unique_ptr<Link> join() {
    std::optional<JobKey> key;
    if (!job_.key_file.empty()) key = read_key_file(job_.key_file);
    choose_addresses();
    auto link = std::make_unique<ZmqLink>(job_.rank, job_.size, key);
    advertised_.port = listen_at(link->inbound(), listening_);
    std::vector<HostAndPort> roster = job_.rank == 0 ? coordinate(link->sockets()) : enrol(link->sockets());
    for (unsigned peer = 0; peer < job_.size; ++peer) {
      if (peer == job_.rank) continue;
      if (roster[peer].host.empty()) roster[peer].host = coordinator_.host;
      require_key_beyond_loopback(roster[peer].host);
      link->connect(peer, "tcp://" + roster[peer].text());
    }
    return link;
  }

 private:
  void require_key_beyond_loopback(const std::string& host) const {
    if (job_.key_file.empty() && !is_loopback(host)) {
      throw UsageError(host + " is not a loopback address, so the job needs --key-file or GASWORKS_KEY_FILE");
    }
  }

  /// In Kubernetes a name appears only once its pod has started.
  std::string resolve_patiently(const std::string& name) const {
    while (true) {
      const std::optional<std::string> host = resolve_host(name);
      require_key_beyond_loopback(host.value_or(name));
      if (host) return *host;
      if (Clock::now() > deadline_) throw Error("cannot find the host " + name);
      std::this_thread::sleep_for(lookup_interval);
    }
  }

  void choose_addresses() {
    const HostAndPort given = parse_host_and_port("--coordinator", job_.coordinator);
    if (given.port == 0) throw UsageError("--coordinator needs a port, as in " + given.host + ":7400");
    if (!job_.bind.empty()) listening_ = parse_host_and_port("--bind", job_.bind);
    coordinator_ = {resolve_patiently(given.host), given.port};

    // On its own machine a host name often stands for loopback, while the others know it by another address.
    const bool named = !job_.key_file.empty() && !is_numeric_host(given.host) && given.host != "localhost";
    const bool beside_coordinator = job_.rank == 0 || (named && is_loopback(coordinator_.host));
    if (!job_.bind.empty()) {
      listening_.host = resolve_patiently(listening_.host);
    } else if (named && is_loopback(coordinator_.host)) {
      listening_.host = is_ipv6(coordinator_.host) ? "::" : "0.0.0.0";
    } else {
      listening_.host = job_.rank == 0 ? coordinator_.host : local_host_towards(coordinator_);
    }
    if (job_.rank != 0 && !is_wildcard(listening_.host)) {
      advertised_.host = listening_.host;
    } else if (!beside_coordinator) {
      advertised_.host = local_host_towards(coordinator_);
    }
  }

  void admit(const zmq::message_t& request, std::vector<HostAndPort>& roster) const {
    ByteReader reader = open_message(request, "a worker");
    const auto rank = read<std::uint32_t>(reader);
    const auto size = read<std::uint32_t>(reader);
    if (size != job_.size || rank >= size) {
      throw Error("worker " + std::to_string(rank) + " was started for " + std::to_string(size) +
                  " workers, but worker 0 for " + std::to_string(job_.size));
    }
    if (roster[rank].port != 0) throw Error("two workers have the rank " + std::to_string(rank));
    roster[rank] = read_address(reader);
  }

  std::string name_missing(const std::vector<HostAndPort>& roster) const {
    std::string ranks;
    for (unsigned rank = 0; rank < job_.size && ranks.size() < longest_rank_list; ++rank) {
      if (roster[rank].port == 0) ranks += (ranks.empty() ? "worker " : ", worker ") + std::to_string(rank);
    }
    return ranks + " did not join in time" + (job_.key_file.empty() ? "" : ", or not with the right key");
  }

  std::vector<HostAndPort> coordinate(ZmqSockets& sockets) {
    zmq::socket_t socket = sockets.make(zmq::socket_type::router, Role::listening);
    socket.set(zmq::sockopt::rcvtimeo, poll_milliseconds);
    socket.set(zmq::sockopt::linger, reply_linger_milliseconds);
    listen_at(socket, {listening_.host, coordinator_.port});

    std::vector<HostAndPort> roster(job_.size);
    roster[0] = advertised_;
    std::vector<zmq::message_t> callers;
    std::string refusal;
    while (callers.size() + 1 < job_.size && Clock::now() < deadline_) {
      std::vector<zmq::message_t> parts = receive_parts(socket);
      if (parts.size() < 2) continue;
      callers.push_back(std::move(parts[0]));
      try {
        if (refusal.empty()) admit(parts[1], roster);
      } catch (const Error& error) {
        refusal = error.what();
        deadline_ = std::min(deadline_, Clock::now() + refusal_time);
      }
    }
    if (refusal.empty() && callers.size() + 1 < job_.size) refusal = name_missing(roster);

    Bytes reply = start_message();
    write(reply, refusal);
    for (const HostAndPort& address : roster) write_address(reply, address);
    // A reply to a worker that has died is dropped, and its silence then ends the job.
    for (const zmq::message_t& caller : callers) {
      const std::array parts{zmq::const_buffer(caller.data(), caller.size()),
                             zmq::const_buffer(reply.data(), reply.size())};
      despite_signals([&] { return zmq::send_multipart(socket, parts); });
    }
    if (!refusal.empty()) throw Error(refusal);
    return roster;
  }

  zmq::message_t await_reply(zmq::socket_t& socket, zmq::socket_t& events) {
    const std::string coordinator = "the coordinator, worker 0 at " + job_.coordinator + ",";
    int failed_handshakes = 0;
    bool connected = false;
    bool left = false;
    while (Clock::now() < deadline_) {
      if (auto parts = receive_parts(socket); !parts.empty()) return std::move(parts[0]);
      for (std::vector<zmq::message_t> parts;
           !(parts = receive_parts(events, zmq::recv_flags::dontwait)).empty();) {
        std::uint16_t event = 0;
        std::memcpy(&event, parts[0].data(), sizeof event);
        if (event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED) connected = true;
        if (event == ZMQ_EVENT_DISCONNECTED && connected) {
          left = true;
          deadline_ = std::min(deadline_, Clock::now() + late_reply_time);
        }
        if (event == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH || event == ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL ||
            (event == ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL && ++failed_handshakes == handshake_attempts)) {
          throw Error(coordinator + " refused this worker: they do not hold the same key");
        }
      }
    }
    if (left) throw Error(coordinator + " left before the job began");
    if (connected) throw Error(coordinator + " was still waiting for other workers when the time ran out");
    if (failed_handshakes > 0)
      throw Error(coordinator + " refused this worker: they do not hold the same key");
    throw Error(coordinator + " did not answer in time");
  }

  std::vector<HostAndPort> enrol(ZmqSockets& sockets) {
    zmq::socket_t socket = sockets.make(zmq::socket_type::dealer, Role::connecting);
    socket.set(zmq::sockopt::rcvtimeo, poll_milliseconds);
    socket.set(zmq::sockopt::sndtimeo, poll_milliseconds);
    socket.set(zmq::sockopt::ipv6, is_ipv6(coordinator_.host));
    const zmq::message_t reply = [&] {
      Monitor monitor(sockets.context(), socket);
      socket.connect("tcp://" + coordinator_.text());
      Bytes request = start_message();
      write(request, std::uint32_t{job_.rank});
      write(request, std::uint32_t{job_.size});
      write_address(request, advertised_);
      despite_signals([&] { return socket.send(zmq::const_buffer(request.data(), request.size())); });
      return await_reply(socket, monitor.events);
    }();

    ByteReader reader = open_message(reply, "the coordinator");
    if (const auto refusal = read<std::string>(reader); !refusal.empty()) throw Error(refusal);
    std::vector<HostAndPort> roster(job_.size);
    for (HostAndPort& address : roster) address = read_address(reader);
    return roster;
  }

  /// Reports a socket's connections. It must stop before its reader goes, or ZeroMQ's thread blocks.
  struct Monitor {
    Monitor(zmq::context_t& context, zmq::socket_t& socket)
        : events(context, zmq::socket_type::pair), watched(socket.handle()) {
      if (zmq_socket_monitor(watched, "inproc://joining", ZMQ_EVENT_ALL) != 0) throw zmq::error_t();
      events.connect("inproc://joining");
    }
    Monitor(const Monitor&) = delete;
    Monitor& operator=(const Monitor&) = delete;
    ~Monitor() { zmq_socket_monitor(watched, nullptr, 0); }

    zmq::socket_t events;
    void* watched;
  };

  const TcpJob& job_;
  Clock::time_point deadline_;
  HostAndPort coordinator_;
  HostAndPort listening_;
  HostAndPort advertised_;
};

}  // namespace

std::unique_ptr<Link> join_over_tcp(const TcpJob& job) {
  try {
    return Rendezvous(job).join();
  } catch (const zmq::error_t& error) {
    throw Error("cannot join the job at " + job.coordinator + ": " + error.what());
  }
}

}  // namespace gasworks::detail

#include <algorithm>
#include <array>
#include <cstring>
#include <iterator>

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <zmq_addon.hpp>

#include <gasworks/runtime/transport/zmq_link.hpp>

namespace gasworks::detail {
namespace {

/// Up to here a copy is cheaper than a second part.
constexpr std::size_t largest_copied = 8192;
/// Room for a header and for encryption.
constexpr std::int64_t largest_part = largest_payload + 256;
/// All workers of the largest job may connect at once.
constexpr int waiting_connections = 4096;
/// Open files to leave for the program, where the hard limit allows.
constexpr rlim_t spare_descriptors = 512;
/// A few round trips on a local network.
constexpr std::chrono::microseconds socket_spin_time{200};

using Owner = std::shared_ptr<const Bytes>;

void release_owner(void* /*data*/, void* owner) { delete static_cast<Owner*>(owner); }

/// Raises this process's soft limit on open files to what a job of this size needs, or throws.
void reserve_descriptors(unsigned workers) {
  // Each peer takes two connections and a socket's signal; the rest is for files.
  const rlim_t needed = 4 * rlim_t{workers} + 64;
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= needed + spare_descriptors) return;
  limit.rlim_cur = std::min(limit.rlim_max, needed + spare_descriptors);
  if (limit.rlim_cur < needed || setrlimit(RLIMIT_NOFILE, &limit) != 0) {
    throw Error(std::to_string(workers) + " workers need " + std::to_string(needed) +
                " open files each, which is above the limit; see ulimit -n");
  }
}

}  // namespace

ZmqSockets::ZmqSockets(unsigned workers, const std::optional<JobKey>& key)
    : context_(1, static_cast<int>(workers) + 16), key_(key) {
  reserve_descriptors(workers);
  if (!key_) return;
  // Without this handler, CURVE would admit any client that knows the public key.
  zmq::socket_t requests(context_, zmq::socket_type::rep);
  requests.set(zmq::sockopt::linger, 0);
  requests.bind("inproc://zeromq.zap.01");
  authenticator_ = std::thread(&ZmqSockets::authenticate, this, std::move(requests));
}

ZmqSockets::~ZmqSockets() {
  context_.shutdown();
  if (authenticator_.joinable()) authenticator_.join();
}

void ZmqSockets::authenticate(zmq::socket_t requests) const {
  // The parts of a request and a reply are those of ZeroMQ's RFC 27.
  try {
    while (true) {
      std::vector<zmq::message_t> request;
      despite_signals([&] { return zmq::recv_multipart(requests, std::back_inserter(request)); });
      const bool admitted =
          request.size() == 7 && request[5].to_string_view() == "CURVE" &&
          std::ranges::equal(bytes_of(request[6]), std::as_bytes(std::span(key_->public_part)));
      const std::array<zmq::const_buffer, 6> reply{
          zmq::str_buffer("1.0"), zmq::const_buffer(request.at(1).data(), request.at(1).size()),
          admitted ? zmq::str_buffer("200") : zmq::str_buffer("400")};
      despite_signals([&] { return zmq::send_multipart(requests, reply); });
    }
  } catch (const zmq::error_t&) {
    return;  // the context was shut down
  }
}

zmq::socket_t ZmqSockets::make(zmq::socket_type type, Role role) {
  zmq::socket_t socket(context_, type);
  socket.set(zmq::sockopt::linger, 0);
  // Back-pressure is the Mesh's. With no high-water mark, ZeroMQ neither blocks nor drops.
  socket.set(zmq::sockopt::sndhwm, 0);
  socket.set(zmq::sockopt::rcvhwm, 0);
  socket.set(zmq::sockopt::maxmsgsize, largest_part);
  socket.set(zmq::sockopt::backlog, waiting_connections);
  // A domain also turns off ZeroMQ's oldest protocol, which takes any stray bytes for messages.
  if (role == Role::listening) socket.set(zmq::sockopt::zap_domain, "gasworks");
  if (!key_) return socket;
  socket.set(zmq::sockopt::curve_secretkey, zmq::buffer(key_->secret));
  if (role == Role::listening) {
    socket.set(zmq::sockopt::curve_server, true);
  } else {
    socket.set(zmq::sockopt::curve_publickey, zmq::buffer(key_->public_part));
    socket.set(zmq::sockopt::curve_serverkey, zmq::buffer(key_->public_part));
  }
  return socket;
}

ZmqLink::ZmqLink(unsigned rank, unsigned size, const std::optional<JobKey>& key)
    : Link(rank, size),
      sockets_(size, key),
      inbound_(sockets_.make(zmq::socket_type::pull, ZmqSockets::Role::listening)),
      inbound_signal_(inbound_.get(zmq::sockopt::fd)),
      outbound_(size),
      interruption_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  if (!interruption_) throw_errno("cannot create an event descriptor");
}

void ZmqLink::connect(unsigned peer, const std::string& endpoint) {
  zmq::socket_t& socket = outbound_[peer] =
      sockets_.make(zmq::socket_type::push, ZmqSockets::Role::connecting);
  // Reconnecting would hide lost frames. Without it, a broken socket stops being writable.
  socket.set(zmq::sockopt::reconnect_ivl, -1);
  socket.set(zmq::sockopt::ipv6, endpoint.starts_with("tcp://["));
  despite_signals([&] { socket.connect(endpoint); });
}

void ZmqLink::send(unsigned to, const FrameHeader& header, std::span<const std::byte> payload,
                   const Owner& owner) {
  const auto push = [&](zmq::message_t& part, zmq::send_flags flags) {
    return despite_signals([&] { return outbound_[to].send(part, flags | zmq::send_flags::dontwait); });
  };
  const bool copied = payload.size() <= largest_copied;
  zmq::message_t first(sizeof header + (copied ? payload.size() : 0));
  std::memcpy(first.data(), &header, sizeof header);
  if (copied) {
    if (!payload.empty())
      std::memcpy(first.data<std::byte>() + sizeof header, payload.data(), payload.size());
    push(first, zmq::send_flags::none);
    return;
  }
  zmq::message_t second(const_cast<std::byte*>(payload.data()), payload.size(), release_owner,
                        new Owner(owner));
  if (push(first, zmq::send_flags::sndmore)) push(second, zmq::send_flags::none);
}

void ZmqLink::drain(Sink sink) {
  const auto pull = [&](zmq::message_t& part) {
    return despite_signals([&] { return inbound_.recv(part, zmq::recv_flags::dontwait); }).has_value();
  };
  for (zmq::message_t first; pull(first);) {
    const std::span<const std::byte> bytes = bytes_of(first);
    if (!first.more()) {
      const std::size_t header_size = std::min(bytes.size(), sizeof(FrameHeader));
      sink(bytes.first(header_size), bytes.subspan(header_size));
      continue;
    }
    zmq::message_t second;
    if (!pull(second) || second.more()) throw Error("malformed frame: it has too many parts");
    sink(bytes, bytes_of(second));
  }
}

bool ZmqLink::severed(unsigned peer) {
  return (despite_signals([&] { return outbound_[peer].get(zmq::sockopt::events); }) & ZMQ_POLLOUT) == 0;
}

void ZmqLink::await(std::chrono::microseconds patience, std::chrono::microseconds waited) {
  if (spinning_ && waited < socket_spin_time) {
    std::this_thread::yield();
    return;
  }
  std::array<pollfd, 2> signals{{{inbound_signal_, POLLIN, 0}, {interruption_.get(), POLLIN, 0}}};
  const timespec timeout{patience.count() / 1'000'000, patience.count() % 1'000'000 * 1000};
  ppoll(signals.data(), signals.size(), &timeout, nullptr);
  eventfd_t count = 0;
  if (signals[1].revents != 0) eventfd_read(interruption_.get(), &count);
}

void ZmqLink::interrupt() { eventfd_write(interruption_.get(), 1); }

void ZmqLink::close(bool orderly) {
  for (zmq::socket_t& socket : outbound_) {
    if (socket) socket.set(zmq::sockopt::linger, static_cast<int>(closing_time(orderly).count()));
  }
}

}  // namespace gasworks::detail

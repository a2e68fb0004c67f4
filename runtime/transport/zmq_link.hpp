#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include <zmq.hpp>

#include <gasworks/runtime/core/descriptor.hpp>
#include <gasworks/runtime/transport/key.hpp>
#include <gasworks/runtime/transport/link.hpp>

// Only compiled files include this header.
namespace gasworks::detail {

/// Makes one worker's sockets. With a key, they encrypt, and those that listen admit only its holders.
class ZmqSockets {
 public:
  ZmqSockets(unsigned workers, const std::optional<JobKey>& key);
  ZmqSockets(const ZmqSockets&) = delete;
  ZmqSockets& operator=(const ZmqSockets&) = delete;
  /// All sockets must have been closed.
  ~ZmqSockets();

  enum class Role { listening, connecting };
  zmq::socket_t make(zmq::socket_type type, Role role);
  zmq::context_t& context() { return context_; }

 private:
  void authenticate(zmq::socket_t requests) const;

  zmq::context_t context_;
  std::optional<JobKey> key_;
  std::thread authenticator_;
};

/// Each worker pulls from one socket, and pushes to each peer over a connection of its own.
class ZmqLink final : public Link {
 public:
  ZmqLink(unsigned rank, unsigned size, const std::optional<JobKey>& key);

  ZmqSockets& sockets() { return sockets_; }
  /// To be bound before the peers connect.
  zmq::socket_t& inbound() { return inbound_; }
  /// The peer must be listening already.
  void connect(unsigned peer, const std::string& endpoint);

  void send(unsigned to, const FrameHeader& header, std::span<const std::byte> payload,
            const std::shared_ptr<const Bytes>& owner) override;
  void drain(Sink sink) override;
  bool severed(unsigned peer) override;
  bool needs_driving() const override { return false; }
  void await(std::chrono::microseconds patience, std::chrono::microseconds waited) override;
  /// ZeroMQ's own thread needs a core too.
  void allow_spinning(unsigned spare_cores) override { spinning_ = spare_cores > 0; }
  void interrupt() override;
  void close(bool orderly) override;

 private:
  ZmqSockets sockets_;
  zmq::socket_t inbound_;
  int inbound_signal_;
  std::vector<zmq::socket_t> outbound_;
  Descriptor interruption_;
  std::atomic<bool> spinning_ = false;
};

inline std::span<const std::byte> bytes_of(const zmq::message_t& message) {
  return {message.data<std::byte>(), message.size()};
}

/// Calls `step` again for as long as a signal handler interrupts it.
template <class Step>
auto despite_signals(const Step& step) {
  while (true) {
    try {
      return step();
    } catch (const zmq::error_t& error) {
      if (error.num() != EINTR) throw;
    }
  }
}

}  // namespace gasworks::detail

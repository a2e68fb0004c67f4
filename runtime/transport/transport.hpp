#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <gasworks/runtime/serial/bytes.hpp>

namespace gasworks::detail {

/// Independent streams between two workers, so that a collective step never sees an engine's message.
enum class Channel : std::uint8_t { collective, engine };

class VirtualTime;

/// Reliable delivery between the workers of one job, in order for each sender and channel.
/// Every member may be called from any thread. Once any worker has failed or been lost, `send`, `receive`
/// and `check` throw an Error that names it and the cause.
class Transport {
 public:
  Transport() = default;
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;
  virtual ~Transport() = default;

  virtual unsigned rank() const = 0;
  virtual unsigned size() const = 0;

  /// Queues a message of any size, empty too, for another worker. It never waits for the receiver.
  virtual void send(unsigned to, Channel channel, Bytes message) = 0;

  /// The next message from one worker, or nothing once `patience` has passed.
  virtual std::optional<Bytes> receive(unsigned from, Channel channel,
                                       std::chrono::microseconds patience) = 0;

  /// Returns as soon as a message from any worker waits on the channel, or after `patience`.
  virtual void wait(Channel channel, std::chrono::microseconds patience) = 0;

  /// Makes `senders` the workers from which a message may be waiting.
  virtual void list_senders(Channel /*channel*/, std::vector<unsigned>& senders) {
    senders.clear();
    for (unsigned worker = 0; worker < size(); ++worker) {
      if (worker != rank()) senders.push_back(worker);
    }
  }

  /// Null unless the worker is simulated.
  virtual VirtualTime* virtual_time() { return nullptr; }

  /// Back-pressure: true while so much is sent but not yet received that no new work should start.
  virtual bool congested() const = 0;

  /// Throws if the job has failed. Cheap.
  virtual void check() const = 0;

  /// Ends the job on every worker, giving this one's reason. Only the first failure is kept.
  virtual void fail(const std::string& reason) noexcept = 0;
};

}  // namespace gasworks::detail

#pragma once

#include <chrono>
#include <memory>
#include <span>

#include <gasworks/runtime/core/function_ref.hpp>
#include <gasworks/runtime/transport/frame.hpp>

namespace gasworks::detail {

/// Carries frames to the other processes of a job, in order. A Mesh makes a Transport of it.
/// Calls never overlap, but for `await`, `await_room` and `allow_spinning`.
class Link {
 public:
  using Sink = FunctionRef<void(std::span<const std::byte> header, std::span<const std::byte> payload)>;

  Link(unsigned rank, unsigned size) : rank_(rank), size_(size) {}
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  virtual ~Link() = default;

  unsigned rank() const { return rank_; }
  unsigned size() const { return size_; }

  /// The most bytes of a message that one frame carries.
  virtual std::size_t frame_payload() const { return largest_payload; }

  /// Queues a frame without waiting. `payload` lies in `owner`, which is held in place of a copy.
  /// A frame may be dropped only for a peer that is `severed`.
  virtual void send(unsigned to, const FrameHeader& header, std::span<const std::byte> payload,
                    const std::shared_ptr<const Bytes>& owner) = 0;

  /// Hands over every frame that has arrived.
  virtual void drain(Sink sink) = 0;

  /// Whether the connection is known to be gone for good.
  virtual bool severed(unsigned peer) = 0;

  /// Whether queued frames move on only while `drain` is called.
  virtual bool needs_driving() const = 0;

  /// After a `drain`, sleeps until there may be more, for at most `patience`. One thread at a time calls
  /// this, while others may use the link. `waited` is how long the caller has waited so far.
  virtual void await(std::chrono::microseconds patience, std::chrono::microseconds waited) = 0;

  /// For a link that `needs_driving`: sleeps until a `drain` may move frames on, for at most `patience`.
  virtual void await_room(std::chrono::microseconds /*patience*/) {}

  /// Says that each compute thread has a core to itself, and how many more the worker has. Without this call,
  /// `await` must leave its core to others.
  virtual void allow_spinning(unsigned /*spare_cores*/) {}

  /// Ends an `await` soon.
  virtual void interrupt() = 0;

  /// The last call. `orderly` says that all workers are closing too, so what is queued can be delivered.
  virtual void close(bool orderly) = 0;

 protected:
  /// How long `close` tries to deliver. After a failure only the news of it matters, and that is short.
  static std::chrono::milliseconds closing_time(bool orderly) {
    return std::chrono::milliseconds(orderly ? 10'000 : 100);
  }

 private:
  unsigned rank_;
  unsigned size_;
};

}  // namespace gasworks::detail

#pragma once

#include <chrono>
#include <memory>
#include <span>

#include <gasworks/runtime/core/function_ref.hpp>
#include <gasworks/runtime/transport/frame.hpp>

namespace gasworks::detail {

/// Carries frames to the other processes of a job, in order. A Mesh makes a Transport of it.
/// Calls never overlap, but for `await`.
class Link {
 public:
  using Sink = FunctionRef<void(std::span<const std::byte> header, std::span<const std::byte> payload)>;

  Link(unsigned rank, unsigned size) : rank_(rank), size_(size) {}
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  virtual ~Link() = default;

  unsigned rank() const { return rank_; }
  unsigned size() const { return size_; }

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

  /// Ends an `await` soon.
  virtual void interrupt() = 0;

  /// The last call. `orderly` says that all workers are closing too, so what is queued can be delivered.
  virtual void close(bool orderly) = 0;

 private:
  unsigned rank_;
  unsigned size_;
};

}  // namespace gasworks::detail

#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include <gasworks/internal/engine/async/shared_data.hpp>
#include <gasworks/runtime/serial/serialise.hpp>
#include <gasworks/runtime/threads/atomics.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail {

/// The asynchronous engine's traffic. Records for one worker are batched, and are handled there in the order
/// in which they were written, whichever lanes write and handle them. Notes, for termination detection,
/// bypass that order.
class Messenger {
 public:
  explicit Messenger(const Context& context);

  template <class... Fields>
  void write_record(std::size_t worker, const Fields&... fields) {
    Peer& peer = peers_[worker];
    const LockedIfAny locked(threaded_ ? &peer.out_lock : nullptr);
    if (peer.outgoing.empty()) open(worker);
    write(peer.outgoing, fields...);
  }

  /// Sends all that has been written.
  void flush();
  /// Calls `handle(batch)` for some of what has arrived. True if there was anything.
  bool poll(FunctionRef<void(ByteReader&)> handle);
  /// Sleeps until something arrives, or for a short while.
  void wait() const;
  /// True while no new work should start: the network is full, or a worker is behind with what it was sent.
  bool congested() const {
    return transport_ != nullptr &&
           (peers_behind_.load(std::memory_order_relaxed) != 0 || transport_->congested());
  }

  void send_note(unsigned worker, const Bytes& note);
  bool has_note() const { return notes_waiting_.load(std::memory_order_relaxed) != 0; }
  std::optional<Bytes> take_note();

  /// Adds what was sent since the last call to the worker's count. No lane may be running.
  void count_bytes() { context_.detail().bytes_sent += bytes_.exchange(0); }

  /// Batches of records, and receipts; they balance over all workers when none is under way.
  std::uint64_t sent() const { return sent_; }
  std::uint64_t received() const { return received_; }

 private:
  struct alignas(64) Peer {
    SpinLock out_lock{};
    SpinLock in_lock{};
    Bytes outgoing;
    /// Batches sent there with no receipt yet, under `out_lock`; and handled from there, under `in_lock`.
    unsigned unconfirmed = 0;
    unsigned handled = 0;
  };

  void open(std::size_t worker);
  void keep_note(Bytes note);
  void send_receipt(unsigned worker);
  void take_receipt(Peer& peer);

  const Context& context_;
  Transport* transport_;
  bool threaded_;
  std::vector<Peer> peers_;
  /// The peers with records to send, so that a flush need not look at a thousand others.
  SpinLock written_lock_{};
  std::vector<unsigned> written_;
  std::atomic<std::uint64_t> sent_{0};
  std::atomic<std::uint64_t> received_{0};
  std::atomic<std::uint64_t> bytes_{0};
  std::atomic<unsigned> peers_behind_{0};
  SpinLock notes_lock_{};
  std::deque<Bytes> notes_;
  std::atomic<std::size_t> notes_waiting_{0};
};

}  // namespace gasworks::detail

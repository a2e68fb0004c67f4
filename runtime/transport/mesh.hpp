#pragma once

#include <array>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include <gasworks/runtime/transport/link.hpp>
#include <gasworks/runtime/transport/transport.hpp>

namespace gasworks::detail {

struct MeshOptions {
  std::chrono::duration<double> silence_timeout{8};
  std::chrono::duration<double> grace{2};
  /// Called on another thread, with the job's outcome, if the job has failed and `finish` has not been
  /// called within `grace`. It is expected to end the process.
  std::function<void(const Outcome&)> abandon{};
};

/// The transport between processes: inboxes, back-pressure, liveness and an agreed end, over any Link.
/// Callers drive the link themselves, which saves a hand-over between threads. A watchdog thread does so
/// while they compute, and keeps the worker heard.
class Mesh final : public Transport {
 public:
  Mesh(std::unique_ptr<Link> link, MeshOptions options);
  ~Mesh() override;

  unsigned rank() const override { return rank_; }
  unsigned size() const override { return static_cast<unsigned>(peers_.size()); }
  void send(unsigned to, Channel channel, Bytes message) override;
  std::optional<Bytes> receive(unsigned from, Channel channel, std::chrono::microseconds patience) override;
  void wait(Channel channel, std::chrono::microseconds patience) override;
  bool congested() const override { return backlog_.load(std::memory_order_relaxed) > backlog_limit; }
  void check() const override;
  void fail(const std::string& reason) noexcept override;

  /// See Link.
  void allow_spinning(unsigned spare_cores) { link_->allow_spinning(spare_cores); }

  /// Tells the others how this worker ended, waits for theirs, closes the link and gives the job's outcome.
  Outcome finish(Outcome own);

  /// Whether the worker has died or been cut off.
  bool lost(unsigned worker) const { return peers_[worker].lost; }

 private:
  using Clock = std::chrono::steady_clock;
  using Lock = std::unique_lock<std::mutex>;
  /// Enough to keep a fast network busy while receipts travel, and little beside a worker's share of a graph.
  static constexpr std::uint64_t backlog_limit = std::uint64_t{32} << 20U;

  struct Peer {
    MessageAssembler assembler;
    std::array<std::deque<Bytes>, 2> inbox;  // by channel
    std::uint32_t next_sequence = 0;
    std::uint64_t sent = 0;
    std::uint64_t acknowledged = 0;
    std::uint64_t consumed = 0;
    std::uint64_t consumed_reported = 0;
    std::chrono::duration<double> silence{};
    std::optional<Outcome> outcome;
    std::atomic<bool> lost = false;
  };

  // All of these need the lock.
  void post(unsigned to, MessageKind kind, Bytes message);
  void post_to_all(MessageKind kind, const Bytes& message);
  void pump();
  void accept(std::span<const std::byte> header_bytes, std::span<const std::byte> payload);
  void record_outcome(unsigned worker, Outcome outcome);
  bool await(Lock& lock, std::chrono::microseconds patience, FunctionRef<bool()> ready);
  void wake_waiters();
  void set_failure(const std::string& text);
  void announce_failure(const std::string& text);
  void check_liveness(std::chrono::duration<double> elapsed);
  Outcome verdict() const;

  void watch();
  void stop_watchdog();

  std::unique_ptr<Link> link_;
  MeshOptions options_;
  unsigned rank_;
  std::vector<Peer> peers_;  // this worker's own entry holds only its outcome
  std::array<std::size_t, 2> waiting_{};
  std::atomic<std::uint64_t> backlog_ = 0;

  std::atomic<bool> failed_ = false;
  std::string failure_;  // fixed once `failed_` is set
  Clock::time_point failed_at_;
  std::optional<Clock::time_point> first_throw_at_;
  bool link_broken_ = false;

  std::mutex mutex_;
  std::condition_variable news_;
  bool link_awaited_ = false;
  std::condition_variable watchdog_call_;
  bool watchdog_driving_ = false;
  bool stopping_ = false;
  std::thread watchdog_;
};

}  // namespace gasworks::detail

#pragma once

#include <cstdint>
#include <memory>

#include <gasworks/runtime/threads/threads.hpp>
#include <gasworks/runtime/transport/transport.hpp>

namespace gasworks {

/// Where work runs: this worker's threads, and its place among the workers of a job. Copies share them.
/// With several workers, all run the same code and make the same calls on graphs in the same order.
class Context {
 public:
  /// One worker, with a thread for each core.
  Context() : Context(0) {}
  /// One worker with this many threads; 0 means one for each core.
  explicit Context(unsigned threads) : Context(threads, nullptr) {}
  Context(unsigned threads, std::shared_ptr<detail::Transport> transport);

  unsigned threads() const { return state_->pool.count(); }
  unsigned workers() const { return state_->workers; }
  /// This worker's number, from 0.
  unsigned rank() const { return state_->rank; }
  /// True inside `simulate`, where time is virtual.
  bool simulated() const { return state_->virtual_time != nullptr; }

  /// What the library itself uses. Not part of the stable interface.
  struct Detail {
    detail::Threads pool;
    std::shared_ptr<detail::Transport> transport;  // null for a lone worker
    unsigned rank = 0;
    unsigned workers = 1;
    std::uint64_t bytes_sent = 0;  // by collective steps and engines, on this worker
    detail::VirtualTime* virtual_time = nullptr;
    double collective_seconds = 0;
    double waiting_seconds = 0;  // the part of that spent waiting for other workers
  };
  Detail& detail() const { return *state_; }

 private:
  std::shared_ptr<Detail> state_;
};

}  // namespace gasworks

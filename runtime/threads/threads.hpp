#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <memory>

#include <gasworks/runtime/core/function_ref.hpp>

namespace gasworks::detail {

/// A worker's compute threads. Work is handed to numbered *lanes*; a lane runs on one thread at a time, so
/// state indexed by lane needs no lock. oneTBB stays behind this class to keep users' compile times short.
class Threads {
 public:
  /// 0 means one thread for each core that the process may use.
  explicit Threads(unsigned count);
  Threads(const Threads&) = delete;
  Threads& operator=(const Threads&) = delete;
  ~Threads();

  unsigned count() const { return count_; }

  /// Calls `body(lane)` for lanes 0 to `lanes` - 1, at most count(), and rethrows the first exception.
  /// Lanes may run one after another, so none may wait for another to start.
  void each_lane(unsigned lanes, FunctionRef<void(unsigned)> body) const;

  /// Runs `body` where oneTBB's own algorithms use these threads.
  void enter(FunctionRef<void()> body) const;

  /// Calls `body(lane, begin, end)` for consecutive chunks of [0, size), of `grain` items each.
  template <class Body>
  void for_chunks(std::size_t size, std::size_t grain, const Body& body) const {
    const std::size_t chunks = (size + grain - 1) / grain;
    std::atomic<std::size_t> next{0};
    const auto claim_chunks = [&](unsigned lane) {
      for (std::size_t begin = 0; (begin = next.fetch_add(grain, std::memory_order_relaxed)) < size;) {
        body(lane, begin, std::min(size, begin + grain));
      }
    };
    if (chunks != 0) each_lane(static_cast<unsigned>(std::min<std::size_t>(chunks, count_)), claim_chunks);
  }

  /// Calls `body(index)` for each index below `size`; for bodies that are cheap and of similar cost.
  template <class Body>
  void for_each(std::size_t size, const Body& body) const {
    for_chunks(size, 4096, [&](unsigned /*lane*/, std::size_t begin, std::size_t end) {
      for (std::size_t index = begin; index < end; ++index) body(index);
    });
  }

 private:
  struct Arena;
  unsigned count_;
  std::unique_ptr<Arena> arena_;
};

}  // namespace gasworks::detail

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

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

  /// More lanes than this share hands of chunks.
  static constexpr unsigned most_hands = 8;

  unsigned count() const { return count_; }

  /// Calls `body(lane)` for lanes 0 to `lanes` - 1, at most count(), and rethrows the first exception.
  /// Lanes may run one after another, so none may wait for another to start.
  void each_lane(unsigned lanes, FunctionRef<void(unsigned)> body) const;

  void sort(std::span<std::uint64_t> values) const;

  /// Calls `body(lane, chunk)` for each chunk below `chunks`. They are dealt to the lanes in turn, so a loop
  /// finds its data in the cache where the last one left it. A lane that runs out helps the others.
  void deal(std::size_t chunks, FunctionRef<void(unsigned, std::size_t)> body) const;

  /// Calls `body(lane, begin, end)` for consecutive chunks of [0, size), of `grain` items each.
  template <class Body>
  void for_chunks(std::size_t size, std::size_t grain, const Body& body) const {
    deal((size + grain - 1) / grain, [&](unsigned lane, std::size_t chunk) {
      body(lane, chunk * grain, std::min(size, (chunk + 1) * grain));
    });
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

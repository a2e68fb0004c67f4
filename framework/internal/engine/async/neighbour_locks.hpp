#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include <gasworks/internal/engine/core/topology.hpp>

namespace gasworks::detail {

/// Keeps vertices that are adjacent on this worker from running together. As in Lamport's bakery, a vertex
/// draws a ticket and waits for the neighbours with earlier ones, so none starves. It waits parked, and holds
/// no thread. Across workers, a vertex takes the lock of each replica in the order of the workers, which
/// rules out deadlock.
class NeighbourLocks {
 public:
  NeighbourLocks(const ListPlan& neighbours, LocalVertex vertices);

  /// True if the vertex has the lock. If not, a later `release` names it, and then it must `resume`.
  bool acquire(LocalVertex vertex);
  bool resume(LocalVertex vertex);
  /// Appends the vertices that were parked on this one.
  void release(LocalVertex vertex, std::vector<std::uint64_t>& unparked);

 private:
  struct Entry {
    /// How many neighbours it has already passed.
    std::uint32_t passed;
    // One more than the vertex's number; 0 ends the list.
    LocalVertex first_parked;
    LocalVertex next_parked;
    SpinLock lock;
  };

  ListPlan neighbours_;
  Array<std::uint64_t> tickets_;
  Array<Entry> entries_;
  alignas(64) std::atomic<std::uint64_t> next_ticket_;
};

}  // namespace gasworks::detail

#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include <gasworks/internal/graph/ids.hpp>
#include <gasworks/runtime/core/array.hpp>
#include <gasworks/runtime/threads/threads.hpp>

namespace gasworks::detail {

/// A stable, parallel counting sort by vertex, without atomics. Each part of the input first counts its
/// entries in `slots(part)`; after `lay_out` the same slots say where its next entry goes.
class BucketLayout {
 public:
  BucketLayout(const Threads& threads, std::size_t vertices, std::uint64_t entries)
      : threads_(threads), vertices_(vertices) {
    // Fewer entries are placed before a second thread has woken.
    constexpr std::uint64_t least_shared = 65536;
    // Each part costs a slot for every vertex, so a sparse graph affords fewer.
    const std::uint64_t affordable =
        entries < least_shared ? 1 : std::max<std::uint64_t>(2, entries / (vertices + 1));
    slots_.resize(std::min<std::uint64_t>(threads.count(), affordable));
    threads.each_lane(parts(), [&](unsigned part) { slots_[part] = Array<LocalEdge>(vertices); });
  }

  unsigned parts() const { return static_cast<unsigned>(slots_.size()); }
  LocalEdge* slots(unsigned part) { return slots_[part].data(); }

  /// Returns where each vertex's bucket starts, and last the total. A bucket opens with `gap(vertex)` free
  /// entries.
  template <class Gap>
  Array<LocalEdge> lay_out(const Gap& gap) {
    constexpr std::size_t grain = 16384;
    Array<LocalEdge> offsets(vertices_ + 1, Content::unset);
    std::vector<LocalEdge> starts(vertices_ / grain + 2);
    threads_.for_chunks(vertices_, grain, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
      LocalEdge total = 0;
      for (std::size_t vertex = first; vertex < last; ++vertex) {
        offsets[vertex] = gap(static_cast<LocalVertex>(vertex));
        total += offsets[vertex];
        for (const Array<LocalEdge>& part : slots_) total += part[vertex];
      }
      starts[first / grain + 1] = total;
    });
    for (std::size_t chunk = 1; chunk < starts.size(); ++chunk) starts[chunk] += starts[chunk - 1];
    threads_.for_chunks(vertices_, grain, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
      LocalEdge next = starts[first / grain];
      for (std::size_t vertex = first; vertex < last; ++vertex) {
        next += std::exchange(offsets[vertex], next);
        for (Array<LocalEdge>& part : slots_) next += std::exchange(part[vertex], next);
      }
    });
    offsets[vertices_] = starts.back();
    return offsets;
  }

 private:
  const Threads& threads_;
  std::size_t vertices_;
  std::vector<Array<LocalEdge>> slots_;
};

}  // namespace gasworks::detail

#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include <gasworks/graph/id_index.hpp>
#include <gasworks/graph/triangles/live_lists.hpp>
#include <gasworks/runtime/vector/kernels.hpp>

namespace gasworks::detail {

/// The two closing edges of each of some triangles, as offsets from a base. Valid until the cursor's next
/// search.
template <class Offset>
struct Closings {
  Closings swapped() const { return {far, near, far_base, near_base, count}; }

  const Offset* near = nullptr;
  const Offset* far = nullptr;
  LocalEdge near_base = 0;
  LocalEdge far_base = 0;
  std::size_t count = 0;
};

/// An edge whose triangles are wanted. Its hub is the end with the longer list.
struct EdgeTask {
  LocalEdge edge : 63;
  LocalEdge hub_is_source : 1;
  LocalVertex hub;
  LocalVertex other;
};

/// One thread's means of finding triangles. It marks the neighbours of one vertex in a table, and keeps the
/// marks, so that the next edge at that vertex costs only a vector scan of its other end's list.
class alignas(64) TriangleCursor {
 public:
  /// `states` is null if no edge is, or will be, removed.
  TriangleCursor(const EdgeTable& table, const State* states, std::size_t longest_out);

  /// To be called whenever the lists have changed.
  void use_lists(const LiveLists& lists);

  /// The triangles whose third corner is the target of an edge from each end.
  Closings<std::uint32_t> owned(LocalVertex source, LocalVertex target);
  /// All triangles; `near` is at the first vertex.
  Closings<LocalEdge> all(LocalVertex first, LocalVertex second);
  /// The triangles that a breaking edge must report: whole before this superstep, with an edge that survives
  /// it, and with no breaking edge that comes before this one.
  Closings<LocalEdge> broken(LocalEdge edge, LocalVertex first, LocalVertex second);

  /// Announces the first of `tasks`, so that the cursor can plan for those that follow.
  void look_ahead(std::span<const EdgeTask> tasks);

 private:
  std::uint32_t mark(const LocalVertex* list, std::size_t length);
  /// Writes the matching positions in the two lists, and returns their count.
  std::size_t intersect(LocalVertex hub, LocalVertex other);
  template <class Keep>
  Closings<LocalEdge> find(LocalVertex first, LocalVertex second, const Keep& keep);

  const EdgeTable& table_;
  const State* states_;
  const LiveLists* lists_ = nullptr;
  decltype(Kernels::match) match_ = kernels().match;

  /// A neighbour of the marked vertex has `base_` plus its position; all other marks are lower.
  Array<std::uint32_t> marks_;
  std::uint32_t base_ = 1;
  std::uint32_t next_base_ = 1;
  LocalVertex marked_source_ = no_vertex;
  LocalVertex marked_hub_ = no_vertex;

  /// The entries that were, or are about to be, looked up in this vertex's list.
  LocalVertex wanted_hub_ = no_vertex;
  std::uint64_t wanted_entries_ = 0;

  Array<std::uint32_t> owned_near_, owned_far_;
  Array<std::uint32_t> hub_positions_, other_positions_;
  Array<LocalEdge> hub_edges_, other_edges_;
};

}  // namespace gasworks::detail

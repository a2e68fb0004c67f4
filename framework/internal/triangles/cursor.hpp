#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>

#include <gasworks/internal/graph/id_index.hpp>
#include <gasworks/internal/triangles/intersector.hpp>
#include <gasworks/internal/triangles/live_lists.hpp>
#include <gasworks/internal/triangles/share.hpp>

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

/// One thread's means of finding triangles. A triangle costs a chain of cache misses: list, edge numbers,
/// states. So where the cursor knows the edges that come next, it takes many through each step together.
class alignas(64) TriangleCursor {
 public:
  /// `states` is null if no edge is, or will be, removed. `share` is null if all triangles are to be
  /// reported.
  TriangleCursor(const EdgeTable& table, const State* states, const TriangleShare* share);

  /// To be called whenever the lists have changed.
  void use_lists(const LiveLists& lists);

  /// The triangles whose third corner is the target of an edge from each end. The offsets rise.
  Closings<std::uint32_t> owned(LocalVertex source, LocalVertex target);
  /// All triangles; `near` is at the first vertex.
  Closings<LocalEdge> all(LocalVertex first, LocalVertex second) { return find(Kind::all, 0, first, second); }
  /// The triangles that a breaking edge must report: whole before this superstep, with an edge that survives
  /// it, and with no breaking edge that comes before this one.
  Closings<LocalEdge> broken(LocalEdge edge, LocalVertex first, LocalVertex second) {
    return find(Kind::broken, edge, first, second);
  }

  bool is_breaking(LocalEdge edge) const { return lists_->fates()[edge] == Fate::breaking; }

  /// Says that the next searches are for the first of `tasks`, and that the others follow. Their targets
  /// serve as hubs.
  void look_ahead(std::span<const EdgeTask> tasks) { upcoming_ = tasks; }
  void end_batch() { upcoming_ = staged_ = {}; }

 private:
  enum class Kind : std::uint8_t { all, broken };
  // Enough for their misses to overlap, and few enough that what they ask for stays in the nearest cache.
  static constexpr std::size_t most_staged_tasks = 48;
  static constexpr std::size_t most_staged_triangles = 512;

  Closings<LocalEdge> find(Kind kind, LocalEdge edge, LocalVertex first, LocalVertex second) {
    std::size_t index = 0;
    bool first_is_hub = true;
    if (upcoming_.empty()) {
      first_is_hub = stage_one(kind, edge, first, second);
    } else {
      if (staged_.empty() || kind != kind_ || upcoming_.data() >= staged_.data() + staged_.size())
        stage_upcoming(kind);
      index = static_cast<std::size_t>(upcoming_.data() - staged_.data());
      first_is_hub = upcoming_[0].target == first;
    }
    const LocalEdge* at_hub = hub_edges_.data() + starts_[index];
    const LocalEdge* at_other = other_edges_.data() + starts_[index];
    return {first_is_hub ? at_hub : at_other, first_is_hub ? at_other : at_hub, 0, 0,
            starts_[index + 1] - starts_[index]};
  }

  bool stage_one(Kind kind, LocalEdge edge, LocalVertex first, LocalVertex second);
  void stage_upcoming(Kind kind);
  /// Finds the triangles of the first few tasks, and returns how many tasks those were.
  std::size_t stage(Kind kind, std::span<const EdgeTask> tasks, std::size_t most);
  std::size_t intersect_lists(Kind kind, std::span<const EdgeTask> tasks, std::size_t most);
  template <class Keep>
  void filter(std::span<const EdgeTask> tasks, const Keep& keep);
  void prefetch_out_lists(LocalVertex source);

  const EdgeTable& table_;
  const State* states_;
  const TriangleShare* share_;
  const LiveLists* lists_ = nullptr;
  Intersector intersector_;

  LocalVertex last_source_ = no_vertex;
  /// The out-lists of the targets of the edges before this one have been asked for.
  LocalEdge prefetched_ = 0;
  LocalEdge guessed_edge_ = 0;
  Array<std::uint32_t> owned_near_, owned_far_;

  std::span<const EdgeTask> upcoming_;
  std::span<const EdgeTask> staged_;
  Kind kind_ = Kind::all;
  /// Where each staged task's triangles begin in the two arrays of edges.
  std::array<std::size_t, most_staged_tasks + 1> starts_{};
  Array<std::uint32_t> hub_positions_, other_positions_;
  Array<LocalEdge> hub_edges_, other_edges_;
};

}  // namespace gasworks::detail

#include <algorithm>
#include <array>
#include <bit>

#include <gasworks/graph/triangles/cursor.hpp>

namespace gasworks::detail {
namespace {

/// Looks up each key by bisection. Several searches run side by side, as each alone would wait on its loads.
std::size_t search(const LocalVertex* list, std::size_t length, const LocalVertex* keys,
                   std::size_t key_count, std::uint32_t* list_positions, std::uint32_t* key_positions) {
  constexpr std::size_t width = 4;
  std::size_t found = 0;
  for (std::size_t first = 0; first < key_count; first += width) {
    std::array<std::size_t, width> low{};
    for (std::size_t span = length; span > 1; span -= span / 2) {
#pragma GCC unroll 4
      for (std::size_t way = 0; way < width; ++way) {
        const std::size_t middle = low[way] + span / 2;
        low[way] = list[middle] <= keys[first + way] ? middle : low[way];
      }
    }
#pragma GCC unroll 4
    for (std::size_t way = 0; way < width; ++way) {
      list_positions[found] = static_cast<std::uint32_t>(low[way]);
      key_positions[found] = static_cast<std::uint32_t>(first + way);
      found += static_cast<std::size_t>(list[low[way]] == keys[first + way]) &
               static_cast<std::size_t>(first + way < key_count);
    }
  }
  return found;
}

unsigned flags(State state) { return static_cast<unsigned>(state); }

}  // namespace

TriangleCursor::TriangleCursor(const EdgeTable& table, const State* states, std::size_t longest_out)
    : table_(table),
      states_(states),
      marks_(table.vertex_count()),
      owned_near_(longest_out + 1),
      owned_far_(longest_out + 1) {}

void TriangleCursor::use_lists(const LiveLists& lists) {
  marked_hub_ = wanted_hub_ = no_vertex;
  if (std::exchange(lists_, &lists) != nullptr) return;
  for (auto* positions : {&hub_positions_, &other_positions_})
    *positions = Array<std::uint32_t>(lists.longest() + 1);
  for (auto* edges : {&hub_edges_, &other_edges_}) *edges = Array<LocalEdge>(lists.longest() + 1);
}

std::uint32_t TriangleCursor::mark(const LocalVertex* list, std::size_t length) {
  if (next_base_ + length >= (std::size_t{1} << 31U)) {
    std::fill(marks_.begin(), marks_.end(), 0);
    next_base_ = 1;
  }
  const std::uint32_t base = std::exchange(next_base_, static_cast<std::uint32_t>(next_base_ + length));
  std::uint32_t* marks = marks_.data();
#pragma GCC unroll 4
  for (std::uint32_t position = 0; position < length; ++position) marks[list[position]] = base + position;
  marked_hub_ = marked_source_ = no_vertex;
  return base;
}

Closings<std::uint32_t> TriangleCursor::owned(LocalVertex source, LocalVertex target) {
  const LocalEdge* offsets = table_.offsets.data();
  const LocalVertex* targets = table_.targets.data();
  const LocalEdge near_base = offsets[source];
  if (marked_source_ != source) {
    const std::size_t length = offsets[source + 1] - near_base;
    if (length < 2) return {};
    base_ = mark(targets + near_base, length);
    marked_source_ = source;
    // Sources mostly come in order, so these lists are needed next. The array has room behind it.
    for (std::size_t ahead = 0; ahead < length; ++ahead) {
      __builtin_prefetch(targets + offsets[targets[near_base + ahead + 12]]);
    }
  }
  const LocalEdge far_base = offsets[target];
  std::uint32_t* near = owned_near_.data();
  std::uint32_t* far = owned_far_.data();
  std::size_t count =
      match_(targets + far_base, offsets[target + 1] - far_base, marks_.data(), base_, near, far);
  if (states_ != nullptr) {
    std::size_t kept = 0;
    for (std::size_t index = 0; index < count; ++index) {
      const State either =
          load_relaxed(states_[near_base + near[index]]) | load_relaxed(states_[far_base + far[index]]);
      near[kept] = near[index];
      far[kept] = far[index];
      kept += has(either, State::removed) ? 0 : 1;
    }
    count = kept;
  }
  return {near, far, near_base, far_base, count};
}

void TriangleCursor::look_ahead(std::span<const EdgeTask> tasks) {
  if (tasks.size() > 6) {
    __builtin_prefetch(&lists_->head(tasks[6].other));
    __builtin_prefetch(&lists_->head(tasks[6].hub));
  }
  if (tasks.size() > 2) {
    for (const LocalVertex vertex : {tasks[2].other, tasks[2].hub}) {
      const LocalEdge start = lists_->head(vertex).start;
      __builtin_prefetch(lists_->neighbours() + start);
      __builtin_prefetch(lists_->edges().low + start);
    }
  }
  const LocalVertex hub = tasks[0].hub;
  if (hub == wanted_hub_) return;
  wanted_hub_ = hub;
  wanted_entries_ = 0;
  const std::uint32_t enough = lists_->head(hub).length;
  for (std::size_t next = 1; next < tasks.size() && tasks[next].hub == hub && 8 * wanted_entries_ < enough;
       ++next) {
    wanted_entries_ += lists_->head(tasks[next].other).length;
  }
}

std::size_t TriangleCursor::intersect(LocalVertex hub, LocalVertex other) {
  const LiveLists::Head& hub_head = lists_->head(hub);
  const LiveLists::Head& other_head = lists_->head(other);
  const LocalVertex* hub_list = lists_->neighbours() + hub_head.start;
  const LocalVertex* other_list = lists_->neighbours() + other_head.start;
  if (marked_hub_ != hub) {
    if (std::exchange(wanted_hub_, hub) != hub) wanted_entries_ = 0;
    wanted_entries_ += other_head.length;
    // Search until the searches would have paid for marking.
    if (wanted_entries_ * std::bit_width(hub_head.length) < hub_head.length) {
      return search(hub_list, hub_head.length, other_list, other_head.length, hub_positions_.data(),
                    other_positions_.data());
    }
    base_ = mark(hub_list, hub_head.length);
    marked_hub_ = hub;
  }
  return match_(other_list, other_head.length, marks_.data(), base_, hub_positions_.data(),
                other_positions_.data());
}

template <class Keep>
Closings<LocalEdge> TriangleCursor::find(LocalVertex first, LocalVertex second, const Keep& keep) {
  const std::uint32_t first_length = lists_->head(first).length;
  const std::uint32_t second_length = lists_->head(second).length;
  if (first_length < 2 || second_length < 2) return {};
  const bool first_is_hub = first_length == second_length ? first < second : first_length > second_length;
  const auto [hub, other] = first_is_hub ? std::pair(first, second) : std::pair(second, first);
  const std::size_t count = intersect(hub, other);

  const LocalEdge hub_start = lists_->head(hub).start;
  const LocalEdge other_start = lists_->head(other).start;
  const std::uint32_t* hub_positions = hub_positions_.data();
  const std::uint32_t* other_positions = other_positions_.data();
  LocalEdge* hub_edges = hub_edges_.data();
  LocalEdge* other_edges = other_edges_.data();
  const auto filter = [&](const auto& edges) {
    std::size_t kept = 0;
    for (std::size_t index = 0; index < count; ++index) {
      const LocalEdge hub_edge = edges[hub_start + hub_positions[index]];
      const LocalEdge other_edge = edges[other_start + other_positions[index]];
      hub_edges[kept] = hub_edge;
      other_edges[kept] = other_edge;
      kept += keep(hub_edge, other_edge);
    }
    return kept;
  };
  const NarrowArray::View edges = lists_->edges();
  const Closings<LocalEdge> found{hub_edges, other_edges, 0, 0,
                                  edges.high == nullptr ? filter(edges.low) : filter(edges)};
  return first_is_hub ? found : found.swapped();
}

Closings<LocalEdge> TriangleCursor::all(LocalVertex first, LocalVertex second) {
  if (states_ == nullptr)
    return find(first, second, [](LocalEdge /*near*/, LocalEdge /*far*/) { return 1U; });
  return find(first, second, [states = states_](LocalEdge near, LocalEdge far) {
    return has(load_relaxed(states[near]) | load_relaxed(states[far]), State::removed) ? 0U : 1U;
  });
}

Closings<LocalEdge> TriangleCursor::broken(LocalEdge edge, LocalVertex first, LocalVertex second) {
  const LiveLists::Head& first_head = lists_->head(first);
  const LiveLists::Head& second_head = lists_->head(second);
  if (first_head.dead == first_head.length && second_head.dead == second_head.length) return {};
  return find(first, second, [edge, states = states_](LocalEdge near, LocalEdge far) {
    // One closing edge is live, and the other live or else breaking later. A ghost is marked as breaking only
    // if it comes later. This is written without branches, as it cannot be predicted.
    const unsigned near_flags = flags(states[near]);
    const unsigned far_flags = flags(states[far]);
    const unsigned near_removed = near_flags & 1U;
    const unsigned far_removed = far_flags & 1U;
    const unsigned gone_flags = near_removed != 0 ? near_flags : far_flags;
    const LocalEdge gone = near_removed != 0 ? near : far;
    const unsigned later =
        (gone_flags >> 1U) & ((gone_flags >> 2U) | static_cast<unsigned>(gone > edge)) & 1U;
    return static_cast<unsigned>(near_removed + far_removed <= later);
  });
}

}  // namespace gasworks::detail

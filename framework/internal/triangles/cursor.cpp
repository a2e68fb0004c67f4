#include <algorithm>

#include <gasworks/internal/triangles/cursor.hpp>

namespace gasworks::detail {
namespace {

// So many tasks ahead, the heads of their lists are asked for; and once those have come, the lists.
constexpr std::size_t heads_ahead = 12;
constexpr std::size_t lists_ahead = 5;
/// Marking a shorter list never pays.
constexpr std::uint32_t shortest_marked = 64;

/// Asks for the first few cache lines of a list; the processor sees the rest coming.
void prefetch_list(const LocalVertex* list, std::size_t length) {
  constexpr std::size_t per_line = 64 / sizeof(LocalVertex);
  prefetch(list);
  prefetch(list + std::min(length, per_line));
  prefetch(list + std::min(length, 2 * per_line));
  prefetch(list + std::min(length, 3 * per_line));
}

/// A bit for each case of two closing edges, set where a breaking edge reports their triangle. A case is, for
/// each of the two, its Fate and whether its number is above the reporter's. The cases cannot be predicted,
/// so no branch asks.
constexpr std::uint64_t reported_cases = [] {
  const auto comes_later = [](unsigned edge_case) {
    const auto fate = static_cast<Fate>(edge_case / 2);
    return fate == Fate::breaking_ghost || (fate == Fate::breaking && edge_case % 2 != 0);
  };
  std::uint64_t cases = 0;
  for (unsigned near = 0; near < 8; ++near) {
    for (unsigned far = 0; far < 8; ++far) {
      const bool near_lives = static_cast<Fate>(near / 2) == Fate::live;
      const bool far_lives = static_cast<Fate>(far / 2) == Fate::live;
      if ((near_lives && (far_lives || comes_later(far))) || (far_lives && comes_later(near)))
        cases |= bit_of(8 * near + far);
    }
  }
  return cases;
}();

}  // namespace

TriangleCursor::TriangleCursor(const EdgeTable& table, const State* states, const TriangleShare* share)
    : table_(table),
      states_(states),
      share_(share),
      intersector_(table.vertex_count()),
      owned_near_(table.longest + 1),
      owned_far_(table.longest + 1) {}

void TriangleCursor::use_lists(const LiveLists& lists) {
  intersector_.forget();
  if (std::exchange(lists_, &lists) != nullptr) return;
  for (auto* positions : {&hub_positions_, &other_positions_})
    *positions = Array<std::uint32_t>(lists.longest() + 1);
  for (auto* edges : {&hub_edges_, &other_edges_})
    *edges = Array<LocalEdge>(lists.longest() + most_staged_triangles);
}

/// Edges mostly come in the order of their numbers, so the lists of the next few targets will be needed.
void TriangleCursor::prefetch_out_lists(LocalVertex source) {
  constexpr LocalEdge ahead = 16;
  const LocalEdge* offsets = table_.offsets.data();
  const LocalVertex* targets = table_.targets.data();
  guessed_edge_ = std::exchange(last_source_, source) == source ? guessed_edge_ + 1 : offsets[source];
  if (guessed_edge_ + 2 * ahead >= table_.size()) return;
  LocalEdge edge = prefetched_ - guessed_edge_ <= ahead ? prefetched_ : guessed_edge_;
  for (prefetched_ = guessed_edge_ + ahead; edge < prefetched_; ++edge) {
    prefetch(&offsets[targets[edge + ahead]]);
    const LocalEdge start = offsets[targets[edge]];
    prefetch_list(targets + start, offsets[targets[edge] + 1] - start);
  }
}

Closings<std::uint32_t> TriangleCursor::owned(LocalVertex source, LocalVertex target) {
  const LocalEdge* offsets = table_.offsets.data();
  const LocalVertex* targets = table_.targets.data();
  const LocalEdge near_base = offsets[source];
  const std::size_t length = offsets[source + 1] - near_base;
  if (length < 2) return {};
  prefetch_out_lists(source);
  const std::uint64_t thirds = share_ != nullptr ? share_->thirds(source, target) : 1;
  if (thirds == 0) return {};
  const LocalEdge far_base = offsets[target];
  std::uint32_t* near = owned_near_.data();
  std::uint32_t* far = owned_far_.data();
  std::size_t count = intersector_.intersect({targets + near_base, length},
                                             {targets + far_base, offsets[target + 1] - far_base}, near, far);
  if (share_ != nullptr) count = share_->keep(thirds, targets + near_base, near, far, count);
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

bool TriangleCursor::stage_one(Kind kind, LocalEdge edge, LocalVertex first, LocalVertex second) {
  const bool first_is_hub = lists_->head(first).length >= lists_->head(second).length;
  const EdgeTask task{edge, first_is_hub ? second : first, first_is_hub ? first : second};
  stage(kind, {&task, 1}, 1);
  return first_is_hub;
}

void TriangleCursor::stage_upcoming(Kind kind) {
  // A hook that asks for both kinds would throw away what is staged for later edges.
  const bool alternates = !staged_.empty() && kind != kind_;
  kind_ = kind;
  staged_ = upcoming_.first(stage(kind, upcoming_, alternates ? 1 : most_staged_tasks));
}

/// Leaves the triangles as entries of the lists.
std::size_t TriangleCursor::intersect_lists(Kind kind, std::span<const EdgeTask> tasks, std::size_t most) {
  const LocalVertex* neighbours = lists_->neighbours();
  const std::uint32_t* edges = lists_->edges().low;
  const std::uint32_t* hub_positions = hub_positions_.data();
  const std::uint32_t* other_positions = other_positions_.data();
  std::size_t done = 0;
  std::size_t total = 0;
  for (; done < std::min(most, tasks.size()) && total < most_staged_triangles; starts_[++done] = total) {
    if (done + heads_ahead < tasks.size()) {
      prefetch(&lists_->head(tasks[done + heads_ahead].target));
      prefetch(&lists_->head(tasks[done + heads_ahead].source));
    }
    if (done + lists_ahead < tasks.size()) {
      for (const LocalVertex vertex : {tasks[done + lists_ahead].source, tasks[done + lists_ahead].target}) {
        prefetch_list(neighbours + lists_->head(vertex).start, lists_->head(vertex).length);
      }
    }
    const LiveLists::Head hub = lists_->head(tasks[done].target);
    const LiveLists::Head other = lists_->head(tasks[done].source);
    if (std::min(hub.length, other.length) < 2 ||
        (kind == Kind::broken && hub.dead == hub.length && other.dead == other.length))
      continue;

    const std::uint64_t thirds =
        share_ != nullptr ? share_->thirds(tasks[done].source, tasks[done].target) : 1;
    if (thirds == 0) continue;

    const Intersector::List hub_list(neighbours + hub.start, hub.length);
    if (hub.length > shortest_marked && !intersector_.is_hub(hub_list)) {
      for (std::size_t next = done + 1; next < tasks.size() && tasks[next].target == tasks[done].target;
           ++next) {
        if (!intersector_.expect(hub_list, lists_->head(tasks[next].source).length)) break;
      }
    }
    std::size_t count = intersector_.intersect(hub_list, {neighbours + other.start, other.length},
                                               hub_positions_.data(), other_positions_.data());
    if (share_ != nullptr)
      count = share_->keep(thirds, neighbours + other.start, other_positions_.data(), hub_positions_.data(),
                           count);
    LocalEdge* hub_entries = hub_edges_.data() + total;
    LocalEdge* other_entries = other_edges_.data() + total;
    for (std::size_t index = 0; index < count; ++index) {
      prefetch(edges + (hub_entries[index] = hub.start + hub_positions[index]));
      prefetch(edges + (other_entries[index] = other.start + other_positions[index]));
    }
    total += count;
  }
  return done;
}

template <class Keep>
void TriangleCursor::filter(std::span<const EdgeTask> tasks, const Keep& keep) {
  LocalEdge* hub_edges = hub_edges_.data();
  LocalEdge* other_edges = other_edges_.data();
  std::size_t kept = 0;
  for (std::size_t task = 0, index = 0; task < tasks.size(); starts_[++task] = kept) {
    const LocalEdge edge = tasks[task].edge;
    for (const std::size_t end = starts_[task + 1]; index < end; ++index) {
      const LocalEdge hub_edge = hub_edges[kept] = hub_edges[index];
      const LocalEdge other_edge = other_edges[kept] = other_edges[index];
      kept += keep(edge, hub_edge, other_edge);
    }
  }
}

std::size_t TriangleCursor::stage(Kind kind, std::span<const EdgeTask> tasks, std::size_t most) {
  tasks = tasks.first(intersect_lists(kind, tasks, most));
  const NarrowArray::View edges = lists_->edges();
  const Fates fates = lists_->fates();
  for (LocalEdge* entries : {hub_edges_.data(), other_edges_.data()}) {
    for (LocalEdge& entry : std::span(entries, starts_[tasks.size()])) {
      entry = edges[entry];
      if (kind == Kind::broken) fates.ask_for(entry);
    }
  }
  if (kind == Kind::broken) {
    filter(tasks, [fates](LocalEdge edge, LocalEdge near, LocalEdge far) {
      const unsigned near_case = 2 * static_cast<unsigned>(fates[near]) + static_cast<unsigned>(near > edge);
      const unsigned far_case = 2 * static_cast<unsigned>(fates[far]) + static_cast<unsigned>(far > edge);
      return (reported_cases >> (8 * near_case + far_case)) & 1U;
    });
  } else if (states_ != nullptr) {
    filter(tasks, [states = states_](LocalEdge /*edge*/, LocalEdge near, LocalEdge far) {
      return has(load_relaxed(states[near]) | load_relaxed(states[far]), State::removed) ? 0U : 1U;
    });
  }
  return tasks.size();
}

}  // namespace gasworks::detail

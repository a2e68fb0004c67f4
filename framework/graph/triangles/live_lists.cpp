#include <algorithm>

#include <gasworks/graph/triangles/live_lists.hpp>

namespace gasworks::detail {
namespace {

/// A list is compacted once more than this share of it is dead.
constexpr std::uint32_t tolerated_share = 4;

}  // namespace

LiveLists::LiveLists(const Threads& threads, const EdgeTable& table, const State* states)
    : threads_(threads), table_(table), states_(states), crowded_(threads.count()) {
  Adjacency adjacency = build_adjacency(
      threads, table, {.side = Side::both, .edges = true, .states = states, .skipped = State::removed});
  neighbours_ = std::move(adjacency.neighbours);
  edges_ = std::move(adjacency.edges);
  heads_ = Array<Head>(table.vertex_count());
  std::vector<Padded<std::uint32_t>> longest(threads.count());
  threads.for_chunks(heads_.size(), 16384, [&](unsigned lane, std::size_t first, std::size_t last) {
    for (std::size_t vertex = first; vertex < last; ++vertex) {
      const auto length =
          static_cast<std::uint32_t>(adjacency.offsets[vertex + 1] - adjacency.offsets[vertex]);
      heads_[vertex] = {adjacency.offsets[vertex], length, 0};
      longest[lane].value = std::max(longest[lane].value, length);
    }
  });
  for (const auto& lane : longest) longest_ = std::max(longest_, lane.value);
}

void LiveLists::count_dead(const IndexSet& removed, const Lines& lines, std::uint64_t count,
                           bool only_breaking) {
  for_words(threads_, lines, 4 * count, [&](unsigned lane, Words words) {
    const auto add_dead = [&](LocalVertex vertex, std::uint32_t more) {
      Head& head = heads_[vertex];
      const std::uint32_t before = __atomic_fetch_add(&head.dead, more, __ATOMIC_RELAXED);
      const std::uint32_t tolerated = head.length / tolerated_share;
      if (before <= tolerated && before + more > tolerated) crowded_[lane].value.push_back(vertex);
    };
    LocalVertex last_source = 0;
    std::uint32_t run = 0;
    for_edges_with_sources(table_, removed, words, [&](LocalEdge edge, LocalVertex source) {
      if (only_breaking && !has(states_[edge], State::breaking)) return;
      if (source != last_source && run != 0) add_dead(last_source, std::exchange(run, 0));
      last_source = source;
      ++run;
      add_dead(table_.targets[edge], 1);
    });
    if (run != 0) add_dead(last_source, run);
  });
}

void LiveLists::compact() {
  std::vector<LocalVertex>& crowded = crowded_[0].value;
  for (std::size_t lane = 1; lane < crowded_.size(); ++lane) {
    crowded.insert(crowded.end(), crowded_[lane].value.begin(), crowded_[lane].value.end());
    crowded_[lane].value.clear();
  }
  const std::size_t grain = std::clamp<std::size_t>(crowded.size() / (16 * threads_.count()), 8, 1024);
  threads_.for_chunks(crowded.size(), grain, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
    LocalVertex* neighbours = neighbours_.data();
    const NarrowArray::View edges = edges_.view();
    const State* states = states_;
    for (std::size_t index = first; index < last; ++index) {
      if (index + 8 < last) __builtin_prefetch(&heads_[crowded[index + 8]]);
      if (index + 4 < last) {
        const LocalEdge start = heads_[crowded[index + 4]].start;
        __builtin_prefetch(neighbours + start);
        __builtin_prefetch(edges.low + start);
      }
      Head& head = heads_[crowded[index]];
      LocalEdge kept = head.start;
      const LocalEdge end = head.dead == head.length ? head.start : head.start + head.length;
      for (LocalEdge entry = head.start; entry < end; ++entry) {
        const LocalEdge edge = edges[entry];
        neighbours[kept] = neighbours[entry];
        edges.set(kept, edge);
        kept += has(states[edge], State::removed) ? 0 : 1;
      }
      head.length = static_cast<std::uint32_t>(kept - head.start);
      head.dead = 0;
    }
  });
  crowded.clear();
}

}  // namespace gasworks::detail

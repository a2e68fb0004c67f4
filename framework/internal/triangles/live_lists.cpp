#include <algorithm>
#include <bit>

#include <gasworks/internal/triangles/live_lists.hpp>

namespace gasworks::detail {
namespace {

/// A list is compacted once more than this share of it is dead.
constexpr std::uint32_t tolerated_share = 4;
/// Enough heads to cover a miss to main memory.
constexpr std::size_t lookahead = 24;
/// What compacting a list costs beside its entries: the misses at its start.
constexpr std::uint64_t work_per_list = 8;

}  // namespace

LiveLists::LiveLists(const Threads& threads, const EdgeTable& table, const State* states)
    : threads_(threads),
      states_(states),
      fates_((table.size() / IndexSet::line_bits + 1) * 2 * IndexSet::line_words),
      ends_(threads.count()),
      crowded_(OwnerBoxes<LocalVertex>::owners_among(threads.count())) {
  Adjacency adjacency = build_adjacency(
      threads, table, {.side = Side::both, .edges = true, .states = states, .skipped = State::removed});
  neighbours_ = std::move(adjacency.neighbours);
  edges_ = std::move(adjacency.edges);
  heads_ = Array<Head>(table.vertex_count(), Content::unset);
  for (Crowded& crowded : crowded_) crowded.vertices = IndexSet(heads_.size());
  std::vector<Padded<std::uint32_t>> longest(threads.count());
  threads.for_chunks(
      heads_.size(), 4 * vertex_grain, [&](unsigned lane, std::size_t first, std::size_t last) {
        for (std::size_t vertex = first; vertex < last; ++vertex) {
          const auto length =
              static_cast<std::uint32_t>(adjacency.offsets[vertex + 1] - adjacency.offsets[vertex]);
          heads_[vertex] = {adjacency.offsets[vertex], length, 0};
          longest[lane].value = std::max(longest[lane].value, length);
        }
      });
  for (const auto& lane : longest) longest_ = std::max(longest_, lane.value);
}

void LiveLists::note_removed(unsigned lane, std::span<const EdgeTask> edges) {
  static constexpr std::array<Fate, 4> fate_by_flags{Fate::gone, Fate::breaking, Fate::gone,
                                                     Fate::breaking_ghost};
  static_assert(State::breaking == State{2} && State::ghost == State{4});
  const auto put = ends_.writer(lane);
  const State* states = states_;
  std::uint64_t* fates = fates_.data();
  for (const EdgeTask task : edges) {
    const Fate fate = fate_by_flags[static_cast<unsigned>(states[task.edge]) / 2];
    fates[task.edge / 32] |= static_cast<std::uint64_t>(fate) << (task.edge % 32 * 2);
    put(task.source, task.source);
    put(task.target, task.target);
  }
}

void LiveLists::count_dead(unsigned owner) {
  ends_.for_boxes(owner, [&](std::vector<LocalVertex>& ends) {
    std::size_t crowded = 0;
    for (std::size_t index = 0; index < ends.size(); ++index) {
      if (index + lookahead < ends.size()) prefetch_to_write(&heads_[ends[index + lookahead]]);
      Head& head = heads_[ends[crowded] = ends[index]];
      crowded += head.dead++ == head.length / tolerated_share ? 1 : 0;
    }
    const IndexSet::Writer vertices = crowded_[owner].vertices.writer();
    for (const LocalVertex vertex : std::span(ends).first(crowded)) {
      vertices.insert(vertex);
      crowded_[owner].work += work_per_list + heads_[vertex].length;
    }
    ends.clear();
  });
}

void LiveLists::compact() {
  for (const std::size_t line : breaking_lines_) {
    for (std::uint64_t& word :
         std::span(&fates_[line * 2 * IndexSet::line_words], 2 * IndexSet::line_words)) {
      word = (word | (word >> 1U)) & 0x5555555555555555U;
    }
  }
  breaking_lines_.clear();
  IndexSet& crowded = crowded_[0].vertices;
  std::uint64_t work = std::exchange(crowded_[0].work, 0);
  for (Crowded& other : std::span(crowded_).subspan(1)) {
    work += std::exchange(other.work, 0);
    other.vertices.take_lines(crowded_lines_);
    Words{crowded_lines_.data(), 0, crowded_lines_.size() * IndexSet::line_words}.for_each(
        [&](std::size_t word) { crowded.insert_word(word, std::exchange(other.vertices.word(word), 0)); });
  }
  crowded.list_lines(crowded_lines_);
  for_words(threads_, crowded_lines_, work, [&](unsigned /*lane*/, Words words) {
    words.for_each_member(
        crowded, [&](std::size_t vertex) { prefetch(&heads_[vertex]); },
        [&](std::size_t vertex) {
          const Head& head = heads_[vertex];
          for (const LocalEdge entry : {head.start, head.start + std::min(head.length, 16U)}) {
            prefetch_to_write(neighbours_.data() + entry);
            prefetch_to_write(edges_.view().low + entry);
          }
        },
        [&](std::size_t vertex) { drop_dead(heads_[vertex]); });
  });
  crowded.clear(crowded_lines_);
}

void LiveLists::drop_dead(Head& head) {
  LocalVertex* neighbours = neighbours_.data();
  const NarrowArray::View edges = edges_.view();
  const Fates fates = this->fates();
  LocalEdge kept = head.start;
  const LocalEdge end = head.dead == head.length ? head.start : head.start + head.length;
  for (LocalEdge entry = head.start; entry < end; ++entry) {
    const LocalEdge edge = edges[entry];
    neighbours[kept] = neighbours[entry];
    edges.set(kept, edge);
    kept += fates[edge] == Fate::live ? 1 : 0;
  }
  head.length = static_cast<std::uint32_t>(kept - head.start);
  head.dead = 0;
}

}  // namespace gasworks::detail

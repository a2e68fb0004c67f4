#include <algorithm>
#include <bit>

#include <gasworks/graph/triangles/live_lists.hpp>

namespace gasworks::detail {
namespace {

/// A list is compacted once more than this share of it is dead.
constexpr std::uint32_t tolerated_share = 4;

}  // namespace

LiveLists::LiveLists(const Threads& threads, const EdgeTable& table, const State* states)
    : threads_(threads),
      table_(table),
      states_(states),
      fates_((table.size() / IndexSet::line_bits + 1) * 2 * IndexSet::line_words),
      ends_(threads.count() * std::bit_floor(threads.count())),
      crowded_(std::bit_floor(threads.count())) {
  Adjacency adjacency = build_adjacency(
      threads, table, {.side = Side::both, .edges = true, .states = states, .skipped = State::removed});
  neighbours_ = std::move(adjacency.neighbours);
  edges_ = std::move(adjacency.edges);
  heads_ = Array<Head>(table.vertex_count());
  for (Crowded& crowded : crowded_) crowded.vertices = IndexSet(heads_.size());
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

// Each vertex is counted by one lane, its owner: atomic additions to a hub's count would make the cores take
// turns.
void LiveLists::count_dead(const IndexSet& removed, const Lines& lines, std::uint64_t count,
                           bool only_breaking) {
  breaking_lines_.insert(breaking_lines_.end(), lines.begin(), lines.end());
  const std::size_t owners = crowded_.size();
  const std::size_t slabs = count / 32768 + 1;
  Lines slab;
  for (std::size_t number = 0; number < slabs; ++number) {
    slab.assign(lines.data() + lines.size() * number / slabs,
                lines.data() + lines.size() * (number + 1) / slabs);
    for_words(threads_, slab, 4 * count, [&](unsigned lane, Words words) {
      Ends* ends = &ends_[lane * owners];
      for_edges_with_sources(table_, removed, words, [&](LocalEdge edge, LocalVertex source) {
        const bool breaking = has(states_[edge], State::breaking);
        if (only_breaking && !breaking) return;
        const Fate fate = !breaking                          ? Fate::gone
                          : has(states_[edge], State::ghost) ? Fate::breaking_ghost
                                                             : Fate::breaking;
        fates_[edge / 32] |= static_cast<std::uint64_t>(fate) << (edge % 32 * 2);
        for (const LocalVertex end : {source, table_.targets[edge]})
          ends[(end / 8) & (owners - 1)].value.push_back(end);
      });
    });
    threads_.for_chunks(owners, 4 * count < least_parallel_work ? owners : 1,
                        [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
                          for (std::size_t owner = first; owner < last; ++owner)
                            add_dead(static_cast<unsigned>(owner));
                        });
  }
}

void LiveLists::add_dead(unsigned owner) {
  for (std::size_t box = owner; box < ends_.size(); box += crowded_.size()) {
    std::vector<LocalVertex>& ends = ends_[box].value;
    std::size_t crowded = 0;
    for (std::size_t index = 0; index < ends.size(); ++index) {
      if (index + 24 < ends.size()) prefetch(&heads_[ends[index + 24]]);
      Head& head = heads_[ends[crowded] = ends[index]];
      crowded += head.dead++ == head.length / tolerated_share ? 1 : 0;
    }
    const IndexSet::Writer vertices = crowded_[owner].vertices.writer();
    for (const LocalVertex vertex : std::span(ends).first(crowded)) {
      vertices.insert(vertex);
      crowded_[owner].work += 8 + heads_[vertex].length;
    }
    ends.clear();
  }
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
            prefetch(neighbours_.data() + entry);
            prefetch(edges_.view().low + entry);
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

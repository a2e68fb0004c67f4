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
  const std::size_t slabs = count / 65536 + 1;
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
    crowded_[owner].value.insert(crowded_[owner].value.end(), ends.data(), ends.data() + crowded);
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
  std::vector<LocalVertex>& crowded = crowded_[0].value;
  for (std::size_t lane = 1; lane < crowded_.size(); ++lane) {
    crowded.insert(crowded.end(), crowded_[lane].value.begin(), crowded_[lane].value.end());
    crowded_[lane].value.clear();
  }
  const std::size_t grain = std::clamp<std::size_t>(crowded.size() / (16 * threads_.count()), 32, 1024);
  threads_.for_chunks(crowded.size(), grain, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
    LocalVertex* neighbours = neighbours_.data();
    const NarrowArray::View edges = edges_.view();
    const Fates fates = this->fates();
    for (std::size_t index = first; index < last; ++index) {
      if (index + 16 < last) prefetch(&heads_[crowded[index + 16]]);
      if (index + 8 < last) {
        const Head& soon = heads_[crowded[index + 8]];
        for (const LocalEdge entry : {soon.start, soon.start + std::min(soon.length, 16U)}) {
          prefetch(neighbours + entry);
          prefetch(edges.low + entry);
        }
      }
      Head& head = heads_[crowded[index]];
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
  });
  crowded.clear();
}

}  // namespace gasworks::detail

#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/graph/adjacency.hpp>
#include <gasworks/runtime/threads/index_set.hpp>

namespace gasworks::detail {

/// Sorted lists of all neighbours, with their edges, that shrink as edges are removed.
class LiveLists {
 public:
  struct Head {
    LocalEdge start;
    std::uint32_t length;
    /// Entries whose edge is removed.
    std::uint32_t dead;
  };

  /// `states` may be null. Edges that are removed, and not breaking, are left out from the start.
  LiveLists(const Threads& threads, const EdgeTable& table, const State* states);

  const Head& head(LocalVertex vertex) const { return heads_[vertex]; }
  const LocalVertex* neighbours() const { return neighbours_.data(); }
  NarrowArray::View edges() const { return edges_.view(); }
  std::uint32_t longest() const { return longest_; }

  /// Counts newly removed edges as dead: all of the set, or only those that are breaking.
  void count_dead(const IndexSet& removed, const Lines& lines, std::uint64_t count, bool only_breaking);
  /// Squeezes the dead entries out of the lists that have many.
  void compact();

 private:
  const Threads& threads_;
  const EdgeTable& table_;
  const State* states_;
  Array<Head> heads_;
  Array<LocalVertex> neighbours_;
  NarrowArray edges_;
  std::uint32_t longest_ = 0;
  std::vector<Padded<std::vector<LocalVertex>>> crowded_;  // by lane
};

/// Calls `body(edge, source)` for each member of the set in `words`.
template <class Body>
void for_edges_with_sources(const EdgeTable& table, const IndexSet& set, Words words, const Body& body) {
  const LocalEdge* offsets = table.offsets.data();
  words.for_each([&](std::size_t word) {
    const std::uint64_t bits = set.word(word);
    if (bits == 0) return;
    LocalVertex source = table.sampled_sources[word];
    const bool few_sources = table.sampled_sources[word + 1] - source <= 128;
    for_bits(word, bits, [&](LocalEdge edge) {
      if (!few_sources) source = table.source_of(edge);
      while (offsets[source + 1] <= edge) ++source;
      body(edge, source);
    });
  });
}

}  // namespace gasworks::detail

#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/graph/adjacency.hpp>
#include <gasworks/runtime/threads/index_set.hpp>

namespace gasworks::detail {

/// What the lists know of an edge. A ghost is breaking only if it comes after this worker's edges.
enum class Fate : std::uint8_t { live, gone, breaking, breaking_ghost };

/// Two bits for each edge, so that they stay in the cache.
struct Fates {
  Fate operator[](LocalEdge edge) const {
    return static_cast<Fate>((words[edge / 32] >> (edge % 32 * 2)) & 3U);
  }
  void ask_for(LocalEdge edge) const { prefetch(&words[edge / 32]); }

  const std::uint64_t* words;
};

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
  Fates fates() const { return {fates_.data()}; }

  /// Counts newly removed edges as dead: all of the set, or only those that are breaking.
  void count_dead(const IndexSet& removed, const Lines& lines, std::uint64_t count, bool only_breaking);
  /// Ends a superstep: breaking edges are gone, and lists with many dead entries lose them.
  void compact();

 private:
  /// The ends of removed edges that one lane found and another counts.
  using Ends = Padded<std::vector<LocalVertex>>;

  /// The lists that are to be compacted, of one owner.
  struct alignas(64) Crowded {
    IndexSet vertices;
    std::uint64_t work = 0;
  };

  void add_dead(unsigned owner);
  void drop_dead(Head& head);

  const Threads& threads_;
  const EdgeTable& table_;
  const State* states_;
  Array<Head> heads_;
  Array<LocalVertex> neighbours_;
  NarrowArray edges_;
  std::uint32_t longest_ = 0;
  Array<std::uint64_t> fates_;
  Lines breaking_lines_;
  std::vector<Ends> ends_;  // by the lane that found them, and then by their owner
  std::vector<Crowded> crowded_;
  Lines crowded_lines_;
};

/// Calls `body(edge, source)` for each member of the set in `words`.
template <class Body>
void for_edges_with_sources(const EdgeTable& table, const IndexSet& set, Words words, const Body& body) {
  const LocalEdge* offsets = table.offsets.data();
  words.for_each_filled([&](std::size_t word) { return set.word(word); },
                        [&](LocalEdge edge) {
                          prefetch(&table.targets[edge]);
                          prefetch(&offsets[table.sampled_sources[edge / 64]]);
                        },
                        [&](std::size_t word) {
                          LocalVertex source = table.sampled_sources[word];
                          const bool few_sources = table.sampled_sources[word + 1] - source <= 128;
                          for_bits(word, set.word(word), [&](LocalEdge edge) {
                            if (!few_sources) source = table.source_of(edge);
                            while (offsets[source + 1] <= edge) ++source;
                            body(edge, source);
                          });
                        });
}

}  // namespace gasworks::detail

#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/internal/graph/adjacency.hpp>
#include <gasworks/internal/triangles/batches.hpp>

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

  /// Removing takes three steps: naming the lines of the edges, noting the edges, and having each owner
  /// count.
  void begin_removal(const Lines& lines) {
    breaking_lines_.insert(breaking_lines_.end(), lines.begin(), lines.end());
  }
  /// Edges that share a word of an IndexSet must come to one lane.
  void note_removed(unsigned lane, std::span<const EdgeTask> edges);
  void count_dead(unsigned owner);
  /// Ends a superstep: breaking edges are gone, and lists with many dead entries lose them.
  void compact();

 private:
  /// The lists that are to be compacted, of one owner.
  struct alignas(64) Crowded {
    IndexSet vertices;
    std::uint64_t work = 0;
  };

  void drop_dead(Head& head);

  const Threads& threads_;
  const State* states_;
  Array<Head> heads_;
  Array<LocalVertex> neighbours_;
  NarrowArray edges_;
  std::uint32_t longest_ = 0;
  Array<std::uint64_t> fates_;
  Lines breaking_lines_;
  OwnerBoxes<LocalVertex> ends_;  // of removed edges
  std::vector<Crowded> crowded_;
  Lines crowded_lines_;
};

}  // namespace gasworks::detail

#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include <gasworks/internal/triangles/cursor.hpp>

namespace gasworks::detail {

/// All that one run needs to find triangles: the lists, and a cursor for each lane.
class TriangleFinder {
 public:
  /// `sources` is called only for batches. `states` is null if no edge is, or will be, removed.
  TriangleFinder(const Threads& threads, const EdgeTable& table, std::function<const SourceIndex&()> sources,
                 const State* states, const TriangleShare* share = nullptr);

  TriangleCursor& cursor(unsigned lane) { return *cursors_[lane]; }

  /// Builds the lists of all neighbours, unless they stand. The later it is called, the shorter they are.
  void need_lists();
  /// Tells of the edges that have just been removed. `need` asks for the lists. `only_breaking_search`
  /// promises that the next `for_batches` is for just this worker's breaking edges, which saves looking them
  /// up again.
  void note_removed(const Active& removed, bool need, bool only_breaking_search);
  /// To be called between supersteps, when no edge is breaking.
  void compact();

  /// Hands out some edges in batches, in which those with the same hub stand together.
  void for_batches(const Active& edges, FunctionRef<void(unsigned, std::span<const EdgeTask>)> body);

 private:
  bool fits_one_slab(const Active& edges) const;
  /// For each slab of the edges: calls `find(lane, tasks)` for all, `take(owner)` for each owner, and
  /// `finish()`.
  void for_slabs(const Active& edges, FunctionRef<void(unsigned, std::span<EdgeTask>)> find,
                 FunctionRef<void(unsigned)> take, FunctionRef<void()> finish);

  const Threads& threads_;
  const EdgeTable& table_;
  const State* states_;
  std::optional<LiveLists> lists_;
  std::function<const SourceIndex&()> sources_;
  std::vector<std::unique_ptr<TriangleCursor>> cursors_;
  Batches batches_;
  /// Whether the batches for the next search stand ready.
  bool sorted_ = false;
};

}  // namespace gasworks::detail

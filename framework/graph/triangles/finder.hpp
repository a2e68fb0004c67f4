#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include <gasworks/graph/triangles/cursor.hpp>

namespace gasworks::detail {

/// All that one run needs to find triangles: the lists, and a cursor for each lane.
class TriangleFinder {
 public:
  /// `states` is null if no edge is, or will be, removed.
  TriangleFinder(const Threads& threads, const EdgeTable& table, const State* states);

  TriangleCursor& cursor(unsigned lane) { return *cursors_[lane]; }

  /// Builds the lists of all neighbours, unless they stand. The later it is called, the shorter they are.
  void need_lists();
  /// Tells of the edges that have just been removed. `need` asks for the lists.
  void note_removed(const IndexSet& removed, const Lines& lines, std::uint64_t count, bool need);
  /// To be called between supersteps, when no edge is breaking.
  void compact();

  /// Hands out the `count` edges of a set in batches, in which those with the same hub stand together.
  void for_batches(const IndexSet& set, const Lines& lines, std::uint64_t count,
                   FunctionRef<void(unsigned, std::span<const EdgeTask>)> body);

 private:
  struct alignas(64) Batch {
    std::vector<EdgeTask> tasks;
    std::vector<EdgeTask> spare;
  };

  void add_tasks(const IndexSet& set, Words words, Batch& batch) const;
  void sort_by_hub(Batch& batch) const;

  const Threads& threads_;
  const EdgeTable& table_;
  const State* states_;
  std::optional<LiveLists> lists_;
  std::vector<std::unique_ptr<TriangleCursor>> cursors_;
  std::vector<Batch> batches_;
};

}  // namespace gasworks::detail

#pragma once

#include <cstdint>
#include <optional>

#include <gasworks/internal/graph/edge_table.hpp>
#include <gasworks/runtime/threads/index_set.hpp>

namespace gasworks::detail {

/// An edge with its ends.
struct EdgeTask {
  LocalEdge edge;
  LocalVertex source;
  LocalVertex target;
};

/// Gives an edge's source with one load, for half a byte an edge.
class SourceIndex {
 public:
  SourceIndex(const Threads& threads, const EdgeTable& table);

  /// Calls `body(tasks)` for the members of a set in `words`, some hundreds at a time. No step waits on a
  /// branch, so their cache misses overlap.
  void for_tasks(const IndexSet& set, Words words, FunctionRef<void(std::span<EdgeTask>)> body) const;

 private:
  static constexpr LocalEdge group_size = 16;

  struct Group {
    /// The first edge's, or `no_vertex` if some step is too large.
    LocalVertex source;
    /// Two bits for each edge: how far its source is past that of the edge before.
    std::uint32_t steps;
  };

  LocalVertex source_of(LocalEdge edge) const;

  const EdgeTable& table_;
  Array<Group> groups_;
};

}  // namespace gasworks::detail

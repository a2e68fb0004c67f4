#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/internal/graph/graph.hpp>

namespace gasworks {

/// A simple undirected graph on the vertices 0 to n - 1. Each vertex's neighbours rise.
struct NeighbourLists {
  std::vector<std::uint32_t> offsets{0};
  std::vector<std::uint32_t> neighbours;
};

/// Brings a graph to worker 0 for a sequential step, and the answer back. Vertices are numbered from 0 in the
/// order of their ids, so that nothing depends on the workers. Members that return vectors leave them empty
/// on the other workers. All but `ids` and `numbers` are collective.
class WholeGraph {
 public:
  explicit WholeGraph(const Graph<>& graph);

  const std::vector<VertexId>& ids() const { return ids_; }
  /// Each vertex's number, on every worker.
  const Graph<std::uint32_t>& numbers() const { return numbers_; }

  /// The edges as they were built, without their direction. There must be fewer than 2^30.
  NeighbourLists lists() const;
  /// The data of a graph with the same structure, by number.
  std::vector<std::uint32_t> collect(const Graph<std::uint32_t>& graph) const;
  /// A graph with the same structure, and worker 0's values as its data.
  Graph<std::uint32_t> spread(const std::vector<std::uint32_t>& values) const;
  /// Worker 0's value, on every worker.
  template <class T>
  T share(const T& value) const {
    return detail::all_gather(numbers_.context(), value)[0];
  }

 private:
  Graph<std::uint32_t> numbers_;
  std::vector<VertexId> ids_;
};

}  // namespace gasworks

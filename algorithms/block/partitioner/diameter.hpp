#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/algorithms/block/partitioner/weighted_graph.hpp>

namespace gasworks::partitioner {

/// Breadth-first searches that share their memory, so that each costs only as much as its component.
class Search {
 public:
  explicit Search(const WeightedGraph& graph) : graph_(&graph), distances_(graph.nodes(), none) {}

  /// Returns the nodes that it reached, nearest first.
  const std::vector<Node>& from(Node source);
  /// `none` where the last search did not reach.
  const Labels& distances() const { return distances_; }

 private:
  const WeightedGraph* graph_;
  Labels distances_;
  std::vector<Node> reached_;
};

struct Diameter {
  std::uint32_t length = 0;
  /// Two nodes that are so far apart.
  Node first = 0;
  Node second = 0;
  /// Above `length` only if the work ran out.
  std::uint32_t at_most = 0;
};

/// The largest diameter of any component. It bounds eccentricities (Takes and Kosters), which for most graphs
/// takes few searches, and gives up after visiting about `work` links.
Diameter diameter_of(const WeightedGraph& graph, std::uint64_t work = 4'000'000'000);

}  // namespace gasworks::partitioner

#pragma once

#include <cstdint>
#include <deque>

#include <gasworks/algorithms/block/partitioner/mover.hpp>

namespace gasworks::partitioner {

/// A graph, and the ever smaller graphs that merging its nodes gives.
class Hierarchy {
 public:
  explicit Hierarchy(const WeightedGraph& finest) : finest_(&finest) {}

  const WeightedGraph& coarsest() const { return levels_.empty() ? *finest_ : levels_.back().graph; }
  bool at_finest() const { return levels_.empty(); }

  /// Adds a level: `graph` has a node for each group of the coarsest's nodes.
  void push(Grouping groups, WeightedGraph graph) {
    levels_.push_back({std::move(groups), std::move(graph)});
  }
  /// Drops the coarsest level, and returns its parts as those of the next.
  Labels pop(const Labels& parts);

  /// Adds levels until about `enough` nodes are left, or no more can merge within `largest` vertices. In
  /// each, a node joins the neighbour with which it has most cohesion for that neighbour's size.
  void merge(std::uint64_t enough, std::uint64_t largest, Random& random);

 private:
  struct Level {
    Grouping groups;
    WeightedGraph graph;
  };

  const WeightedGraph* finest_;
  std::deque<Level> levels_;
};

/// Cuts a graph into parts of about equal size, by halving it again and again. A half may be `slack` too
/// large.
Labels bisect_recursively(const WeightedGraph& graph, std::uint32_t parts, double slack, Random& random);

}  // namespace gasworks::partitioner

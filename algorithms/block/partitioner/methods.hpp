#pragma once

#include <cstdint>

#include <gasworks/algorithms/block/partitioner/weighted_graph.hpp>

// In all of these, `graph` has a node for each vertex, and no part of the result exceeds the capacity.
namespace gasworks::partitioner {

struct Goal {
  std::uint32_t parts = 1;
  /// The most vertices in a part. All parts together have room for the graph.
  std::uint32_t capacity = 0;
  std::uint32_t levels = 1;
  std::uint64_t seed = 0;
};

/// What the workers find in the first step: small blocks, and their graph with its cohesion.
struct FirstBlocks {
  Grouping blocks;
  WeightedGraph graph;
};

/// The paper's second step.
Grouping merge_blocks(const WeightedGraph& blocks, const Goal& goal);
/// The paper's third step. A block for which no part has room goes to the emptiest.
Labels assign_blocks(const WeightedGraph& blocks, const Goal& goal);
/// Both, after which overfull parts shed vertices.
Labels by_paper(const WeightedGraph& graph, const FirstBlocks& first, const Goal& goal);

/// Merges, assigns, shortens the block graph, and refines the boundaries at each level of the merging.
Labels by_diameter(const WeightedGraph& graph, FirstBlocks first, const Goal& goal);

/// Makes overfull parts shed vertices. From there it lowers the cut, and never raises its block graph's
/// diameter.
void refine(const WeightedGraph& graph, Labels& parts, const Goal& goal);

/// Throws a UsageError if the build has no METIS.
Labels by_metis(const WeightedGraph& graph, const Goal& goal);

/// Makes overfull parts shed vertices, and gives each empty part one.
void enforce_limits(const WeightedGraph& graph, Labels& parts, const Goal& goal);

}  // namespace gasworks::partitioner

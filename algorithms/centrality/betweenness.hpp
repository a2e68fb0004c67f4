#pragma once

#include <cstdint>

#include <gasworks/graph.hpp>
#include <gasworks/run_options.hpp>

namespace gasworks {

struct BetweennessOptions {
  /// Whether a path's length is the sum of its weights, which must be above 0. Otherwise each edge counts 1.
  bool weighted = false;
  /// Estimates from the paths of this many sources, drawn from the run's seed. 0 takes all, and is exact.
  std::uint64_t samples = 0;
};

struct BetweennessResult {
  Graph<double> graph;
  /// How many vertices served as sources.
  std::uint64_t sources = 0;
  RunStatistics statistics{};
};

/// For each vertex, the sum over all pairs of other vertices of the share of their shortest paths that pass
/// through it. In an undirected graph, a pair counts once. Each source takes time in proportion to the edges.
/// Collective.
BetweennessResult betweenness(const Graph<>& graph, const BetweennessOptions& options = {},
                              const RunOptions& run_options = {});

}  // namespace gasworks

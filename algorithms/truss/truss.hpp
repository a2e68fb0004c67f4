#pragma once

#include <cstdint>
#include <map>

#include <gasworks/engine/options.hpp>
#include <gasworks/graph/graph.hpp>

namespace gasworks {

enum class TrussMethod : std::uint8_t { peel, h_index };

struct TrussOptions {
  TrussMethod method = TrussMethod::peel;
};

/// A graph with a truss number on each edge.
using TrussGraph = Graph<None, std::uint32_t>;

struct TrussResult {
  TrussGraph graph;
  std::uint64_t triangles = 0;
  std::uint32_t largest_support = 0;
  /// 0 if there is no edge.
  std::uint32_t largest_k = 0;
  /// The count of edges in each k-class that has any.
  std::map<std::uint32_t, std::uint64_t> classes{};
  RunStatistics statistics{};
};

/// Finds each edge's truss number: the largest k such that it lies in a subgraph whose every edge has k - 2
/// triangles there. A directed graph is taken as undirected. Collective.
TrussResult truss(const Graph<>& graph, const TrussOptions& options = {}, const RunOptions& run_options = {});

}  // namespace gasworks

#pragma once

#include <cstdint>

#include <gasworks/algorithms/sketch/heavy.hpp>
#include <gasworks/graph.hpp>
#include <gasworks/run_options.hpp>

// A sketch's heavy edges as a graph, and paths over them.
namespace gasworks {

/// The heavy edges as a graph for any program, with their estimates as weights and without loops.
/// Collective: all workers pass the same sketch.
Graph<> heavy_subgraph(const Sketch& sketch, std::uint64_t threshold, const Context& context = {},
                       const HeavyOptions& options = {}, Placement placement = default_placement);

struct Reachability {
  /// False means no only if the run converged.
  bool reachable = false;
  RunStatistics statistics{};
};

/// Whether a path leads from `source` to `target`, as on a `heavy_subgraph`. Every id reaches itself, and one
/// that is not in the graph reaches no other. Collective.
Reachability reachable(const Graph<>& graph, VertexId source, VertexId target,
                       const RunOptions& options = {});

}  // namespace gasworks

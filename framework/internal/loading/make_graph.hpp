#pragma once

#include <string>
#include <vector>

#include <gasworks/internal/formats/common/read_options.hpp>
#include <gasworks/internal/graph/graph.hpp>
#include <gasworks/internal/placement/placement.hpp>

namespace gasworks {

inline constexpr Placement default_placement = Placement::locality;

/// Reads a graph from a file, a folder of part files, or standard input (`-`). Collective.
/// Loops and repeats are dropped and counted; a repeated edge keeps its smallest weight.
Graph<> load_graph(const std::string& path, const ReadOptions& options = {}, const Context& context = {},
                   Placement placement = default_placement);

struct InputEdge {
  VertexId source = 0;
  VertexId target = 0;
  double weight = 1;
};

struct MakeOptions {
  bool directed = false;
  /// Vertices that exist even without an edge.
  std::vector<VertexId> vertices{};
};

/// Builds a graph from edges in memory. Collective: the graph has the edges that any worker passes.
/// It is weighted if some weight is not 1.
Graph<> make_graph(const std::vector<InputEdge>& edges, const MakeOptions& options = {},
                   const Context& context = {}, Placement placement = default_placement);

namespace detail {
Graph<> make_undirected(Fragment& fragment, const Array<State>& edge_states);
}

/// An undirected graph with the same vertices, and an edge wherever this one has an edge that is not removed.
/// An edge's weight counts the edges that it stands for: 2 for a pair of opposite arcs, and else 1.
/// Collective.
template <class VertexData, class EdgeData>
Graph<> make_undirected(const Graph<VertexData, EdgeData>& graph) {
  return detail::make_undirected(*graph.detail().fragment, graph.detail().edge_states);
}

}  // namespace gasworks

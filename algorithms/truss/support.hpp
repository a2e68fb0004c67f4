#pragma once

#include <cstdint>

#include <gasworks/engine/options.hpp>
#include <gasworks/graph/graph.hpp>

namespace gasworks {

/// Sets each edge's data to its support: the number of triangles that hold it. The graph is undirected.
/// Collective.
RunStatistics count_support(Graph<None, std::uint32_t>& graph, const RunOptions& options = {});

}  // namespace gasworks

#pragma once

#include <cstdint>

#include <gasworks/graph.hpp>
#include <gasworks/run_options.hpp>

namespace gasworks {

/// Sets each edge's data to its support: the number of triangles that hold it. The graph is undirected.
/// Collective.
RunStatistics count_support(Graph<None, std::uint32_t>& graph, const RunOptions& options = {});

}  // namespace gasworks

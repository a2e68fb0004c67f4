#pragma once

#include <gasworks/algorithms/classic/classic.hpp>
#include <gasworks/blocks.hpp>

// Four classic kernels as block programs. They give the answers of their namesakes in classic.hpp. The time
// that went into the blocks is not in their statistics. Collective.
namespace gasworks {

/// Connected components; for a directed graph, the weak ones.
ComponentsResult components(const Graph<>& graph, const Blocks& blocks, const RunOptions& run_options = {});

/// The fewest edges on a path from `source`.
BfsResult bfs(const Graph<>& graph, const Blocks& blocks, VertexId source,
              const RunOptions& run_options = {});

/// The least weight of a path from `source`.
SsspResult sssp(const Graph<>& graph, const Blocks& blocks, VertexId source,
                const RunOptions& run_options = {});

/// With `iterations`, each round takes a superstep, as in a vertex program.
PageRankResult pagerank(const Graph<>& graph, const Blocks& blocks, const PageRankOptions& options = {},
                        const RunOptions& run_options = {});

}  // namespace gasworks

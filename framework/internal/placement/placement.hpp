#pragma once

#include <cstdint>

#include <gasworks/internal/graph/edge_share.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks {

/// How edges are dealt to workers: the vertex cut.
enum class Placement : std::uint8_t { hash, grid, greedy, hdrf, hybrid, locality };

namespace detail {

/// Collective. Moves each edge to the worker that will hold it. All repeats of an edge, and in an
/// undirected graph its reverse, meet on one worker, which drops and counts them; so are loops.
/// Listed vertices go to any worker. The result depends on the input's order and worker count alone.
EdgeShare place_edges(const Context& context, EdgeShare share, Placement placement);

}  // namespace detail
}  // namespace gasworks

#pragma once

#include <gasworks/internal/graph/edge_share.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail {

/// Collective. Replaces the ids in the share's edges with their ranks among this worker's ids, and returns
/// those ids, rising. A listed vertex is kept only if no worker has an edge at it, and then on one worker.
Array<VertexId> make_ids_dense(const Context& context, EdgeShare& share);

}  // namespace gasworks::detail

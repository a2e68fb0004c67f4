#pragma once

#include <gasworks/internal/placement/placement.hpp>

namespace gasworks::detail {

/// Collective. Places the edges of near vertices on the same worker.
void place_by_locality(const Context& context, EdgeShare& share);

}  // namespace gasworks::detail

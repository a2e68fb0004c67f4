#pragma once

#include <gasworks/internal/graph/fragment.hpp>

namespace gasworks::detail {

/// Collective. Chooses a master for each vertex, fills in the fragment's replicas, and turns its local
/// degrees into global ones. `by_id` lists its vertices in the order of their ids.
void link_replicas(Fragment& fragment, const Array<LocalVertex>& by_id);

}  // namespace gasworks::detail

#pragma once

#include <memory>

#include <gasworks/internal/graph/fragment.hpp>
#include <gasworks/internal/graph/plain_adjacency.hpp>
#include <gasworks/internal/placement/placement.hpp>

namespace gasworks::detail {

/// Collective. Places the shares' edges, and builds this worker's fragment from those that it gets.
std::shared_ptr<Fragment> build_fragment(const Context& context, EdgeShare share, Placement placement,
                                         RepeatedWeights repeated = RepeatedWeights::smallest);

/// Collective. The rest of that, for a fragment that has its ids, rising, and knows whether it is directed.
void prepare_fragment(Fragment& fragment, PlainAdjacency plain);

}  // namespace gasworks::detail

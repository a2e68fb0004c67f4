#pragma once

#include <gasworks/internal/placement/placement.hpp>

namespace gasworks::detail {

/// Collective. The placements that put each edge where its ends already are: `greedy` (Gonzalez et al.,
/// PowerGraph, 2012) and `hdrf` (Petroni et al., 2015), which would rather cut the end of higher degree.
void place_greedily(const Context& context, EdgeShare& share, Placement placement);

}  // namespace gasworks::detail

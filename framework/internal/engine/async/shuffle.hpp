#pragma once

#include <gasworks/internal/engine/core/workload.hpp>
#include <gasworks/internal/program/random.hpp>

namespace gasworks::detail {

/// Moves a random part of what is due, but never all, into `later`. Any two items may so run in either order.
void put_off_some(Active& due, IndexSet& later, Random& random);

}  // namespace gasworks::detail

#pragma once

#include <string>

#include <gasworks/internal/graph/fragment.hpp>
#include <gasworks/runtime/threads/index_set.hpp>

namespace gasworks::detail {

/// Calls `body` for up to some hundred members, evenly spread.
void for_sample(const IndexSet& set, FunctionRef<void(std::size_t)> body);

/// Names a vertex, or with a target an edge, or with neither the end of a round.
std::string place_text(const Fragment& fragment, LocalVertex vertex, LocalVertex target);

}  // namespace gasworks::detail

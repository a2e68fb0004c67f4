#pragma once

#include <gasworks/internal/graph/plain_adjacency.hpp>

namespace gasworks::detail {

struct VertexOrder {
  /// Each vertex's new number.
  Array<LocalVertex> numbers;
  LocalVertex heavy_end = 0;
};

/// Numbers vertices by falling degree class, so that the busiest share cache lines, and within a class
/// breadth-first, or in patches where the layers are many, so that neighbours stand close.
/// All but the heaviest of the `mirrors`, a bitmap that a lone worker leaves empty, come after the masters,
/// as most loops of an engine pass over only one of the two kinds.
VertexOrder order_vertices(const Threads& threads, const PlainAdjacency& plain,
                           const Array<std::uint64_t>& mirrors);

}  // namespace gasworks::detail

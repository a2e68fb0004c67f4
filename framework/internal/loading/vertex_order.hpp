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
VertexOrder order_vertices(const Threads& threads, const PlainAdjacency& plain);

}  // namespace gasworks::detail

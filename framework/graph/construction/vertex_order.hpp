#pragma once

#include <gasworks/graph/construction/plain_adjacency.hpp>

namespace gasworks::detail {

struct VertexOrder {
  /// Each vertex's new number.
  Array<LocalVertex> numbers;
  LocalVertex heavy_end = 0;
};

/// Numbers vertices by falling degree class, so that the busiest share cache lines, and breadth-first within
/// a class, so that neighbours stand close.
VertexOrder order_vertices(const Threads& threads, const PlainAdjacency& plain);

}  // namespace gasworks::detail

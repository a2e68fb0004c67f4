#pragma once

#include <gasworks/internal/placement/degrees.hpp>

namespace gasworks::detail {

/// The number of a Voronoi cell, or 0 for none.
using CellNumber = std::uint16_t;

/// A hub joins a cell but does not extend it, or that cell would take most of a social graph.
inline constexpr SlotDegree hub_degree = 256;

/// Collective. Groups vertices that lie close together in the graph, and gives the cell of each slot. The
/// result is the same on all workers, and is empty if the graph is too small for cells to help.
Array<CellNumber> grow_cells(const Context& context, const EdgeShare& share, const IdSlots& slots,
                             const Array<SlotDegree>& degrees);

}  // namespace gasworks::detail

#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/internal/blocks/whole_graph.hpp>

namespace gasworks {

/// Blogel's partitioner (Yan, Cheng, Lu and Ng): cells grow breadth-first around sampled vertices, within
/// limits of size and depth; what is left is sampled more densely; and the cells are packed into parts,
/// largest first. Returns each vertex's part. A cell that fits nowhere is split, so no part exceeds
/// `capacity` vertices.
std::vector<std::uint32_t> voronoi_parts(const NeighbourLists& graph, std::uint32_t parts,
                                         std::uint32_t capacity, std::uint64_t seed = 0);

}  // namespace gasworks

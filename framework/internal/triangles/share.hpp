#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include <gasworks/internal/graph/ids.hpp>

namespace gasworks::detail {

/// Which triangles this worker reports, where several hold the same ones. That depends on the slots of a
/// triangle's corners, and a vertex's slot is its number modulo `width`.
struct TriangleShare {
  /// A bit for the slot of each third corner that is reported on the edge between these two.
  std::uint64_t thirds(LocalVertex one, LocalVertex other) const {
    return masks[std::min(one, other) % width * width + std::max(one, other) % width];
  }
  bool is_all(std::uint64_t thirds) const { return thirds == (std::uint64_t{1} << width) - 1; }

  /// Keeps the triangles, given as positions in two lists, whose third corner is among `thirds`. Returns
  /// their count.
  std::size_t keep(std::uint64_t thirds, const LocalVertex* list, std::uint32_t* positions,
                   std::uint32_t* other_positions, std::size_t count) const {
    if (is_all(thirds)) return count;
    std::size_t kept = 0;
    for (std::size_t index = 0; index < count; ++index) {
      const std::uint32_t position = positions[kept] = positions[index];
      other_positions[kept] = other_positions[index];
      kept += (thirds >> (list[position] % width)) & 1U;
    }
    return kept;
  }

  std::uint32_t width = 1;
  std::vector<std::uint64_t> masks;
};

}  // namespace gasworks::detail

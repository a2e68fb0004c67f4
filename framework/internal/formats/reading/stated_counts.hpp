#pragma once

#include <algorithm>
#include <cstdint>

#include <gasworks/internal/formats/reading/plan.hpp>

namespace gasworks::detail::io {

/// What the rows of a file came to.
struct RowCounts {
  std::uint64_t rows = 0;
  VertexId largest_id = 0;
  /// Whether a row called itself directed.
  bool has_arcs = false;

  RowCounts& operator+=(const RowCounts& other) {
    rows += other.rows;
    largest_id = std::max(largest_id, other.largest_id);
    has_arcs |= other.has_arcs;
    return *this;
  }
};

/// Compares the stated counts with the rows, and throws if they disagree or the first line stays ambiguous.
/// Returns whether the held row is an edge, and so has yet to be parsed.
bool check_stated_counts(Plan& plan, const RowCounts& counts);

}  // namespace gasworks::detail::io

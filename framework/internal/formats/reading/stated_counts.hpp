#pragma once

#include <algorithm>
#include <cstdint>

#include <gasworks/internal/formats/reading/plan.hpp>

namespace gasworks::detail::io {

/// What the rows of a file came to.
struct RowCounts {
  std::uint64_t rows = 0;
  VertexId largest_id = 0;
  /// Only where the sides are numbered apart.
  VertexId largest_source = 0;
  VertexId largest_target = 0;
  /// Whether a row called itself directed.
  bool has_arcs = false;

  RowCounts& operator+=(const RowCounts& other) {
    rows += other.rows;
    largest_id = std::max(largest_id, other.largest_id);
    largest_source = std::max(largest_source, other.largest_source);
    largest_target = std::max(largest_target, other.largest_target);
    has_arcs |= other.has_arcs;
    return *this;
  }
};

/// Takes `EDGES SOURCES TARGETS` from the second comment of KONECT, if that is what it holds.
void take_konect_counts(std::string_view words, std::uint64_t line, Plan& plan);

/// Throws if the declared vertices are too many to believe, given the edges.
void check_declared_vertices(const Plan& plan, std::uint64_t edges);

/// Compares the stated counts with the rows, and throws if they disagree or the first line stays ambiguous.
/// Returns whether the held row is an edge, and so has yet to be parsed.
bool check_stated_counts(Plan& plan, const RowCounts& counts);

}  // namespace gasworks::detail::io

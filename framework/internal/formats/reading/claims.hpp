#pragma once

#include <algorithm>
#include <cstdint>

#include <gasworks/internal/formats/reading/plan.hpp>

namespace gasworks::detail::io {

/// What the rows of a file came to.
struct Tally {
  std::uint64_t rows = 0;
  VertexId largest_id = 0;
  /// Whether a row called itself directed.
  bool has_arcs = false;

  Tally& operator+=(const Tally& other) {
    rows += other.rows;
    largest_id = std::max(largest_id, other.largest_id);
    has_arcs |= other.has_arcs;
    return *this;
  }
};

enum class FirstRow { settled, edge };

/// Compares the plan's claim with the rows, and throws if they disagree or the first line stays ambiguous.
/// Returns `edge` if the held row is one, and so has yet to be parsed.
FirstRow settle_claim(Plan& plan, const Tally& tally);

}  // namespace gasworks::detail::io

#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include <gasworks/internal/formats/common/cells.hpp>
#include <gasworks/internal/formats/common/counted_edge.hpp>
#include <gasworks/internal/formats/reading/name_table.hpp>
#include <gasworks/internal/formats/reading/plan.hpp>

namespace gasworks::detail::io {

/// Where a lane's rows go. Unless the layout asks for counts, `count` holds the bits of the weight.
struct RowSink {
  std::function<void(std::span<const CountedEdge> edges, bool both_ways)> edges;
  /// For the heads of adjacency lists that are empty.
  std::function<void(VertexId vertex)> vertex;
};

/// Parses all the rows that the plan describes, a sink for each lane, and checks them against what the file
/// states. Adds to the plan's facts, and returns the count of rows on all workers. Collective.
std::uint64_t read_edge_rows(const Context& context, Input& input, const ReadOptions& options,
                             NameTable& names, std::span<const RowSink> sinks);

/// How many cells after the second are not numbers, up to a `#` that starts a comment.
std::size_t count_extra_words(const Cells& cells);

}  // namespace gasworks::detail::io

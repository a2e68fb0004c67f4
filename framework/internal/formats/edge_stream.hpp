#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include <gasworks/internal/formats/common/counted_edge.hpp>
#include <gasworks/internal/formats/common/read_options.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks {

struct StreamOptions {
  /// Columns, separator, encoding and the like. Direction, vertices and weights are not used.
  ReadOptions read{};
  /// A header's text, a number from 1, or "none". If empty, an edge counts 1 unless a header names a count.
  std::string count_column{};
  /// A larger id is an error, with file and line; so is a name.
  VertexId largest_id = std::numeric_limits<VertexId>::max();
  /// Ends the message for an id that is too large, or a name.
  std::string id_advice{};
};

/// The same on every worker.
struct StreamInfo {
  /// Rows read, by all workers.
  std::uint64_t edges = 0;
  /// What the reader detected, as phrases for a summary.
  std::vector<std::string> detected{};
};

/// Reads an edge list from a file, a folder or standard input (`-`), in one pass and in fixed memory.
/// Collective: each row reaches one worker, in no fixed order, loops and repeats included. `batch` is called
/// on several threads at once; `lane` is below context.threads(), and no two calls at a time share one.
StreamInfo read_edge_stream(
    const Context& context, const std::string& path, const StreamOptions& options,
    const std::function<void(unsigned lane, std::span<const CountedEdge> edges)>& batch);

}  // namespace gasworks

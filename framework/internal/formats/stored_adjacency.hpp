#pragma once

#include <optional>
#include <string>

#include <gasworks/internal/formats/read_options.hpp>
#include <gasworks/internal/graph/plain_adjacency.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail {

struct StoredAdjacency {
  bool directed = false;
  Array<VertexId> ids;
  PlainAdjacency plain;
};

/// The ready adjacency lists of a binary graph, which spare a lone worker all but the reading. Nothing if the
/// file has none that suit the options, or if its layout is wrong: `read_share` then reads it, or says why
/// not.
std::optional<StoredAdjacency> read_stored_adjacency(const Context& context, const std::string& path,
                                                     const ReadOptions& options);

}  // namespace gasworks::detail

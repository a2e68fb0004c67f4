#pragma once

#include <string>

#include <gasworks/internal/formats/read_options.hpp>
#include <gasworks/internal/graph/edge_share.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail {

/// Reads this worker's part of a file, a folder of part files, or standard input (`-`). Collective.
/// An undirected edge that its format lists from both ends is returned once.
EdgeShare read_share(const Context& context, const std::string& path, const ReadOptions& options);

}  // namespace gasworks::detail

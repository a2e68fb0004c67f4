#pragma once

#include <span>
#include <string>
#include <vector>

#include <gasworks/internal/formats/common/read_options.hpp>
#include <gasworks/internal/graph/edge_share.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail {

/// Reads this worker's part of a file, a folder of part files, or standard input (`-`). Collective.
/// An undirected edge that its format lists from both ends is returned once.
EdgeShare read_share(const Context& context, const std::string& path, const ReadOptions& options);

/// A command-line flag that sets a member of ReadOptions.
struct ReadFlag {
  /// Without the dashes.
  std::string_view name;
  /// Such as "FILE"; empty for a flag that takes no value.
  std::string_view value_hint;
  std::string_view help;
  /// Throws a UsageError for a bad value.
  void (*set)(ReadOptions& options, std::string_view value);
};

/// Every flag that the readers' messages name. `weights` has none: the algorithm chooses it.
std::span<const ReadFlag> read_flags();

/// The files that reading `path` takes: a folder's parts, and those beside a .e file. None if it cannot be
/// read.
std::vector<std::string> input_files(const std::string& path);

}  // namespace gasworks::detail

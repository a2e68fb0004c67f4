#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gasworks {

/// Figures about a whole graph as it was built; the same on every worker.
struct GraphInfo {
  std::uint64_t vertices = 0;
  std::uint64_t edges = 0;
  bool directed = false;
  bool weighted = false;
  std::uint64_t dropped_loops = 0;
  std::uint64_t dropped_repeats = 0;
  std::uint64_t isolated_vertices = 0;
  /// In and out edges together, for a directed graph.
  std::uint64_t largest_degree = 0;
  /// Masters and mirrors, over vertices.
  double replication_factor = 1;
  /// The edges of the fullest worker, over the mean.
  double balance = 1;
  /// Reading, parsing, dense ids and plain adjacency.
  double load_seconds = 0;
  /// Placement, reordering and orientation.
  double prepare_seconds = 0;
  /// What the reader detected, as phrases for a summary.
  std::vector<std::string> detected{};
};

}  // namespace gasworks

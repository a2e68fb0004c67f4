#pragma once

#include <cstdint>

#include <gasworks/blocks.hpp>

// Partitions for the block engine; docs/blocks.md describes the methods. All functions are collective, take
// the graph as it was built, without directions or weights, and give the same answer on any count of workers.
namespace gasworks {

enum class PartitionMethod : std::uint8_t { diameter, voronoi, metis, hash };

/// How strongly two blocks hold together.
enum class Cohesion : std::uint8_t {
  /// The edges between them.
  value,
  /// The vertices of either that have a neighbour in the other.
  degree,
};

struct PartitionOptions {
  std::uint32_t parts = 2;
  PartitionMethod method = PartitionMethod::diameter;
  /// No part has more than n / parts * (1 + imbalance) vertices, or n / parts rounded up if that is more.
  double imbalance = 0.04;
  std::uint64_t seed = 0;

  // These three are for the method `diameter`.
  Cohesion cohesion = Cohesion::value;
  /// In how many steps the limit on a merged block's size rises.
  std::uint32_t levels = 4;
  /// Sagharichian and Alipour Langouri's three steps exactly, and nothing more.
  bool paper = false;

  /// Afterwards, moves boundaries to lower the cut without raising the diameter, as `diameter` does anyway.
  bool refine = false;
};

/// How good a partition is.
struct PartitionReport {
  std::uint32_t parts = 0;
  /// The edges between parts, and their share of all. Opposite arcs are one edge.
  std::uint64_t cut_edges = 0;
  double cut = 0;
  /// The vertices of the fullest part, and that over the mean.
  std::uint32_t largest_part = 0;
  double balance = 1;
  std::uint32_t blocks = 0;
  /// Of the block graph: the largest of any of its components.
  std::uint32_t diameter = 0;
  /// Above `diameter` only if the block graph is so large that the search was given up.
  std::uint32_t diameter_at_most = 0;
  /// The standard deviation of the blocks' sizes.
  double size_deviation = 0;
};

struct PartitionResult {
  /// Each vertex's part, to make `Blocks` from.
  PartGraph parts;
  /// Each vertex's block. Blocks are numbered from 0 in the order of their smallest ids.
  Graph<std::uint32_t> blocks;
  PartitionReport report{};
  /// The method is the `run`. Bringing the graph to worker 0, and the report, count as `prepare`.
  RunStatistics statistics{};
};

/// Divides the vertices into parts of about equal size. Throws an Error if there are too few vertices.
PartitionResult partition(const Graph<>& graph, const PartitionOptions& options);

/// The report on a partition from elsewhere. Its count of parts is its largest part number plus one.
PartitionResult evaluate_partition(const PartGraph& parts);

/// Brings a partition within the limit on balance, if it is not, and then lowers its cut without raising its
/// block graph's diameter.
PartitionResult refine_partition(const PartGraph& parts, double imbalance = 0.04, std::uint64_t seed = 0);

/// The method `diameter` with its defaults, as a Partitioner for `blocks_for`.
PartGraph partition_by_diameter(const Graph<>& graph, std::uint32_t parts, std::uint64_t seed);

/// Whether this build has PartitionMethod::metis.
bool has_metis();

}  // namespace gasworks

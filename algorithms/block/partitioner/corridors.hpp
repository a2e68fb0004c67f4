#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/algorithms/block/partitioner/mover.hpp>

namespace gasworks::partitioner {

/// Marks a tree in each block that touches the trees of all neighbouring blocks. While those nodes stay,
/// every link of the block graph does.
std::vector<bool> skeleton_of(const WeightedGraph& graph, const Labels& parts, Random& random);

struct Allowance {
  /// The largest cut to accept.
  std::uint64_t cut;
  /// About how many links to visit.
  std::int64_t work;
};

/// Lowers the block graph's diameter by stretching blocks along cheap corridors to distant ones. For a graph
/// of some thousand nodes. Parts may be left a little too full.
void dig_corridors(const WeightedGraph& graph, Labels& parts, const Capacities& capacities,
                   const Allowance& allowance, Random& random);

}  // namespace gasworks::partitioner

#pragma once

#include <gasworks/algorithms/block/partition.hpp>
#include <gasworks/algorithms/block/partitioner/methods.hpp>
#include <gasworks/blocks.hpp>

namespace gasworks::partitioner {

/// The first step of the method `diameter`, on the workers: places an undirected graph's vertices in random
/// parts, and finds the blocks and their cohesion. Collective; only worker 0 gets them.
FirstBlocks find_first_blocks(const WholeGraph& whole, const PartitionOptions& options,
                              RunStatistics& statistics);

}  // namespace gasworks::partitioner

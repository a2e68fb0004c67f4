#pragma once

#include <span>

#include <gasworks/internal/graph/plain_adjacency.hpp>
#include <gasworks/internal/graph/replicas.hpp>
#include <gasworks/internal/placement/moves.hpp>

namespace gasworks::detail {

/// What a worker learns about its vertices from the others. Vertices are numbered in the order of their ids.
struct Directory {
  /// Over all workers. An undirected graph has only the first.
  Array<std::uint32_t> out_degrees;
  Array<std::uint32_t> in_degrees;
  /// The worker of each vertex's master, and the vertex's number there.
  Array<WorkerNumber> masters;
  Array<LocalVertex> numbers_at_master;
  /// A bit for each vertex whose master is elsewhere.
  Array<std::uint64_t> mirrors;
};

/// Collective. Adds up the degrees of each vertex, and makes the replica with the most edges its master.
Directory consult_directory(const Context& context, std::span<const VertexId> ids,
                            const PlainAdjacency& plain, bool directed);

/// Collective. Introduces masters and mirrors to each other, under their new `numbers`.
Replicas link_replicas(const Context& context, const Directory& directory, const Array<LocalVertex>& numbers);

}  // namespace gasworks::detail

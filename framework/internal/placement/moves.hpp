#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <gasworks/internal/graph/edge_share.hpp>
#include <gasworks/runtime/core/function_ref.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail {

using WorkerNumber = std::uint16_t;

/// Sets `workers[i]` for the edge `begin + i` of `block`, up to `end`. The first of them is edge number
/// `position` of the share. Called from many threads.
using BlockRouter = FunctionRef<void(const EdgeBlock& block, std::size_t begin, std::size_t end,
                                     std::uint64_t position, WorkerNumber* workers)>;

/// Collective. Sends each edge where the router says, in rounds, and frees blocks as they empty. One round
/// is packed while the one before travels.
void move_blocks(const Context& context, EdgeShare& share, BlockRouter router);

/// The same, with `worker_of(source, target, position)`.
template <class WorkerOf>
void move_edges(const Context& context, EdgeShare& share, const WorkerOf& worker_of) {
  move_blocks(context, share,
              [&](const EdgeBlock& block, std::size_t begin, std::size_t end, std::uint64_t position,
                  WorkerNumber* workers) {
                for (std::size_t edge = begin; edge < end; ++edge) {
                  *workers++ = static_cast<WorkerNumber>(
                      worker_of(block.source(edge), block.target(edge), position++));
                }
              });
}

/// Some consecutive edges of a block.
struct EdgeSlice {
  const EdgeBlock* block;
  std::size_t begin;
  std::size_t end;
  /// Of its first edge, among all that were sliced.
  std::size_t offset;
};

/// Cuts the edges of some blocks, from number `first` up to `last`, into slices for the threads to share.
std::vector<EdgeSlice> slice_edges(std::span<const EdgeBlock> blocks, std::uint64_t first,
                                   std::uint64_t last);

/// Calls `visit(source, target)` for each edge, in order.
template <class Visit>
void visit_edges(const EdgeBlock& block, const Visit& visit) {
  for (std::size_t edge = 0, size = block.size(); edge < size; ++edge)
    visit(block.source(edge), block.target(edge));
}
template <class Visit>
void visit_edges(const EdgeShare& share, const Visit& visit) {
  for (const EdgeBlock& block : share.blocks) visit_edges(block, visit);
}

}  // namespace gasworks::detail

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

#include <gasworks/internal/placement/degrees.hpp>
#include <gasworks/internal/placement/greedy.hpp>
#include <gasworks/internal/placement/locality.hpp>
#include <gasworks/internal/placement/moves.hpp>
#include <gasworks/internal/placement/placement.hpp>
#include <gasworks/internal/placement/vertices.hpp>

namespace gasworks::detail {
namespace {

/// PowerLyra's default: a vertex with more in-edges than this is cut.
constexpr std::uint32_t high_degree = 100;

void place_by_hash(const Context& context, EdgeShare& share) {
  move_edges(context, share,
             [workers = context.workers()](VertexId source, VertexId target, std::uint64_t /*position*/) {
               return worker_for_hash(mix(std::min(source, target), std::max(source, target)), workers);
             });
}

/// The workers are written row by row into a grid that wraps around, so their count need not be a product.
/// A vertex keeps to the row and the column that start at its home, and an edge lies where the column of one
/// end crosses the row of the other. Either end can give the column, so columns span only half the workers.
void place_on_grid(const Context& context, EdgeShare& share) {
  const unsigned workers = context.workers();
  const auto row_length = static_cast<unsigned>(std::lround(std::sqrt(workers / 2.0)));
  // How far the edge lies from the first end's home, by how far the second end's home is.
  std::vector<unsigned> crossing(workers);
  for (unsigned gap = 0; gap < workers; ++gap) {
    const unsigned shorter = std::min(gap, workers - gap);
    const unsigned down_column = (shorter + row_length - 1) / row_length * row_length;
    crossing[gap] = (gap == shorter ? down_column : down_column - shorter) % workers;
  }
  const auto wrap = [workers](unsigned worker) { return std::min(worker, worker - workers); };
  move_edges(context, share, [&](VertexId source, VertexId target, std::uint64_t /*position*/) {
    // The half of the hash that does not give the home orders the ends, so ties favour no worker.
    const std::uint64_t source_hash = std::rotl(mix(source), 32);
    const std::uint64_t target_hash = std::rotl(mix(target), 32);
    const unsigned first = worker_for_hash(std::rotr(std::min(source_hash, target_hash), 32), workers);
    const unsigned second = worker_for_hash(std::rotr(std::max(source_hash, target_hash), 32), workers);
    return wrap(first + crossing[wrap(second + workers - first)]);
  });
}

/// Chen et al., PowerLyra, 2015: a vertex keeps its in-edges together unless it has many, which then go
/// with their sources. An undirected edge goes with its end of lower degree.
void place_hybrid(const Context& context, EdgeShare& share) {
  const bool directed = share.directed;
  const IdSlots slots(context, share);
  const Array<SlotDegree> degrees =
      count_degrees(context, share, slots, directed ? CountedEnds::targets : CountedEnds::both);
  move_blocks(context, share,
              [&](const EdgeBlock& block, std::size_t first, std::size_t last, std::uint64_t /*position*/,
                  WorkerNumber* workers) {
                visit_slots(block, first, last, slots, degrees.data(),
                            [&](std::size_t edge, std::size_t from, std::size_t to) {
                              const VertexId source = block.source(edge);
                              const VertexId target = block.target(edge);
                              const VertexId end =
                                  directed ? (degrees[to] > high_degree ? source : target)
                                           : lighter_end(source, target, degrees[from], degrees[to]);
                              workers[edge - first] =
                                  static_cast<WorkerNumber>(placement_home(end, context.workers()));
                            });
              });
}

}  // namespace

EdgeShare place_edges(const Context& context, EdgeShare share, Placement placement) {
  if (context.workers() == 1) return share;
  if (context.workers() > std::numeric_limits<WorkerNumber>::max()) {
    throw UsageError("a graph can be placed on at most 65535 workers");
  }
  switch (placement) {
    case Placement::hash:
      place_by_hash(context, share);
      break;
    case Placement::grid:
      place_on_grid(context, share);
      break;
    case Placement::greedy:
    case Placement::hdrf:
      place_greedily(context, share, placement);
      break;
    case Placement::hybrid:
      place_hybrid(context, share);
      break;
    case Placement::locality:
      place_by_locality(context, share);
      break;
  }
  return share;
}

}  // namespace gasworks::detail

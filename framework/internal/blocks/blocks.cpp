#include <algorithm>

#include <gasworks/internal/blocks/blocks.hpp>
#include <gasworks/internal/blocks/layout.hpp>
#include <gasworks/internal/blocks/voronoi.hpp>
#include <gasworks/runtime/core/stopwatch.hpp>

namespace gasworks {
namespace {

/// Enough parts to keep threads busy, and the same ones for up to ten workers, so that a run can resume on
/// any.
constexpr unsigned fewest_parts = 40;
constexpr unsigned parts_per_worker = 4;
/// A smaller part would be nearly all boundary.
constexpr std::uint64_t smallest_part = 16;
/// A part may be so many hundredths larger than the mean, as with `gasworks partition`.
constexpr std::uint64_t imbalance_percent = 4;

PartGraph into_cells(const Graph<>& graph, std::uint32_t parts, std::uint64_t seed) {
  const WholeGraph whole(graph);
  const auto capacity =
      static_cast<std::uint32_t>(graph.info().vertices * (100 + imbalance_percent) / 100 / parts + 1);
  return whole.spread(voronoi_parts(whole.lists(), parts, capacity, seed));
}

PartGraph parts_for(const Graph<>& graph, const RunOptions& options, const Partitioner& partitioner) {
  if (!options.partition.empty()) return read_partition(graph, options.partition);
  const std::uint64_t wanted = std::max(fewest_parts, parts_per_worker * graph.context().workers());
  const auto parts = static_cast<std::uint32_t>(std::min(wanted, graph.info().vertices / smallest_part));
  if (parts <= 1) return graph.with_data<std::uint32_t>();
  return partitioner ? partitioner(graph, parts, options.seed) : into_cells(graph, parts, options.seed);
}

}  // namespace

Blocks::Blocks(const PartGraph& parts) {
  const detail::Stopwatch stopwatch;
  layout_ = detail::lay_out_blocks(parts.detail().fragment, parts.detail().vertex_data);
  layout_->prepare_seconds = stopwatch.seconds();
}

std::uint32_t Blocks::count() const { return static_cast<std::uint32_t>(layout_->block_workers.size()); }

double Blocks::prepare_seconds() const { return layout_->prepare_seconds; }

Blocks blocks_for(const Graph<>& graph, const RunOptions& options, const Partitioner& partitioner) {
  const detail::Stopwatch stopwatch;
  Blocks blocks(parts_for(graph, options, partitioner));
  blocks.detail().prepare_seconds = stopwatch.seconds();
  return blocks;
}

}  // namespace gasworks

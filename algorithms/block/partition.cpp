#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>
#include <optional>
#include <string>
#include <utility>

#include <gasworks/algorithms/block/first_blocks.hpp>
#include <gasworks/algorithms/block/partitioner/diameter.hpp>
#include <gasworks/blocks.hpp>
#include <gasworks/graph.hpp>

namespace gasworks {
namespace {

using partitioner::Goal;
using partitioner::Labels;
using partitioner::WeightedGraph;

Goal goal_for(std::uint64_t vertices, const PartitionOptions& options) {
  if (options.parts == 0) throw UsageError("there must be at least one part");
  if (!(options.imbalance >= 0)) throw UsageError("the imbalance must not be negative");
  if (options.levels == 0) throw UsageError("there must be at least one level");
  if (options.parts > vertices) {
    throw Error("more parts than vertices: " + std::to_string(options.parts) +
                " parts were asked for, but the graph has " + std::to_string(vertices) +
                (vertices == 1 ? " vertex" : " vertices"));
  }
  const double mean = static_cast<double>(vertices) / options.parts;
  const double capacity =
      std::clamp(std::floor(mean * (1 + options.imbalance)), std::ceil(mean), static_cast<double>(vertices));
  return {options.parts, static_cast<std::uint32_t>(capacity), options.levels, options.seed};
}

/// Deals the vertices out in the order of their ids' hashes, which balances exactly.
Labels by_hash(const std::vector<VertexId>& ids, const Goal& goal) {
  const std::uint64_t salt = Random(goal.seed)();
  std::vector<std::pair<std::uint64_t, std::uint32_t>> order;
  order.reserve(ids.size());
  for (const VertexId id : ids) order.emplace_back(Random(salt ^ id)(), order.size());
  std::sort(order.begin(), order.end());
  Labels parts(ids.size());
  for (std::size_t rank = 0; rank < order.size(); ++rank) parts[order[rank].second] = rank % goal.parts;
  return parts;
}

PartitionReport report_on(const WeightedGraph& graph, const Labels& parts,
                          const partitioner::Grouping& blocks, std::uint32_t part_count) {
  PartitionReport report{.parts = part_count, .blocks = blocks.count};
  if (parts.empty()) return report;
  const WeightedGraph block_graph = contract(graph, blocks);
  const auto vertices = static_cast<double>(parts.size());
  report.cut_edges = total_edges(block_graph);
  if (report.cut_edges != 0)
    report.cut = 2 * static_cast<double>(report.cut_edges) / static_cast<double>(graph.targets.size());
  std::vector<std::uint32_t> loads(part_count);
  for (const std::uint32_t part : parts) report.largest_part = std::max(report.largest_part, ++loads[part]);
  report.balance = report.largest_part * static_cast<double>(part_count) / vertices;
  const partitioner::Diameter diameter = diameter_of(block_graph);
  report.diameter = diameter.length;
  report.diameter_at_most = diameter.at_most;
  double squares = 0;
  for (const std::uint32_t size : block_graph.sizes) squares += std::pow(size - vertices / blocks.count, 2);
  report.size_deviation = std::sqrt(squares / blocks.count);
  return report;
}

/// A graph on worker 0, from its arrival to the report. On the other workers it is empty.
class Workbench {
 public:
  explicit Workbench(const Graph<>& source) : whole_(source) {
    NeighbourLists lists = whole_.lists();
    graph_.offsets = std::move(lists.offsets);
    graph_.targets = std::move(lists.neighbours);
    graph_.edges.assign(graph_.targets.size(), 1);
    graph_.sizes.assign(whole_.ids().size(), 1);
    statistics_.prepare_seconds = lap();
  }

  void divide(const PartitionOptions& options) {
    const Goal goal = goal_for(whole_.numbers().info().vertices, options);
    part_count_ = goal.parts;
    if (goal.parts == 1) return parts_.assign(graph_.nodes(), 0);
    std::optional<partitioner::FirstBlocks> first;
    if (options.method == PartitionMethod::diameter) first = first_blocks(options);
    if (graph_.nodes() == 0) return;
    if (first) {
      parts_ = options.paper ? by_paper(graph_, *first, goal) : by_diameter(graph_, std::move(*first), goal);
    } else if (options.method == PartitionMethod::metis) {
      parts_ = by_metis(graph_, goal);
    } else if (options.method == PartitionMethod::voronoi) {
      parts_ = voronoi_parts({graph_.offsets, graph_.targets}, goal.parts, goal.capacity, goal.seed);
    } else {
      parts_ = by_hash(whole_.ids(), goal);
    }
  }

  void adopt(const PartGraph& parts) {
    parts_ = whole_.collect(parts);
    const auto count = whole_.share(parts_.empty() ? 0 : std::uint64_t{std::ranges::max(parts_)} + 1);
    if (count > parts.info().vertices)
      throw Error("more parts than vertices: there is a part " + std::to_string(count - 1));
    part_count_ = static_cast<std::uint32_t>(count);
  }

  void refine(PartitionOptions options) {
    if (part_count_ == 0) return;
    options.parts = part_count_;
    const Goal goal = goal_for(whole_.numbers().info().vertices, options);
    if (graph_.nodes() != 0) partitioner::refine(graph_, parts_, goal);
  }

  PartGraph parts() const { return whole_.spread(parts_); }

  PartitionResult result() {
    statistics_.run_seconds = lap();
    const partitioner::Grouping blocks = find_blocks(graph_, parts_);
    PartitionResult result{parts(), whole_.spread(blocks.of),
                           whole_.share(report_on(graph_, parts_, blocks, part_count_)), statistics_};
    result.statistics.prepare_seconds += lap();
    return result;
  }

 private:
  using Clock = std::chrono::steady_clock;

  double lap() {
    const Clock::time_point start = std::exchange(lap_start_, Clock::now());
    return std::chrono::duration<double>(lap_start_ - start).count();
  }

  partitioner::FirstBlocks first_blocks(const PartitionOptions& options) {
    RunStatistics programs;
    const Graph<std::uint32_t>& numbers = whole_.numbers();
    partitioner::FirstBlocks first =
        numbers.info().directed
            ? partitioner::find_first_blocks(WholeGraph(make_undirected(numbers)), options, programs)
            : partitioner::find_first_blocks(whole_, options, programs);
    programs.prepare_seconds = 0;  // it is part of the method
    statistics_ += programs;
    return first;
  }

  Clock::time_point lap_start_ = Clock::now();
  WholeGraph whole_;
  WeightedGraph graph_;
  Labels parts_;
  std::uint32_t part_count_ = 0;
  RunStatistics statistics_;
};

}  // namespace

PartitionResult partition(const Graph<>& graph, const PartitionOptions& options) {
  Workbench bench(graph);
  bench.divide(options);
  if (options.refine) bench.refine(options);
  return bench.result();
}

PartitionResult evaluate_partition(const PartGraph& parts) {
  Workbench bench(parts.with_data());
  bench.adopt(parts);
  return bench.result();
}

PartitionResult refine_partition(const PartGraph& parts, double imbalance, std::uint64_t seed) {
  Workbench bench(parts.with_data());
  bench.adopt(parts);
  bench.refine({.imbalance = imbalance, .seed = seed});
  return bench.result();
}

PartGraph partition_by_diameter(const Graph<>& graph, std::uint32_t parts, std::uint64_t seed) {
  Workbench bench(graph);
  bench.divide({.parts = parts, .seed = seed});
  return bench.parts();
}

bool has_metis() {
#ifdef GASWORKS_HAS_METIS
  return true;
#else
  return false;
#endif
}

}  // namespace gasworks

#include <algorithm>
#include <utility>

#include <gasworks/algorithms/block/partitioner/corridors.hpp>
#include <gasworks/algorithms/block/partitioner/diameter.hpp>
#include <gasworks/algorithms/block/partitioner/hierarchy.hpp>
#include <gasworks/algorithms/block/partitioner/methods.hpp>

namespace gasworks::partitioner {
namespace {

struct Quality {
  Quality(const WeightedGraph& graph, const Labels& parts) {
    const WeightedGraph blocks = contract(graph, find_blocks(graph, parts));
    diameter = diameter_of(blocks, 8 * graph.targets.size() + 1'000'000);
    cut = total_edges(blocks);
  }

  Diameter diameter;
  std::uint64_t cut;
};

/// Balances the parts and lowers their cut, keeping the links of the block graph.
void smooth(const WeightedGraph& graph, Labels& parts, const Capacities& capacities, std::int64_t overload,
            Random& random) {
  Mover mover(graph, parts, capacities);
  mover.absorb_strays(overload);
  mover.pin(skeleton_of(graph, parts, random));
  mover.balance();
  mover.lower_cut(graph.targets.size() / 2 + 200'000, random);
}

/// The best of several assignments of the coarsest graph's nodes.
Labels assign(const WeightedGraph& graph, const Capacities& capacities, Random& random) {
  const auto parts = static_cast<std::uint32_t>(capacities.size());
  const double slack = static_cast<double>(capacities[0]) * parts / static_cast<double>(graph.vertices()) - 1;
  Labels best;
  double best_cost = 0;
  const std::size_t attempts = std::clamp<std::size_t>(60'000 / (graph.targets.size() + 1), 1, 4);
  for (std::size_t attempt = 0; attempt < attempts; ++attempt) {
    Labels labels = bisect_recursively(graph, parts, slack / 2, random);
    Mover mover(graph, labels, capacities);
    mover.absorb_strays(capacities[0] / 8);
    mover.balance();
    mover.lower_cut(8 * graph.targets.size(), random);
    mover.absorb_strays(0);
    const Quality quality(graph, labels);
    const double cost = static_cast<double>(quality.cut) * (quality.diameter.length + 1);
    if (best.empty() || cost < best_cost) std::tie(best, best_cost) = std::pair(std::move(labels), cost);
  }
  return best;
}

}  // namespace

void enforce_limits(const WeightedGraph& graph, Labels& parts, const Goal& goal) {
  Mover(graph, parts, Capacities(goal.parts, goal.capacity)).force_balance();
  std::vector<std::uint32_t> loads(goal.parts);
  for (const std::uint32_t part : parts) ++loads[part];
  if (std::ranges::min(loads) != 0) return;
  std::vector<std::pair<std::uint32_t, Node>> loosest;
  loosest.reserve(graph.nodes());
  for (Node node = 0; node < graph.nodes(); ++node) loosest.emplace_back(graph.degree(node), node);
  std::sort(loosest.begin(), loosest.end());
  auto next = loosest.begin();
  for (std::uint32_t part = 0; part < goal.parts; ++part) {
    for (; loads[part] == 0; ++next) {
      std::uint32_t& own = parts[next->second];
      if (loads[own] == 1) continue;
      --loads[own];
      ++loads[own = part];
    }
  }
}

void refine(const WeightedGraph& graph, Labels& parts, const Goal& goal) {
  Random random(goal.seed);
  const Capacities capacities(goal.parts, goal.capacity);
  Mover(graph, parts, capacities).force_balance();
  Quality best(graph, parts);
  // Overfilling a part for a while lets more strays go, but may not end well.
  for (const std::int64_t overload : {std::int64_t{goal.capacity / 64}, std::int64_t{0}}) {
    Labels trial = parts;
    smooth(graph, trial, capacities, overload, random);
    Mover(graph, trial, capacities).absorb_strays(0);
    enforce_limits(graph, trial, goal);
    const Quality quality(graph, trial);
    if (quality.diameter.at_most > best.diameter.length || quality.cut > best.cut) continue;
    best = quality;
    parts = std::move(trial);
  }
}

Labels by_diameter(const WeightedGraph& graph, FirstBlocks first, const Goal& goal) {
  Random random(goal.seed);
  const Capacities capacities(goal.parts, goal.capacity);
  Hierarchy hierarchy(graph);
  hierarchy.push(std::move(first.blocks), std::move(first.graph));
  // About a hundred nodes a part, none above a sixteenth of one, leave the assignment enough freedom.
  const std::uint64_t enough = std::max<std::uint64_t>(std::uint64_t{100} * goal.parts, 2000);
  for (std::uint64_t level = 1; level <= goal.levels; ++level) {
    hierarchy.merge(enough, goal.capacity * level / goal.levels / 16, random);
  }
  Labels parts = assign(hierarchy.coarsest(), capacities, random);
  const Allowance allowance{
      .cut = cut_of(hierarchy.coarsest(), parts) * 3 / 2 + 1,
      .work = std::min<std::int64_t>(16 * std::ssize(graph.targets) + 500'000, 16'000'000)};
  dig_corridors(hierarchy.coarsest(), parts, capacities, allowance, random);
  while (!hierarchy.at_finest()) {
    parts = hierarchy.pop(parts);
    smooth(hierarchy.coarsest(), parts, capacities, goal.capacity / 32, random);
  }
  enforce_limits(graph, parts, goal);
  refine(graph, parts, goal);
  return parts;
}

}  // namespace gasworks::partitioner

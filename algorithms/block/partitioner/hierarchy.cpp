#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include <gasworks/algorithms/block/partitioner/hierarchy.hpp>

namespace gasworks::partitioner {
namespace {

/// Low degrees first, since those have least choice.
std::vector<Node> merge_order(const WeightedGraph& graph, Random& random) {
  constexpr std::uint32_t classes = 64;
  const auto class_of = [&](Node node) { return std::min(graph.degree(node), classes - 1); };
  std::array<std::uint32_t, classes + 1> starts{};
  for (Node node = 0; node < graph.nodes(); ++node) ++starts[class_of(node) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Node> order(graph.nodes());
  for (Node node = 0; node < graph.nodes(); ++node) order[starts[class_of(node)]++] = node;
  // Shuffling only nearby keeps the walk in the cache.
  for (Node index = 1; index < graph.nodes(); ++index) {
    std::swap(order[index], order[index - random.below(std::min(index + 1, 32U))]);
  }
  return order;
}

Grouping merge_once(const WeightedGraph& graph, std::uint64_t largest, Random& random) {
  Labels leaders(graph.nodes());
  std::iota(leaders.begin(), leaders.end(), 0U);
  std::vector<std::uint32_t> sizes = graph.sizes;
  std::vector<std::uint32_t> cohesion(graph.nodes());
  Labels touched;
  // The nodes that found no room, each with the neighbour that it would have liked.
  std::vector<std::pair<Node, Node>> left_out;
  const auto join = [&](Node node, Node leader) {
    leaders[node] = leader;
    sizes[leader] += sizes[node];
  };
  for (const Node node : merge_order(graph, random)) {
    if (sizes[node] != graph.sizes[node]) continue;
    for (const auto link : graph.links(node)) {
      const Node leader = leaders[graph.targets[link]];
      if (cohesion[leader] == 0) touched.push_back(leader);
      cohesion[leader] += graph.cohesion(link);
    }
    Node best = none;
    Node favourite = graph.nodes();
    float best_merit = 0;
    std::uint32_t strongest = 0;
    for (const Node leader : touched) {
      const std::uint32_t strength = std::exchange(cohesion[leader], 0);
      if (strength > strongest) std::tie(strongest, favourite) = std::pair(strength, leader);
      const float merit =
          static_cast<float>(strength) * static_cast<float>(strength) / static_cast<float>(sizes[leader]);
      if (merit > best_merit && sizes[leader] + sizes[node] <= largest)
        std::tie(best_merit, best) = std::pair(merit, leader);
    }
    touched.clear();
    if (best != none) {
      join(node, best);
    } else {
      left_out.emplace_back(node, favourite);
    }
  }
  // Where hubs are full, their leaves merge with each other; so do nodes without links.
  if (left_out.size() > graph.nodes() / 2) {
    Labels waiting(graph.nodes() + std::size_t{1}, none);
    for (const auto& [node, favourite] : left_out) {
      if (sizes[node] != graph.sizes[node]) continue;
      Node& sibling = waiting[favourite];
      if (sibling != none && sizes[sibling] + sizes[node] <= largest / 2) {
        join(node, sibling);
      } else {
        sibling = node;
      }
    }
  }
  return group_by(std::move(leaders));
}

/// The best of several halves, each grown from a random node.
Labels grow_half(const WeightedGraph& graph, const Capacities& shares, const Capacities& capacities,
                 Random& random) {
  Labels best;
  std::pair<bool, std::uint64_t> best_cost;
  for (unsigned attempt = 0; attempt < 4; ++attempt) {
    Labels sides(graph.nodes(), 0);
    sides[random.below(graph.nodes())] = 1;
    Mover(graph, sides, {shares[0], capacities[1]}).force_balance();
    Mover mover(graph, sides, capacities);
    mover.lower_cut(4 * graph.targets.size(), random);
    const std::pair cost(!mover.balanced(), cut_of(graph, sides));
    if (best.empty() || cost < best_cost) std::tie(best, best_cost) = std::pair(std::move(sides), cost);
  }
  return best;
}

Labels bisect(const WeightedGraph& graph, double first_share, double slack, Random& random) {
  const auto total = static_cast<std::int64_t>(graph.vertices());
  const auto first = static_cast<std::int64_t>(static_cast<double>(total) * first_share);
  const Capacities shares{first, total - first};
  Hierarchy hierarchy(graph);
  hierarchy.merge(64, total / 24, random);
  const auto capacities = [&] {
    const auto spare = std::max<std::int64_t>(static_cast<std::int64_t>(static_cast<double>(first) * slack),
                                              total / hierarchy.coarsest().nodes());
    return Capacities{shares[0] + spare, shares[1] + spare};
  };
  Labels sides = grow_half(hierarchy.coarsest(), shares, capacities(), random);
  while (!hierarchy.at_finest()) {
    sides = hierarchy.pop(sides);
    Mover mover(hierarchy.coarsest(), sides, capacities());
    mover.force_balance();
    mover.lower_cut(2 * hierarchy.coarsest().targets.size(), random);
  }
  return sides;
}

}  // namespace

Labels Hierarchy::pop(const Labels& parts) {
  Labels finer = project(parts, levels_.back().groups);
  levels_.pop_back();
  return finer;
}

void Hierarchy::merge(std::uint64_t enough, std::uint64_t largest, Random& random) {
  while (coarsest().nodes() > enough) {
    Grouping groups = merge_once(coarsest(), largest, random);
    if (groups.count >= coarsest().nodes() - coarsest().nodes() / 8) return;
    WeightedGraph graph = contract(coarsest(), groups);
    push(std::move(groups), std::move(graph));
  }
}

Labels bisect_recursively(const WeightedGraph& graph, std::uint32_t parts, double slack, Random& random) {
  Labels result(graph.nodes(), 0);
  if (parts == 1 || graph.nodes() <= 1) return result;
  const std::array counts{parts / 2, parts - parts / 2};
  const double share = static_cast<double>(counts[0]) / parts;
  Labels sides = bisect(graph, share, slack, random);
  for (std::uint32_t side = 0; side < 2; ++side) {
    Grouping half{Labels(graph.nodes(), none)};
    for (Node node = 0; node < graph.nodes(); ++node) {
      if (sides[node] == side) half.of[node] = half.count++;
    }
    const Labels inner = bisect_recursively(contract(graph, half), counts[side], slack, random);
    for (Node node = 0; node < graph.nodes(); ++node) {
      if (sides[node] == side) result[node] = side * counts[0] + inner[half.of[node]];
    }
  }
  return result;
}

}  // namespace gasworks::partitioner

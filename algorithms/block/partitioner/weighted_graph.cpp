#include <numeric>
#include <utility>

#include <gasworks/algorithms/block/partitioner/weighted_graph.hpp>

namespace gasworks::partitioner {

std::uint64_t WeightedGraph::vertices() const {
  return std::accumulate(sizes.begin(), sizes.end(), std::uint64_t{0});
}

DisjointSets::DisjointSets(Node nodes) : parents_(nodes) { std::iota(parents_.begin(), parents_.end(), 0U); }

Grouping DisjointSets::groups() && {
  Grouping groups{std::move(parents_)};
  // A parent comes before its child, and so has its number already.
  for (Node node = 0; node < groups.of.size(); ++node) {
    groups.of[node] = groups.of[node] == node ? groups.count++ : groups.of[groups.of[node]];
  }
  return groups;
}

Grouping group_by(Labels labels) {
  Labels numbers(labels.size(), none);
  Grouping groups{std::move(labels)};
  for (std::uint32_t& label : groups.of) {
    if (numbers[label] == none) numbers[label] = groups.count++;
    label = numbers[label];
  }
  return groups;
}

Grouping find_blocks(const WeightedGraph& graph, const Labels& parts) {
  DisjointSets sets(graph.nodes());
  for (Node node = 0; node < graph.nodes(); ++node) {
    Node own = node;
    for (const auto link : graph.links(node)) {
      const Node other = graph.targets[link];
      if (other < node && parts[other] == parts[node]) own = sets.join(own, sets.find(other));
    }
  }
  return std::move(sets).groups();
}

WeightedGraph contract(const WeightedGraph& graph, const Grouping& groups) {
  WeightedGraph result;
  result.sizes.resize(groups.count);
  // A first pass in the nodes' own order finds those that have a link to another group.
  Labels first(groups.count, none);
  Labels next(graph.nodes());
  std::size_t crossing = 0;
  for (Node node = graph.nodes(); node-- > 0;) {
    const std::uint32_t group = groups.of[node];
    if (group == none) continue;
    result.sizes[group] += graph.sizes[node];
    const std::size_t before = crossing;
    for (const auto link : graph.links(node)) crossing += groups.of[graph.targets[link]] != group ? 1 : 0;
    if (crossing != before) next[node] = std::exchange(first[group], node);
  }

  const bool has_contacts = !graph.contacts.empty();
  result.offsets.reserve(groups.count + std::size_t{1});
  result.targets.reserve(crossing);
  result.edges.reserve(crossing);
  // One more than the position of the latest link to each group.
  Labels places(groups.count);
  for (std::uint32_t group = 0; group < groups.count; ++group) {
    const std::uint32_t start = result.offsets.back();
    for (Node node = first[group]; node != none; node = next[node]) {
      for (const auto link : graph.links(node)) {
        const std::uint32_t other = groups.of[graph.targets[link]];
        if (other == group || other == none) continue;
        if (places[other] <= start) {
          result.targets.push_back(other);
          result.edges.push_back(0);
          if (has_contacts) result.contacts.push_back(0);
          places[other] = static_cast<std::uint32_t>(result.targets.size());
        }
        result.edges[places[other] - 1] += graph.edges[link];
        if (has_contacts) result.contacts[places[other] - 1] += graph.contacts[link];
      }
    }
    result.offsets.push_back(static_cast<std::uint32_t>(result.targets.size()));
  }
  return result;
}

Labels project(const Labels& of_groups, const Grouping& groups) {
  Labels labels(groups.of.size());
  for (Node node = 0; node < labels.size(); ++node) labels[node] = of_groups[groups.of[node]];
  return labels;
}

Labels lift(const Labels& of_nodes, const Grouping& groups) {
  Labels labels(groups.count);
  for (Node node = 0; node < of_nodes.size(); ++node) labels[groups.of[node]] = of_nodes[node];
  return labels;
}

std::uint64_t total_edges(const WeightedGraph& graph) {
  return std::accumulate(graph.edges.begin(), graph.edges.end(), std::uint64_t{0}) / 2;
}

std::uint64_t cut_of(const WeightedGraph& graph, const Labels& parts) {
  std::uint64_t ends = 0;
  for (Node node = 0; node < graph.nodes(); ++node) {
    for (const auto link : graph.links(node)) {
      if (parts[graph.targets[link]] != parts[node]) ends += graph.edges[link];
    }
  }
  return ends / 2;
}

}  // namespace gasworks::partitioner

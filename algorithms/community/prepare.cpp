// What SLPA-PP does before its rounds: it strips trees, finds hubs, and pushes their labels.
#include <algorithm>
#include <numeric>

#include <gasworks/algorithms/community/disjoint_sets.hpp>
#include <gasworks/algorithms/community/steps.hpp>
#include <gasworks/gasworks.hpp>

namespace gasworks::community_steps {
namespace {

/// A vertex goes when at most one neighbour is left, and tells its neighbours.
struct StripTrees {
  struct VertexData {
    Number number;
    Number degree;
  };
  using Message = Sum<Number>;
  static constexpr std::string_view sync_only = "it is a side step";

  void start(auto vertex) const {
    if (vertex.data().degree == 1) vertex.signal();
  }
  bool apply(auto vertex) const {
    Number& degree = vertex.data().degree;
    degree -= vertex.message().value;
    if (degree <= 1) degree = 0;
    return degree == 0;
  }
  void scatter(auto edge) const {
    if (edge.other().data().degree != 0) edge.other().signal(1U);
  }
};

struct Trees : DisjointSets {
  using DisjointSets::operator+=;
  void operator+=(Pair edge) { unite(edge.row, edge.item); }
};

/// The vertex of highest degree in each batch of a shuffle.
std::vector<bool> batch_leaders(const PerVertex& degrees, std::size_t batch, std::uint64_t seed) {
  std::vector<Number> order;
  Random random(seed);
  for (Number vertex = 0; vertex < degrees.size(); ++vertex) {
    if (degrees[vertex] == 0) continue;
    order.push_back(vertex);
    // std::shuffle differs between standard libraries.
    std::swap(order.back(), order[random.below(order.size())]);
  }
  std::vector<bool> leads(degrees.size());
  for (std::size_t first = 0; first < order.size(); first += batch) {
    const auto members = std::span(order).subspan(first, std::min(batch, order.size() - first));
    leads[*std::max_element(members.begin(), members.end(), [&](Number left, Number right) {
      return degrees[left] < degrees[right];
    })] = true;
  }
  return leads;
}

}  // namespace

Core strip_trees(const Network& network, const RunOptions& options, RunStatistics& statistics) {
  auto graph = network.graph.map_vertices(
      [](auto vertex) { return StripTrees::VertexData{vertex.data(), vertex.degree()}; });
  statistics += run(StripTrees{}, graph, side_step(options));
  Core core{collect(graph, [](auto vertex) { return Pair{vertex.data().number, vertex.data().degree}; }),
            PerVertex(network.size())};

  // The stripped edges form trees, each with at most one vertex of the core.
  auto trees = graph.map_reduce_edges<Trees>([](auto edge) {
    const auto source = edge.source().data();
    const auto target = edge.target().data();
    return source.degree == 0 || target.degree == 0 ? Pair{source.number, target.number} : no_pair;
  });
  std::iota(core.anchors.begin(), core.anchors.end(), 0);
  for (Number vertex = 0; vertex < network.size(); ++vertex) {
    if (core.degrees[vertex] != 0) core.anchors[trees.find(vertex)] = vertex;
  }
  for (Number vertex = 0; vertex < network.size(); ++vertex)
    core.anchors[vertex] = core.anchors[trees.find(vertex)];
  return core;
}

Pushes push_from_hubs(const Network& network, const PerVertex& degrees, const CommunityOptions& options,
                      std::uint64_t seed) {
  std::vector<bool> is_hub = batch_leaders(degrees, options.hub_batch, seed);
  // Each edge at a leader, with its end of lower degree first.
  const auto edges = network.graph.map_reduce_edges<Pairs>([&](auto edge) {
    const Number source = edge.source().data();
    const Number target = edge.target().data();
    if (!is_hub[source] && !is_hub[target]) return no_pair;
    return degrees[source] < degrees[target] ? Pair{source, target} : Pair{target, source};
  });
  for (const auto [lower, higher] : edges.values) {
    if (degrees[lower] < degrees[higher]) is_hub[lower] = false;
  }
  std::vector<Pair> pushes;
  for (const auto [lower, higher] : edges.values) {
    if (degrees[lower] == 0 || !is_hub[higher]) continue;
    if (static_cast<double>(degrees[lower]) / degrees[higher] < options.push_ratio)
      pushes.push_back({lower, higher});
  }
  return {Rows(network.size(), pushes),
          static_cast<std::uint64_t>(std::count(is_hub.begin(), is_hub.end(), true))};
}

}  // namespace gasworks::community_steps

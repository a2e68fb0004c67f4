#pragma once

#include <atomic>
#include <limits>
#include <queue>

#include <gasworks/gasworks.hpp>

#include "support/graphs.hpp"

// Programs and answers that several engine tests share.
namespace gasworks::test {

inline constexpr double unreached = std::numeric_limits<double>::infinity();

/// While it is positive, each `apply` of Distances counts it down, and the one that reaches zero throws.
inline std::atomic<std::int64_t> applies_until_failure{0};

struct Distances {
  using VertexData = double;
  using Message = Min<double>;
  using Aggregate = Sum<std::uint64_t>;
  static constexpr bool weighted = true;

  double init(auto /*vertex*/) const { return unreached; }
  void start(auto vertex) const {
    if (vertex.id() == source) vertex.signal(0.0);
  }
  std::int64_t level(auto vertex) const { return static_cast<std::int64_t>(vertex.message().value / 2); }
  bool apply(auto vertex) const {
    if (applies_until_failure > 0 && applies_until_failure.fetch_sub(1) == 1)
      throw std::range_error("planned");
    if (vertex.message().value >= vertex.data()) return false;
    if (vertex.data() == unreached) vertex.aggregate() += 1;
    vertex.data() = vertex.message().value;
    return true;
  }
  void scatter(auto edge) const { edge.other().signal(edge.self().data() + edge.weight()); }
  void update(auto round) { reached += round.aggregate().value; }

  VertexId source = 0;
  std::uint64_t reached = 0;
};

inline std::map<VertexId, double> dijkstra(const PlainGraph& graph, VertexId source, bool weighted = true) {
  std::map<VertexId, double> distances;
  for (const auto& entry : graph.out) distances[entry.first] = unreached;
  std::priority_queue<std::pair<double, VertexId>> queue;
  for (queue.emplace(0, source); !queue.empty();) {
    const auto [negated, vertex] = queue.top();
    queue.pop();
    if (distances[vertex] != unreached) continue;
    distances[vertex] = -negated;
    for (const auto& [other, weight] : graph.out.at(vertex))
      queue.emplace(negated - (weighted ? weight : 1), other);
  }
  return distances;
}

/// A random graph around a vertex so heavy that threads share its list.
inline EdgeList edges_with_hub(unsigned seed) {
  EdgeList edges = random_edges(seed, 2000, 6000);
  for (VertexId leaf = 0; leaf < 9000; ++leaf)
    edges.push_back(leaf % 3 == 0 ? InputEdge{leaf, 3, 2} : InputEdge{3, leaf, 5});
  return edges;
}

}  // namespace gasworks::test

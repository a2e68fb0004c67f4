#include <gasworks/algorithms/sketch/reach.hpp>
#include <gasworks/run.hpp>

namespace gasworks {
namespace {

/// Marks what the first vertex reaches, and stops at the target.
struct Reach {
  using VertexData = std::uint8_t;
  using Aggregate = Sum<std::uint32_t>;
  static constexpr auto scatter_edges = Edges::out;

  VertexId target = 0;

  bool settled(auto vertex) const { return vertex.data() != 0; }
  bool apply(auto vertex) const {
    if (vertex.id() == target) vertex.aggregate() += 1;
    return std::exchange(vertex.data(), 1) == 0;
  }
  void scatter(auto edge) const { edge.other().signal(); }
  void update(auto round) const {
    if (round.aggregate().value != 0) round.stop();
  }
};

}  // namespace

Graph<> heavy_subgraph(const Sketch& sketch, std::uint64_t threshold, const Context& context,
                       const HeavyOptions& options, Placement placement) {
  // Every worker asks, so that a refusal ends them all alike.
  const std::vector<CountedEdge> edges = heavy_edges(sketch, threshold, context, options);
  std::vector<InputEdge> share;
  for (std::size_t index = context.rank(); index < edges.size(); index += context.workers()) {
    share.push_back({edges[index].source, edges[index].target, static_cast<double>(edges[index].count)});
  }
  return make_graph(share, {.directed = sketch.options().directed}, context, placement);
}

Reachability reachable(const Graph<>& graph, VertexId source, VertexId target, const RunOptions& options) {
  auto marked = graph_for<Reach>(graph);
  const VertexSet start = marked.select([&](auto vertex) { return vertex.id() == source; });
  const RunStatistics statistics = run(Reach{target}, marked, start, options);
  return {source == target || marked.find(target).value_or(0) != 0, statistics};
}

}  // namespace gasworks

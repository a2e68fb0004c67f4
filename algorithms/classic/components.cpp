// Most graphs have one giant component, and a search finds it faster than labels can. So this searches from a
// vertex of the largest degree, and propagates the smallest id only through what remains.
#include <bit>

#include <gasworks/algorithms/classic/common.hpp>

namespace gasworks {
namespace {

struct Flood {
  using VertexData = bool;  // reached
  static constexpr auto scatter_edges = Edges::all;

  VertexId source;

  void start(auto vertex) const {
    if (vertex.id() == source) vertex.signal();
  }
  bool settled(auto vertex) const { return vertex.data(); }
  bool apply(auto vertex) const { return !std::exchange(vertex.data(), true); }
  void scatter(auto edge) const {
    if (!edge.other().data()) edge.other().signal();
  }
};

struct SmallestLabel {
  using VertexData = VertexId;
  using Message = Min<VertexId>;
  static constexpr auto scatter_edges = Edges::all;

  void start(auto vertex) const { vertex.signal(vertex.id()); }
  /// Labels set out in random batches that double in size. A vertex then takes about log n of them, even on a
  /// path with sorted ids.
  std::int64_t level(auto vertex) const {
    return static_cast<std::int64_t>(std::bit_width(Random(vertex.message().value)()));
  }
  bool apply(auto vertex) const {
    if (vertex.message().value >= vertex.data()) return false;
    vertex.data() = vertex.message().value;
    return true;
  }
  void scatter(auto edge) const {
    const VertexId label = edge.self().data();
    if (label < std::min(edge.other().data(), edge.other().id())) edge.other().signal(label);
  }
};

constexpr VertexId no_label = std::numeric_limits<VertexId>::max();

}  // namespace

ComponentsResult components(const Graph<>& graph, const RunOptions& run_options) {
  const classic_steps::Timer timer;
  auto flooded = classic_steps::as_built<bool>(graph);
  const auto hub =
      flooded.map_reduce_vertices<Min<VertexId>>([largest = graph.info().largest_degree](auto vertex) {
        return vertex.degree() == largest ? vertex.id() : no_label;
      });
  RunStatistics statistics = run(Flood{hub.value}, flooded, run_options);
  const auto smallest = flooded.map_reduce_vertices<Min<VertexId>>(
      [](auto vertex) { return vertex.data() ? vertex.id() : no_label; });

  ComponentsResult result{flooded.map_vertices([&](auto vertex) {
    return vertex.data() ? smallest.value : vertex.degree() == 0 ? vertex.id() : no_label;
  })};
  const VertexSet rest = flooded.select([](auto vertex) { return !vertex.data() && vertex.degree() != 0; });
  if (rest.size() != 0) statistics += run(SmallestLabel{}, result.graph, rest, run_options);
  timer.stop(statistics);

  result.statistics = statistics;
  result.components = result.graph
                          .map_reduce_vertices<Sum<std::uint64_t>>(
                              [](auto vertex) { return vertex.data() == vertex.id() ? 1U : 0U; })
                          .value;
  return result;
}

}  // namespace gasworks

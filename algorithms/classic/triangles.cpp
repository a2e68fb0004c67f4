// Triangles and clustering coefficients both follow from the count of arcs among each vertex's neighbours.
#include <gasworks/algorithms/classic/common.hpp>

namespace gasworks {
namespace {

/// Finds each triangle once, at its vertex of lowest degree, and tallies it on that vertex's two edges, which
/// lie side by side in memory. The edges then pass their tallies to their ends. A triangle is two arcs.
struct CountArcs {
  using VertexData = std::uint64_t;
  using EdgeData = std::uint32_t;
  using Message = Sum<std::uint64_t>;
  using EdgeMessage = Sum<std::uint32_t>;
  static constexpr auto triangles = Triangles::owned;
  static constexpr auto split_hook = SplitHook::scatter;
  static constexpr auto scatter_edges = Edges::oriented;
  static constexpr VertexData unvisited = std::numeric_limits<VertexData>::max();

  VertexData init(auto /*vertex*/) const { return unvisited; }
  bool apply(auto vertex) const {
    const bool first_visit = vertex.data() == unvisited;
    vertex.data() = (first_visit ? 0 : vertex.data()) + vertex.message().value;
    return first_visit && vertex.degree() >= 2;
  }
  void scatter(auto edge) const {
    const auto corners = edge.owned_triangles();
    if (corners.empty()) return;
    edge.signal(static_cast<std::uint32_t>(corners.size()));
    for (const auto corner : corners) corner.near().signal(1U);
  }
  void apply_edge(auto edge) const { edge.data() = edge.message().value; }
  void scatter_edge(auto edge) const {
    edge.source().signal(std::uint64_t{edge.data()});
    edge.target().signal(std::uint64_t{edge.data()} * 2);
  }
};

/// For the undirected form of a directed graph, where an edge stands for one arc or two.
struct CountDirectedArcs {
  using VertexData = std::uint64_t;
  using EdgeData = std::uint8_t;
  using Gather = Sum<std::uint64_t>;
  static constexpr auto triangles = Triangles::all;
  static constexpr auto split_hook = SplitHook::gather;

  EdgeData init_edge(auto edge) const { return static_cast<EdgeData>(edge.weight()); }
  Gather gather(auto edge) const {
    std::uint64_t arcs = 0;
    for (const auto corner : edge.common_neighbours()) arcs += corner.far().data();
    return arcs;
  }
  void apply(auto vertex, Gather from_both_ends) const { vertex.data() = from_both_ends.value / 2; }
};

/// Runs the program, and gives each vertex `convert(arcs, degree)`.
template <class Result, class Program, class Convert>
Result from_arcs(const Graph<>& graph, const RunOptions& run_options, const Convert& convert) {
  const classic_steps::Timer timer;
  auto arcs = graph_for<Program>(classic_steps::as_undirected(graph));
  const RunStatistics statistics = run(Program{}, arcs, run_options);
  Result result{arcs.map_edges([](auto /*edge*/) { return None{}; }).map_vertices([&](auto vertex) {
    return convert(vertex.data(), vertex.degree());
  })};
  timer.stop(result.statistics = statistics);
  return result;
}

}  // namespace

TrianglesResult triangles(const Graph<>& graph, const RunOptions& run_options) {
  auto result = from_arcs<TrianglesResult, CountArcs>(
      graph, run_options, [](std::uint64_t arcs, std::uint32_t /*degree*/) { return arcs / 2; });
  result.triangles = result.graph.map_reduce_vertices<Sum<std::uint64_t>>(classic_steps::data_of).value / 3;
  return result;
}

LccResult lcc(const Graph<>& graph, const RunOptions& run_options) {
  const auto coefficient = [](std::uint64_t arcs, double degree) {
    return arcs == 0 ? 0 : static_cast<double>(arcs) / (degree * (degree - 1));
  };
  LccResult result = graph.info().directed
                         ? from_arcs<LccResult, CountDirectedArcs>(graph, run_options, coefficient)
                         : from_arcs<LccResult, CountArcs>(graph, run_options, coefficient);
  result.mean = result.graph.map_reduce_vertices<Sum<double>>(classic_steps::data_of).value /
                std::max(static_cast<double>(graph.info().vertices), 1.0);
  return result;
}

}  // namespace gasworks

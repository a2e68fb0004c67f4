// GASTruss (Wang, Zhou and Zhang, 2018). The paper raises k after one pass, but removals cascade. Here an
// edge waits at the level of its support, and the engine raises the level only once a pass has removed
// nothing.
#include <vector>

#include <gasworks/algorithms/truss/methods.hpp>
#include <gasworks/gasworks.hpp>
#include <gasworks/graph.hpp>

namespace gasworks::truss_methods {
namespace {

struct GasTruss {
  struct VertexData {
    std::vector<VertexId> neighbours;
    std::uint64_t updated_in = 0;
    void serialize(auto& archive) { archive(neighbours, updated_in); }
  };
  using EdgeData = std::uint32_t;  // the truss number
  using Gather = Append<VertexId>;
  using EdgeMessage = Min<std::uint32_t>;  // the newest support, as supports only fall
  static constexpr bool removes = true;
  static constexpr auto sync_only = "GASTruss must finish one k before the next";

  VertexId gather(auto edge) const { return edge.other().id(); }
  void apply(auto vertex, const Gather& live) const {
    vertex.data().neighbours = live.values;
    vertex.data().updated_in = vertex.superstep();
  }
  void scatter(auto edge) const {
    const VertexData& own = edge.self().data();
    const VertexData& other = edge.other().data();
    if (own.updated_in == other.updated_in && !edge.outgoing()) return;  // the other end counts
    edge.signal(static_cast<std::uint32_t>(count_common(own.neighbours, other.neighbours)));
  }

  std::uint32_t edge_level(auto edge) const { return edge.message().value; }
  void apply_edge(auto edge) const {
    edge.data() = static_cast<std::uint32_t>(edge.level()) + 2;
    edge.remove();
  }
  void scatter_edge(auto edge) const {
    edge.source().signal();
    edge.target().signal();
  }
};

}  // namespace

void gastruss(TrussResult& result, const RunOptions& options) {
  auto graph = graph_for<GasTruss>(result.graph);
  const RunStatistics statistics = run(GasTruss{}, graph, options);
  result.statistics += statistics;
  result.rounds = statistics.supersteps / 2;  // a pass is one superstep of vertices, and one of edges
  graph.restore();
  result.graph = graph.map_vertices([](auto /*vertex*/) { return None{}; });
}

}  // namespace gasworks::truss_methods

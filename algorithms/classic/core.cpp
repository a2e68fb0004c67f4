// Core numbers: by peeling where there are supersteps, and else by h-indexes, which need no order.
#include <gasworks/algorithms/classic/common.hpp>

namespace gasworks {
namespace {

/// Takes the vertices level by level, those with the fewest remaining neighbours first. Each runs once.
struct PeelVertices {
  using VertexData = std::uint32_t;
  using Message = Sum<std::uint32_t>;  // neighbours lost
  static constexpr auto sync_only = "peeling must finish a level before the next";
  static constexpr std::uint32_t remaining = std::numeric_limits<std::uint32_t>::max();

  VertexData init(auto /*vertex*/) const { return remaining; }
  std::uint32_t level(auto vertex) const { return vertex.degree() - vertex.message().value; }
  bool apply(auto vertex) const {
    vertex.data() = static_cast<std::uint32_t>(vertex.level());
    return vertex.message().value < vertex.degree();
  }
  void scatter(auto edge) const {
    if (edge.other().data() == remaining) edge.other().signal(1U);
  }
};

/// Each vertex lowers a bound, at first its degree, to the largest h such that h neighbours have a bound of
/// at least h (Montresor, De Pellegrini and Miorandi).
struct LowerCoreBounds {
  using VertexData = std::uint32_t;
  using Gather = Append<std::uint32_t>;

  VertexData init(auto vertex) const { return vertex.degree(); }
  std::uint32_t level(auto vertex) const { return vertex.data(); }
  std::uint32_t gather(auto edge) const { return edge.other().data(); }
  bool apply(auto vertex, const Gather& rising) const {
    std::uint32_t bound = vertex.data();
    while (bound > 0 && rising.values[rising.values.size() - bound] < bound) --bound;
    return std::exchange(vertex.data(), bound) != bound;
  }
  void scatter(auto edge) const {
    if (edge.other().data() > edge.self().data()) edge.other().signal();
  }
};

}  // namespace

CoreResult core(const Graph<>& graph, const RunOptions& run_options) {
  const classic_steps::Timer timer;
  CoreResult result{classic_steps::as_undirected(graph).with_data<std::uint32_t>()};
  result.statistics = run_options.engine == Engine::sync ? run(PeelVertices{}, result.graph, run_options)
                                                         : run(LowerCoreBounds{}, result.graph, run_options);
  timer.stop(result.statistics);
  if (!result.statistics.converged) {
    result.graph.transform_vertices(
        [](auto vertex) { vertex.data() = std::min(vertex.data(), vertex.degree()); });
  }
  result.largest_core = result.graph.map_reduce_vertices<Max<std::uint32_t>>(classic_steps::data_of).value;
  return result;
}

}  // namespace gasworks

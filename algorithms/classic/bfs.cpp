// Breadth-first search. In a superstep all signals carry the same depth, so the engine may let unreached
// vertices look for a parent when the frontier is large (Beamer, Asanovic and Patterson). Without supersteps,
// a depth that came too early is corrected.
#include <gasworks/algorithms/classic/common.hpp>

namespace gasworks {
namespace {

struct Bfs {
  using VertexData = std::uint32_t;
  using Message = Min<std::uint32_t>;
  static constexpr bool first_signal_suffices = true;

  VertexId source;

  VertexData init(auto /*vertex*/) const { return BfsResult::unreachable; }
  void start(auto vertex) const {
    if (vertex.id() == source) vertex.signal(0U);
  }
  bool settled(auto vertex) const { return vertex.data() != BfsResult::unreachable; }
  bool apply(auto vertex) const {
    if (vertex.message().value >= vertex.data()) return false;
    vertex.data() = vertex.message().value;
    return true;
  }
  void scatter(auto edge) const {
    const std::uint32_t depth = edge.self().data() + 1;
    if (depth < edge.other().data()) edge.other().signal(depth);
  }
};

}  // namespace

BfsResult bfs(const Graph<>& graph, VertexId source, const RunOptions& run_options) {
  classic_steps::require_source(graph, source);
  BfsResult result{classic_steps::as_built<std::uint32_t>(graph)};
  result.statistics = run(Bfs{source}, result.graph, run_options);
  classic_steps::measure_reach(result);
  return result;
}

}  // namespace gasworks

// Removes the edges level by level, those with the fewest remaining triangles first. An edge that goes at
// level s is in the (s + 2)-truss and no higher one. Each triangle is touched once, and none is stored.
#include <gasworks/algorithms/truss/methods.hpp>
#include <gasworks/gasworks.hpp>

namespace gasworks::truss_methods {
namespace {

struct Peel {
  using EdgeData = std::uint32_t;          // the support, and in the end the truss number
  using EdgeMessage = Sum<std::uint32_t>;  // triangles lost
  static constexpr auto triangles = Triangles::all;
  static constexpr auto split_hook = SplitHook::scatter_edge;
  static constexpr bool removes = true;
  static constexpr auto sync_only = "peeling must finish a level before the next; --method h-index need not";

  std::uint32_t edge_level(auto edge) const { return edge.data() - edge.message().value; }
  bool apply_edge(auto edge) const {
    const bool has_triangles = edge.data() > edge.message().value;
    edge.data() = static_cast<std::uint32_t>(edge.level()) + 2;
    edge.remove();
    return has_triangles;
  }
  void scatter_edge(auto edge) const { edge.broken_triangles().signal(1U); }
};

}  // namespace

RunStatistics peel(TrussGraph& graph, const RunOptions& options) {
  const RunStatistics statistics = run(Peel{}, graph, options);
  graph.restore();
  return statistics;
}

}  // namespace gasworks::truss_methods

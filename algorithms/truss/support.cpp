// Finds each triangle once, from the edge that owns it, and tells the other two.
#include <gasworks/algorithms/truss/support.hpp>
#include <gasworks/gasworks.hpp>

namespace gasworks {
namespace {

struct CountSupport {
  using EdgeData = std::uint32_t;
  using EdgeMessage = Sum<std::uint32_t>;
  static constexpr auto triangles = Triangles::owned;
  static constexpr auto split_hook = SplitHook::scatter;
  static constexpr auto scatter_edges = Edges::oriented;

  EdgeData init_edge(auto /*edge*/) const { return 0; }
  bool apply(auto vertex) const { return vertex.degree() >= 2; }
  void scatter(auto edge) const {
    const auto corners = edge.owned_triangles();
    if (corners.empty()) return;
    edge.signal(static_cast<std::uint32_t>(corners.size()));
    corners.signal(1U);
  }
  void apply_edge(auto edge) const { edge.data() += edge.message().value; }
};

}  // namespace

RunStatistics count_support(Graph<None, std::uint32_t>& graph, const RunOptions& options) {
  return run(CountSupport{}, graph, options);
}

}  // namespace gasworks

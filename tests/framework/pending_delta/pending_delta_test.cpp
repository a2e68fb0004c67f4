#include <gasworks/gasworks.hpp>

#include "support/catch.hpp"

namespace gasworks {
namespace {

/// Vertex 0 posts each neighbour's id to it, and each keeps the level at which it ran.
struct WaitForDelta {
  using VertexData = std::int64_t;
  using Gather = Sum<std::int64_t>;
  static constexpr bool cache_gather = true;
  static constexpr auto sync_only = "it reads the level";

  void start(auto vertex) const {
    if (vertex.id() == 0) vertex.signal();
  }
  std::int64_t level(auto vertex) const { return vertex.delta().value; }
  Gather gather(auto /*edge*/) const { return 100; }
  void apply(auto vertex, Gather /*total*/) const { vertex.data() = vertex.level(); }
  void scatter(auto edge) const { edge.other().post_delta(static_cast<std::int64_t>(edge.other().id())); }
};

TEST_CASE("a level sees the pending delta, without the cached total") {
  auto graph = graph_for<WaitForDelta>(make_graph({{0, 5}, {0, 2}, {0, 9}}, {.directed = true}));
  CHECK(run(WaitForDelta{}, graph).supersteps == 4);
  for (const auto& row : graph.vertices()) CHECK(row.data == static_cast<std::int64_t>(row.id));
}

}  // namespace
}  // namespace gasworks

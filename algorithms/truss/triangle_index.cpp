// The triangle-vertex method: record each edge's third corners once, then remove edges in rounds. A removed
// edge's corners name the other two edges of each triangle, so no intersection is repeated.
#include <algorithm>
#include <chrono>
#include <limits>

#include <gasworks/algorithms/truss/methods.hpp>
#include <gasworks/gasworks.hpp>
#include <gasworks/graph.hpp>

namespace gasworks::truss_methods {
namespace {

struct PeelByIndex {
  using EdgeData = std::uint32_t;          // the support, and in the end the truss number
  using EdgeMessage = Sum<std::uint32_t>;  // triangles lost
  static constexpr auto triangles = Triangles::owned;
  static constexpr bool removes = true;
  static constexpr auto sync_only = "the triangle index removes edges in rounds";

  const TriangleIndex* index;
  /// For one k, levels k - 3 and k - 2 stand for all below and all above.
  std::int64_t lowest = 0;
  std::int64_t highest = std::numeric_limits<std::int64_t>::max();

  std::int64_t edge_level(auto edge) const {
    return std::clamp<std::int64_t>(edge.data() - edge.message().value, lowest, highest);
  }
  bool apply_edge(auto edge) const {
    const bool has_triangles = edge.data() > edge.message().value;
    edge.data() = static_cast<std::uint32_t>(edge.level() + 2);
    edge.remove();
    return has_triangles && edge.level() < highest;
  }
  void scatter_edge(auto edge) const { edge.broken_triangles(*index).signal(1U); }
};

}  // namespace

void triangle_index(TrussResult& result, const TrussOptions& options, const RunOptions& run_options) {
  const auto announce = [&](std::uint64_t bytes) {
    if (!run_options.on_notice || result.graph.context().rank() != 0) return;
    run_options.on_notice("the triangle index needs " + describe_bytes(bytes));
  };
  const auto start = std::chrono::steady_clock::now();
  const TriangleIndex index(result.graph, {options.memory_limit, announce});
  result.statistics.prepare_seconds +=
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  result.index_bytes = index.bytes();

  const std::int64_t k = result.only_k = options.only_k;
  const RunStatistics statistics =
      run(k == 0 ? PeelByIndex{&index} : PeelByIndex{&index, k - 3, k - 2}, result.graph, run_options);
  result.statistics += statistics;
  result.graph.restore();
  // The superstep that marks the edges of the one k-truss is no round of removal.
  const bool marked =
      k != 0 && statistics.converged &&
      result.graph.map_reduce_edges<Max<std::uint32_t>>([](auto edge) { return edge.data(); }).value == k;
  result.rounds = statistics.supersteps - (marked ? 1 : 0);
}

}  // namespace gasworks::truss_methods

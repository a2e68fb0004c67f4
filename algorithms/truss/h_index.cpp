// Each edge keeps an upper bound on its truss number, less 2, and lowers it to the h-index of its triangles,
// where a triangle is worth the lower bound of its other two edges. Bounds only fall, so any order gives the
// same answer.
#include <algorithm>

#include <gasworks/algorithms/truss/methods.hpp>
#include <gasworks/gasworks.hpp>

namespace gasworks::truss_methods {
namespace {

struct HIndex {
  using EdgeData = std::uint32_t;
  static constexpr auto triangles = Triangles::all;

  void start_edge(auto edge) const {
    if (edge.data() > 0) edge.signal();
  }
  std::uint32_t gather_edge(auto edge) const {
    const auto corners = edge.common_neighbours();
    const auto holds = [&](std::uint32_t bound) {
      std::uint32_t worthy = 0;
      for (const auto corner : corners)
        worthy += std::min(corner.near().data(), corner.far().data()) >= bound ? 1 : 0;
      return worthy >= bound;
    };
    if (holds(edge.data())) return edge.data();
    std::uint32_t low = 0;
    for (std::uint32_t high = edge.data(); high - low > 1;) {
      const std::uint32_t middle = low + (high - low) / 2;
      (holds(middle) ? low : high) = middle;
    }
    return low;
  }
  bool apply_edge(auto edge, std::uint32_t bound) const { return std::exchange(edge.data(), bound) != bound; }
  void scatter_edge(auto edge) const {
    for (const auto corner : edge.common_neighbours()) {
      if (corner.near().data() > edge.data()) corner.near().signal();
      if (corner.far().data() > edge.data()) corner.far().signal();
    }
  }
  double edge_error(auto edge, std::uint32_t last) const { return edge.data() - last; }
};

}  // namespace

RunStatistics h_index(TrussGraph& graph, const RunOptions& options) {
  const RunStatistics statistics = run(HIndex{}, graph, options);
  graph.transform_edges([](auto edge) { edge.data() += 2; });
  return statistics;
}

}  // namespace gasworks::truss_methods

// Greedy colouring: a vertex takes the smallest colour that no neighbour has. Under edge consistency
// neighbours never run together, and that is all. Otherwise two may take the same colour at once, and would
// go on doing so in lock-step; so the one with the smaller id keeps it, and the other counts a clash.
#include <bit>

#include <gasworks/algorithms/classic/common.hpp>

namespace gasworks {
namespace {

struct GreedyColor {
  using VertexData = std::uint32_t;
  using Gather = Append<std::uint32_t>;
  using Aggregate = Sum<std::uint64_t>;
  static constexpr auto gather_edges = Edges::all;
  static constexpr auto scatter_edges = Edges::all;
  static constexpr std::uint32_t blank = std::numeric_limits<std::uint32_t>::max();

  std::uint64_t clashes = 0;

  VertexData init(auto /*vertex*/) const { return blank; }
  /// High degrees go first. Those near d are spread over about d levels, so that few neighbours share one.
  std::int64_t level(auto vertex) const {
    const std::uint64_t levels = std::bit_floor(vertex.degree());
    return -static_cast<std::int64_t>(levels + Random(vertex.id()).below(levels));
  }
  std::uint32_t gather(auto edge) const {
    const std::uint32_t theirs = edge.other().data();
    return theirs == edge.self().data() && edge.self().id() < edge.other().id() ? blank : theirs;
  }
  void apply(auto vertex, const Gather& taken) const {
    if (vertex.data() != blank) {
      if (!std::binary_search(taken.values.begin(), taken.values.end(), vertex.data())) return;
      vertex.aggregate() += 1U;
    }
    std::uint32_t free = 0;
    for (const std::uint32_t theirs : taken.values) free += theirs == free ? 1 : 0;
    vertex.data() = free;
  }
  void scatter(auto edge) const {
    if (edge.other().data() == edge.self().data()) edge.other().signal();
  }
  void update(auto round) { clashes += round.aggregate().value; }
};

}  // namespace

ColorResult color(const Graph<>& graph, const RunOptions& run_options) {
  ColorResult result{classic_steps::as_built<std::uint32_t>(graph)};
  GreedyColor program;
  result.statistics = run(program, result.graph, run_options);
  result.clashes = program.clashes;
  // A run that stopped at a limit leaves blanks, and those wrap to 0.
  result.colors =
      result.graph.map_reduce_vertices<Max<std::uint32_t>>([](auto vertex) { return vertex.data() + 1; })
          .value;
  return result;
}

}  // namespace gasworks

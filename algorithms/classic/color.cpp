// Greedy colouring: a vertex takes the smallest colour that no neighbour has. Under edge consistency
// neighbours never run together, and that is all. Otherwise two may take the same colour at once, and would
// go on doing so in lock-step; so the one with the smaller id keeps it, and the other counts a clash.
#include <bit>

#include <gasworks/algorithms/classic/common.hpp>

namespace gasworks {
namespace {

constexpr std::uint32_t blank = std::numeric_limits<std::uint32_t>::max();

/// Most colours are small, and those need neither memory nor sorting.
struct TakenColors {
  TakenColors& operator+=(std::uint32_t color) {
    if (color >= 64 && color != blank) large += color;
    small |= color < 64 ? std::uint64_t{1} << color : 0;
    return *this;
  }
  TakenColors& operator+=(const TakenColors& other) {
    small |= other.small;
    large += other.large;
    return *this;
  }
  void finish() { large.finish(); }
  void serialize(auto& archive) { archive(small, large); }

  bool contains(std::uint32_t color) const {
    return color < 64 ? ((small >> color) & 1U) != 0
                      : std::binary_search(large.values.begin(), large.values.end(), color);
  }
  std::uint32_t first_free() const {
    auto color = static_cast<std::uint32_t>(std::countr_one(small));
    for (const std::uint32_t taken : large.values) color += taken == color ? 1 : 0;
    return color;
  }

  std::uint64_t small = 0;
  Append<std::uint32_t> large;
};

struct GreedyColor {
  using VertexData = std::uint32_t;
  using Gather = TakenColors;
  using Aggregate = Sum<std::uint64_t>;
  static constexpr auto gather_edges = Edges::all;
  static constexpr auto scatter_edges = Edges::all;

  std::uint64_t clashes = 0;

  VertexData init(auto /*vertex*/) const { return blank; }
  /// High degrees go first. Those near d are spread over about d levels, so that few neighbours share one.
  std::int64_t level(auto vertex) const {
    const std::uint64_t levels = std::bit_floor(vertex.degree());
    return -static_cast<std::int64_t>(levels + Random(vertex.id()).below(levels));
  }
  std::uint32_t gather(auto edge) const {
    const std::uint32_t theirs = edge.other().data();
    const bool clash = edge.self().data() != blank && edge.self().data() == theirs;
    return clash && edge.self().id() < edge.other().id() ? blank : theirs;
  }
  void apply(auto vertex, const Gather& taken) const {
    if (vertex.data() != blank) {
      if (!taken.contains(vertex.data())) return;
      vertex.aggregate() += 1U;
    }
    vertex.data() = taken.first_free();
  }
  void scatter(auto edge) const {
    if (edge.other().data() == edge.self().data()) edge.other().signal();
  }
  /// The edges that are not yet properly coloured.
  double edge_error(auto edge, None /*last*/) const {
    const std::uint32_t source = edge.source().data();
    const std::uint32_t target = edge.target().data();
    return source == target || source == blank || target == blank ? 1 : 0;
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

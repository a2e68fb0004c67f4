// PageRank, in a fixed count of rounds or to a tolerance. Both give ranks that add up to 1.
#include <gasworks/algorithms/classic/common.hpp>

namespace gasworks {
namespace {

/// The power method, as LDBC Graphalytics defines it.
struct RankInRounds {
  using VertexData = double;
  using Gather = Sum<double>;
  using Aggregate = Sum<double>;  // the rank of the sinks
  static constexpr auto sync_only = "--iterations counts rounds; --tolerance works under every engine";

  double damping;
  std::uint64_t rounds;
  double even_share;
  double base = 0;

  double init(auto vertex) const {
    if (vertex.out_degree() == 0) vertex.aggregate() += even_share;
    return even_share;
  }
  Gather gather(auto edge) const { return edge.other().data() / edge.other().out_degree(); }
  void apply(auto vertex, Gather sum) const {
    vertex.data() = base + damping * sum.value;
    if (vertex.out_degree() == 0) vertex.aggregate() += vertex.data();
  }
  void update(auto round) {
    if (round.supersteps() == rounds) return round.stop();
    base = (1 - damping + damping * round.aggregate().value) * even_share;
    round.signal_all();
  }
  double error(auto vertex, double last) const { return std::abs(vertex.data() - last); }
};

/// Solves x = jump + damping * (the shares of x that come in). Sinks spread their rank as evenly as the jumps
/// do, so they only scale the answer, and any positive `jump` gives the same one. If no equation is off by
/// more than e times `jump`, no x is off by more than e times itself.
struct RankToTolerance {
  struct VertexData {
    double rank;
    double change_per_edge;
  };
  using Gather = Sum<double>;
  struct Aggregate {
    Aggregate& operator+=(const Aggregate& other) {
      leaving += other.leaving;
      moves += other.moves;
      return *this;
    }
    double leaving = 0;
    double moves = 0;
  };
  static constexpr bool cache_gather = true;
  /// A smaller relative change may be rounding, which could circle for ever.
  static constexpr double noise = 0x1p-48;

  double damping;
  double slack;
  double vertices;
  double jump = 1;
  /// The rank that no edge passes on.
  double leaving = 0;
  double largest_correction = 1 / noise;

  double leaving_share(auto vertex) const { return vertex.out_degree() == 0 ? 1 : 1 - damping; }
  VertexData init(auto vertex) const {
    vertex.aggregate() += Aggregate{leaving_share(vertex) / (1 - damping), 1};
    return {1 / (1 - damping), 0};
  }
  double priority(auto vertex) const { return std::abs(vertex.delta().value) / (vertex.out_degree() + 1); }
  Gather gather(auto edge) const { return edge.other().data().rank / edge.other().out_degree(); }
  bool apply(auto vertex, Gather sum) const {
    const double rank = jump + damping * sum.value;
    const double change = rank - vertex.data().rank;
    if (std::abs(change) <= std::max(slack * jump, noise * rank)) return false;
    vertex.data() = {rank, change / std::max(vertex.out_degree(), 1U)};
    vertex.aggregate() += Aggregate{change * leaving_share(vertex), 1};
    return true;
  }
  /// Without supersteps the total rank drifts, and of all errors that is the slowest to fade. A jump that
  /// brings back just what leaves removes it. The corrections must shrink, so that they end.
  void update(auto round) {
    leaving += round.aggregate().leaving;
    const double correction = std::abs(leaving / vertices / jump - 1);
    // A correction wakes every vertex, which pays only while most are awake anyway.
    if (round.idle() || round.aggregate().moves < vertices / 2) return;
    if (correction <= slack || correction > largest_correction) return;
    largest_correction = 0.9 * correction;
    jump = leaving / vertices;
    round.signal_all();
  }
  void scatter(auto edge) const { edge.other().post_delta(edge.self().data().change_per_edge); }
  double error(auto vertex, const VertexData& last) const {
    return std::abs(vertex.data().rank - last.rank) * (1 - damping) / vertices;
  }
};

PageRankResult rank_in_rounds(const Graph<>& graph, const PageRankOptions& options,
                              const RunOptions& run_options) {
  PageRankResult result{classic_steps::as_built<double>(graph)};
  const double even_share = 1 / std::max(static_cast<double>(graph.info().vertices), 1.0);
  const std::uint64_t rounds = graph.info().vertices == 0 ? 0 : *options.iterations;
  result.statistics = run(RankInRounds{options.damping, rounds, even_share}, result.graph, run_options);
  return result;
}

PageRankResult rank_to_tolerance(const Graph<>& graph, const PageRankOptions& options,
                                 const RunOptions& run_options) {
  const classic_steps::Timer timer;
  auto ranks = classic_steps::as_built<RankToTolerance::VertexData>(graph);
  // A rank and the total may err in opposite directions.
  const double slack = options.tolerance / (2 + options.tolerance);
  const double vertices = std::max(static_cast<double>(graph.info().vertices), 1.0);
  RunStatistics statistics = run(RankToTolerance{options.damping, slack, vertices}, ranks, run_options);
  const double total =
      ranks.map_reduce_vertices<Sum<double>>([](auto vertex) { return vertex.data().rank; }).value;
  Graph<double> scaled = ranks.map_vertices([&](auto vertex) { return vertex.data().rank / total; });
  timer.stop(statistics);
  return {std::move(scaled), statistics};
}

}  // namespace

void classic_steps::require_sound(const PageRankOptions& options) {
  if (!(options.damping >= 0 && options.damping < 1))
    throw UsageError("the damping must be at least 0 and below 1");
  if (!options.iterations && !(options.tolerance > 0 && std::isfinite(options.tolerance)))
    throw UsageError("the tolerance must be a positive number");
}

PageRankResult pagerank(const Graph<>& graph, const PageRankOptions& options, const RunOptions& run_options) {
  classic_steps::require_sound(options);
  if (options.iterations) return rank_in_rounds(graph, options, run_options);
  return rank_to_tolerance(graph, options, run_options);
}

}  // namespace gasworks

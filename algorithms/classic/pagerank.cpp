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

/// Solves x = 1 + damping * (the shares of x that come in). Sinks spread their rank as evenly as the jumps
/// do, so they only scale the answer, and need no global sum. If no equation is off by more than e, no x is
/// off by more than e times itself.
struct RankToTolerance {
  struct VertexData {
    double rank;
    double change_per_edge;
  };
  using Gather = Sum<double>;
  static constexpr bool cache_gather = true;
  /// A smaller relative change may be rounding, which could circle for ever.
  static constexpr double noise = 0x1p-48;

  double damping;
  double slack;

  VertexData init(auto /*vertex*/) const { return {1 / (1 - damping), 0}; }
  double priority(auto vertex) const { return std::abs(vertex.delta().value) / (vertex.out_degree() + 1); }
  Gather gather(auto edge) const { return edge.other().data().rank / edge.other().out_degree(); }
  bool apply(auto vertex, Gather sum) const {
    const double rank = 1 + damping * sum.value;
    const double change = rank - vertex.data().rank;
    if (std::abs(change) <= std::max(slack, noise * rank)) return false;
    vertex.data() = {rank, change / std::max(vertex.out_degree(), 1U)};
    return true;
  }
  void scatter(auto edge) const { edge.other().post_delta(edge.self().data().change_per_edge); }
  double error(auto vertex, const VertexData& last) const {
    return std::abs(vertex.data().rank - last.rank) * (1 - damping) /
           static_cast<double>(vertex.graph().vertices);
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
  RunStatistics statistics = run(RankToTolerance{options.damping, slack}, ranks, run_options);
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

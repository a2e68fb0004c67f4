// Shortest paths by delta-stepping (Meyer and Sanders): vertices run in buckets of distance, so that few run
// twice. Distances only fall, so any order gives the same answer.
#include <gasworks/algorithms/classic/common.hpp>

namespace gasworks {
namespace {

struct ShortestPaths {
  using VertexData = double;
  using Message = Min<double>;
  static constexpr bool weighted = true;

  VertexId source;
  double buckets_per_unit;

  double init(auto /*vertex*/) const { return SsspResult::unreachable; }
  void start(auto vertex) const {
    if (vertex.id() == source) vertex.signal(0.0);
  }
  std::int64_t level(auto vertex) const {
    return static_cast<std::int64_t>(std::min(1e18, vertex.message().value * buckets_per_unit));
  }
  bool apply(auto vertex) const {
    if (vertex.message().value >= vertex.data()) return false;
    vertex.data() = vertex.message().value;
    return true;
  }
  void scatter(auto edge) const {
    const double distance = edge.self().data() + edge.weight();
    if (distance < edge.other().data()) edge.other().signal(distance);
  }
  /// From 0 for the final distance to 1 for none yet.
  double error(auto vertex, double last) const {
    return vertex.data() == last ? 0 : 1 - last / vertex.data();
  }
};

struct WeightFigures {
  WeightFigures& operator+=(const WeightFigures& other) {
    sum += other.sum;
    least = std::min(least, other.least);
    return *this;
  }
  double sum = 0;
  double least = 0;
};

/// A bucket should hold few of a vertex's edges. An edge more likely leads to a vertex of high degree, so
/// degrees are averaged over the edges.
double choose_delta(const Graph<>& graph, double mean_weight) {
  const auto squares = graph.map_reduce_vertices<Sum<double>>(
      [](auto vertex) { return static_cast<double>(vertex.in_degree()) * vertex.out_degree(); });
  const auto arcs = static_cast<double>(graph.info().edges * (graph.info().directed ? 1 : 2));
  return 8 * mean_weight * (arcs + 1) / (squares.value + 1);
}

}  // namespace

double classic_steps::mean_weight(const Graph<>& graph) {
  const auto weights = graph.map_reduce_edges<WeightFigures>(
      [](auto edge) { return WeightFigures{edge.weight(), edge.weight()}; });
  if (weights.least < 0) {
    using Ends = std::pair<VertexId, VertexId>;
    const auto negative = graph.map_reduce_edges<Append<Ends>>([](auto edge) {
      return edge.weight() < 0 ? Append<Ends>({edge.source().id(), edge.target().id()}) : Append<Ends>();
    });
    throw Error("shortest paths need weights of at least 0, but that of the edge " +
                std::to_string(negative.values[0].first) + " " + std::to_string(negative.values[0].second) +
                " is negative");
  }
  if (!std::isfinite(weights.sum)) throw Error("the weights are so large that a distance could overflow");
  return weights.sum > 0 ? weights.sum / static_cast<double>(graph.info().edges) : 1;
}

SsspResult sssp(const Graph<>& graph, VertexId source, const SsspOptions& options,
                const RunOptions& run_options) {
  if (!(options.delta >= 0)) throw UsageError("delta must not be negative");
  classic_steps::require_source(graph, source);
  const classic_steps::Timer timer;
  const double mean = classic_steps::mean_weight(graph);
  const double delta = options.delta > 0 ? options.delta : choose_delta(graph, mean);
  const double checking_seconds = timer.seconds();

  SsspResult result{classic_steps::as_built<double>(graph)};
  result.statistics = run(ShortestPaths{source, 1 / delta}, result.graph, run_options);
  result.statistics.prepare_seconds += checking_seconds;
  classic_steps::measure_reach(result);
  return result;
}

}  // namespace gasworks

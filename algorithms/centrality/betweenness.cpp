// Brandes's algorithm. The shortest paths from one source form an acyclic graph. The count of paths flows
// down it, and then each vertex's dependency flows back up. A vertex passes its sum on once it has heard from
// all that flow into it, so each edge carries one message each way, under any engine.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>
#include <vector>

#include <gasworks/algorithms/centrality/betweenness.hpp>
#include <gasworks/run.hpp>

namespace gasworks {
namespace {

/// A run for one source is often too short to report its own progress.
constexpr double progress_seconds = 0.1;

struct PathNode {
  /// From the sources so far. All else is about the present one.
  double betweenness = 0;
  /// Infinite where there is no path.
  double distance = INFINITY;
  double paths = 0;
  /// What has flowed in, and from how many neighbours more is to come.
  double sum = 0;
  std::int64_t awaited = 0;
  bool counted = false;
  bool done = false;

  /// After the flow back: how much of the paths from the source to all others pass through this vertex.
  double dependency() const { return distance > 0 ? paths * sum : 0; }
};

struct PathLengths {
  using VertexData = PathNode;
  using Message = Min<double>;
  static constexpr bool weighted = true;

  bool uses_weights;
  VertexId source;

  PathNode init(auto vertex) const { return {.betweenness = vertex.data().betweenness}; }
  void start(auto vertex) const {
    if (vertex.id() == source) vertex.signal(0.0);
  }
  bool apply(auto vertex) const {
    if (vertex.message().value >= vertex.data().distance) return false;
    vertex.data().distance = vertex.message().value;
    return true;
  }
  void scatter(auto edge) const {
    const double offer = edge.self().data().distance + (uses_weights ? edge.weight() : 1);
    if (offer < edge.other().data().distance) edge.other().signal(offer);
  }
};

struct PathFlow {
  struct Message {
    Message& operator+=(const Message& other) {
      amount += other.amount;
      senders += other.senders;
      return *this;
    }
    double amount = 0;
    std::int64_t senders = 0;
  };
  using VertexData = PathNode;
  using Gather = Sum<std::int64_t>;
  static constexpr bool weighted = true;

  bool uses_weights;
  bool back;

  bool is_on_path(const PathNode& near, const PathNode& far, double weight) const {
    return near.distance < far.distance && near.distance + (uses_weights ? weight : 1) == far.distance;
  }
  bool flows(const PathNode& from, const PathNode& to, double weight) const {
    return back ? is_on_path(to, from, weight) : is_on_path(from, to, weight);
  }

  PathNode init(auto vertex) const {
    const PathNode& node = vertex.data();
    return {.betweenness = node.betweenness, .distance = node.distance, .paths = node.paths};
  }
  void start(auto vertex) const {
    if (std::isfinite(vertex.data().distance)) vertex.signal();
  }

  Edges gather_edges(auto vertex) const {
    return vertex.data().counted ? Edges::none : back ? Edges::out : Edges::in;
  }
  std::int64_t gather(auto edge) const {
    return flows(edge.other().data(), edge.self().data(), edge.weight()) ? 1 : 0;
  }

  bool apply(auto vertex, const Gather& inflows) const {
    PathNode& node = vertex.data();
    if (!std::exchange(node.counted, true)) node.awaited += inflows.value;
    node.awaited -= vertex.message().senders;
    node.sum += vertex.message().amount;
    if (node.awaited != 0 || std::exchange(node.done, true)) return false;
    if (back) return true;
    node.paths = node.distance == 0 ? 1 : node.sum;
    if (std::isinf(node.paths)) throw Error("there are too many shortest paths to count in floating point");
    return true;
  }

  Edges scatter_edges(auto /*vertex*/) const { return back ? Edges::in : Edges::out; }
  void scatter(auto edge) const {
    const PathNode& node = edge.self().data();
    if (uses_weights && !back) {
      const double length = node.distance + edge.weight();
      if (length == node.distance) throw Error("a weight is too small to lengthen a path in floating point");
      if (std::isinf(length)) throw Error("the weights are too large to add up in floating point");
    }
    if (flows(node, edge.other().data(), edge.weight()))
      edge.other().signal(Message{back ? 1 / node.paths + node.sum : node.paths, 1});
  }
};

/// The first of a seeded shuffle, the same on every worker.
std::vector<VertexId> draw_sources(const Graph<>& graph, std::uint64_t samples, std::uint64_t seed) {
  auto ids = graph.map_reduce_vertices<Append<VertexId>>([](auto vertex) { return vertex.id(); }).values;
  if (samples == 0 || samples >= ids.size()) return ids;
  Random random(seed);
  for (std::size_t place = 0; place < samples; ++place)
    std::swap(ids[place], ids[place + random.below(ids.size() - place)]);
  ids.resize(samples);
  return ids;
}

}  // namespace

BetweennessResult betweenness(const Graph<>& graph, const BetweennessOptions& options,
                              const RunOptions& run_options) {
  const auto started = std::chrono::steady_clock::now();
  const auto seconds = [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  };
  Graph<PathNode> nodes = graph.with_data<PathNode>();
  nodes.restore();
  if (options.weighted &&
      nodes.map_reduce_edges<Min<double>>([](auto edge) { return edge.weight(); }).value <= 0)
    throw Error("betweenness needs weights above 0");
  const std::vector<VertexId> sources = draw_sources(graph, options.samples, run_options.seed);

  const MemoryReuse reuse;
  RunStatistics statistics;
  double next_progress = progress_seconds;
  for (const VertexId source : sources) {
    statistics += run(PathLengths{options.weighted, source}, nodes, run_options);
    for (const bool back : {false, true}) {
      if (statistics.converged) statistics += run(PathFlow{options.weighted, back}, nodes, run_options);
    }
    if (!statistics.converged) break;
    nodes.transform_vertices([](auto vertex) { vertex.data().betweenness += vertex.data().dependency(); });
    if (run_options.on_progress && seconds() >= next_progress) {
      next_progress = seconds() + progress_seconds;
      run_options.on_progress({statistics.supersteps, statistics.updates, seconds()});
    }
  }
  if (!statistics.simulated) statistics.run_seconds = seconds() - statistics.prepare_seconds;

  const double scale = static_cast<double>(graph.info().vertices) /
                       static_cast<double>(std::max<std::size_t>(sources.size(), 1)) /
                       (graph.info().directed ? 1 : 2);
  return {nodes.map_vertices([=](auto vertex) { return scale * vertex.data().betweenness; }), sources.size(),
          statistics};
}

}  // namespace gasworks

#pragma once

#include <cstdint>
#include <limits>
#include <optional>

#include <gasworks/graph.hpp>
#include <gasworks/run_options.hpp>

// The classic kernels; docs/classics.md defines them. Each is collective, takes the graph as it was built,
// whatever has been removed since, and returns a graph of the same vertices with the answer as their data.
namespace gasworks {

struct PageRankOptions {
  /// At least 0 and below 1.
  double damping = 0.85;
  /// Exactly this many rounds from a rank of 1/n, which needs the synchronous engine.
  std::optional<std::uint64_t> iterations{};
  /// Without `iterations`, the largest relative error of any rank.
  double tolerance = 1e-6;
};

struct PageRankResult {
  /// The ranks add up to 1.
  Graph<double> graph;
  RunStatistics statistics{};
};

/// Ranks the vertices. One without out-edges spreads its rank over all vertices. Weights are ignored.
PageRankResult pagerank(const Graph<>& graph, const PageRankOptions& options = {},
                        const RunOptions& run_options = {});

/// Each vertex's distance from the source, or `unreachable`.
template <class Distance>
struct DistanceResult {
  static constexpr Distance unreachable = std::numeric_limits<Distance>::has_infinity
                                              ? std::numeric_limits<Distance>::infinity()
                                              : std::numeric_limits<Distance>::max();
  Graph<Distance> graph;
  /// How many vertices have a distance, the source included.
  std::uint64_t reached = 0;
  /// The largest distance of a vertex that was reached.
  Distance farthest = 0;
  RunStatistics statistics{};
};
using BfsResult = DistanceResult<std::uint32_t>;
using SsspResult = DistanceResult<double>;

/// The fewest edges on a path from `source`. Throws an Error if there is no such vertex.
BfsResult bfs(const Graph<>& graph, VertexId source, const RunOptions& run_options = {});

struct SsspOptions {
  /// The width of a bucket of distances, which affects only speed. 0 derives it from weights and degrees.
  double delta = 0;
};

/// The least weight of a path from `source`. Throws an Error if there is no such vertex, or a negative
/// weight.
SsspResult sssp(const Graph<>& graph, VertexId source, const SsspOptions& options = {},
                const RunOptions& run_options = {});

struct ComponentsResult {
  /// The smallest id in each vertex's component.
  Graph<VertexId> graph;
  std::uint64_t components = 0;
  RunStatistics statistics{};
};

/// Connected components; for a directed graph, the weak ones.
ComponentsResult components(const Graph<>& graph, const RunOptions& run_options = {});

struct CdlpOptions {
  /// The labels are those after this many rounds.
  std::uint64_t iterations = 10;
};

/// What the labels were doing when the rounds ended.
enum class CdlpEnding : std::uint8_t {
  /// A round changed none.
  stable,
  /// Each round restores those of two rounds before, so they would never settle.
  alternating,
  /// The rounds ran out first.
  changing,
};

struct CdlpResult {
  /// Each vertex's label, which is some vertex's id.
  Graph<VertexId> graph;
  CdlpEnding ending = CdlpEnding::changing;
  /// Fewer than `iterations` if the remaining rounds would have led to the same labels.
  std::uint64_t rounds = 0;
  RunStatistics statistics{};
};

/// Synchronous label propagation: each vertex takes its neighbours' commonest label, on a tie the smallest.
CdlpResult cdlp(const Graph<>& graph, const CdlpOptions& options = {}, const RunOptions& run_options = {});

struct TrianglesResult {
  /// The triangles at each vertex.
  Graph<std::uint64_t> graph;
  /// In the whole graph.
  std::uint64_t triangles = 0;
  RunStatistics statistics{};
};

/// Counts the triangles at each vertex. A directed graph is taken as undirected.
TrianglesResult triangles(const Graph<>& graph, const RunOptions& run_options = {});

struct LccResult {
  /// Each vertex's coefficient.
  Graph<double> graph;
  /// Over all vertices.
  double mean = 0;
  RunStatistics statistics{};
};

/// The local clustering coefficient: the arcs among a vertex's d neighbours, in or out, over d(d - 1).
/// An undirected edge is two arcs. It is 0 where d is below 2.
LccResult lcc(const Graph<>& graph, const RunOptions& run_options = {});

struct CoreResult {
  /// Each vertex's core number.
  Graph<std::uint32_t> graph;
  std::uint32_t largest_core = 0;
  RunStatistics statistics{};
};

/// Each vertex's core number: the largest k such that it lies in a subgraph whose degrees are all at least k.
/// A directed graph is taken as undirected.
CoreResult core(const Graph<>& graph, const RunOptions& run_options = {});

struct ColorResult {
  /// Colours count from 0.
  Graph<std::uint32_t> graph;
  std::uint32_t colors = 0;
  /// How often a vertex gave up a colour that a neighbour had taken at the same time. Under edge consistency
  /// that cannot happen.
  std::uint64_t clashes = 0;
  RunStatistics statistics{};
};

/// A greedy colouring in which neighbours differ. It has at most one colour more than the largest degree.
ColorResult color(const Graph<>& graph, const RunOptions& run_options = {});

}  // namespace gasworks

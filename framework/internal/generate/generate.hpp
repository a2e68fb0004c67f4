#pragma once

// Synthetic graphs and edge streams. Each `generate` hands its edges to a sink in batches, on the calling
// thread, and holds none of them. The same options give the same edges in the same order. Options that make
// no sense throw UsageError before the first batch.

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include <gasworks/internal/graph/ids.hpp>

namespace gasworks {

struct GeneratedEdge {
  VertexId source;
  VertexId target;
  bool operator==(const GeneratedEdge&) const = default;
};

/// The batch is valid only during the call.
using GeneratedEdgeSink = std::function<void(std::span<const GeneratedEdge>)>;

/// R-MAT (Chakrabarti, Zhan and Faloutsos), with the Graph500 defaults: `edge_factor` * 2^`scale` directed
/// edges among the ids below 2^`scale`. As in the model, there are loops and repeats.
struct RmatGraph {
  unsigned scale = 16;
  std::uint64_t edge_factor = 16;
  /// The chances of the top left, top right and bottom left quadrants. The fourth has the rest.
  double a = 0.57;
  double b = 0.19;
  double c = 0.19;
  /// Hides the model's order, in which small ids are the hubs.
  bool shuffle_ids = true;
  std::uint64_t seed = 1;
};

/// Vertex `row` * `columns` + `column` is joined to the next in its row and in its column.
struct GridGraph {
  std::uint64_t rows = 100;
  std::uint64_t columns = 100;
  /// The chance that an edge is kept. Below 1, the grid resembles a road map.
  double keep = 1.0;
  std::uint64_t seed = 1;
};

/// Vertex 0, joined to each of the others.
struct StarGraph {
  std::uint64_t vertices = 100;
};

/// Each vertex joined to the next.
struct PathGraph {
  std::uint64_t vertices = 100;
};

/// Each pair of vertices joined once.
struct CliqueGraph {
  std::uint64_t vertices = 100;
};

/// A simple undirected graph that is dense inside random communities, and sparse between them.
/// It takes memory for each vertex, but none for an edge.
struct PlantedGraph {
  std::uint64_t vertices = 1000;
  /// The expected mean degree. Its share inside communities must be less than `min_size`.
  double degree = 20;
  /// The expected share of edges whose ends have no community in common.
  double mixing = 0.1;
  /// The share of vertices that join a second community.
  double overlap = 0.1;
  /// Sizes before those second memberships are uniform between these. One community may be larger, to take in
  /// a remainder too small to stand alone.
  std::uint64_t min_size = 20;
  std::uint64_t max_size = 100;
  std::uint64_t seed = 1;
};

/// `length` independent draws from a fixed set of directed edges, in which the r-th most frequent has a
/// chance in proportion to 1 / r^`skew`. The set is a random one, without loops.
struct ZipfStream {
  std::uint64_t length = 1'000'000;
  /// Ids are below this, which is at most 2^32.
  std::uint64_t ids = 1'000'000;
  /// 0 is uniform.
  double skew = 1.0;
  /// The size of the set. 0 means `length`, or every possible edge if those are fewer.
  std::uint64_t distinct_edges = 0;
  std::uint64_t seed = 1;
};

void generate(const RmatGraph& graph, const GeneratedEdgeSink& sink);
void generate(const GridGraph& graph, const GeneratedEdgeSink& sink);
void generate(const StarGraph& graph, const GeneratedEdgeSink& sink);
void generate(const PathGraph& graph, const GeneratedEdgeSink& sink);
void generate(const CliqueGraph& graph, const GeneratedEdgeSink& sink);
void generate(const PlantedGraph& graph, const GeneratedEdgeSink& sink);
void generate(const ZipfStream& stream, const GeneratedEdgeSink& sink);

/// The truth behind `generate(graph, ...)`: each community's members, in rising order.
std::vector<std::vector<VertexId>> planted_communities(const PlantedGraph& graph);

/// All the edges at once, for a graph that fits in memory.
template <class Kind>
std::vector<GeneratedEdge> generated_edges(const Kind& kind) {
  std::vector<GeneratedEdge> edges;
  generate(kind, [&](auto batch) { edges.insert(edges.end(), batch.begin(), batch.end()); });
  return edges;
}

}  // namespace gasworks

#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include <gasworks/graph.hpp>
#include <gasworks/run_options.hpp>

// Truss decomposition; docs/truss.md defines it and describes the methods.
namespace gasworks {

/// All give the same answer. Only `h_index` runs without supersteps.
enum class TrussMethod : std::uint8_t { peel, h_index, gastruss, triangle_index };

struct TrussOptions {
  TrussMethod method = TrussMethod::peel;
  /// If not 0, only this k-truss is wanted. `triangle_index` then finds no other; the other methods find all.
  std::uint32_t only_k = 0;
  /// The most bytes for the triangle index, on all workers together. 0 means the memory that is available.
  std::uint64_t memory_limit = 0;
};

/// A graph with a truss number on each edge.
using TrussGraph = Graph<None, std::uint32_t>;

struct TrussResult {
  TrussGraph graph;
  std::uint64_t triangles = 0;
  std::uint32_t largest_support = 0;
  /// 0 if there is no edge.
  std::uint32_t largest_k = 0;
  /// The count of edges in each k-class that has any.
  std::map<std::uint32_t, std::uint64_t> classes{};
  /// If not 0, only this k-truss was found. Its edges hold k and all others k - 1, and there are no classes.
  std::uint32_t only_k = 0;
  /// The method's rounds of removal; for `h_index`, its supersteps.
  std::uint64_t rounds = 0;
  /// The size of the triangle index, if the method has one.
  std::uint64_t index_bytes = 0;
  RunStatistics statistics{};
};

/// Finds each edge's truss number: the largest k such that it lies in a subgraph whose every edge has k - 2
/// triangles there. A directed graph is taken as undirected. Collective.
TrussResult truss(const Graph<>& graph, const TrussOptions& options = {}, const RunOptions& run_options = {});

/// Throws the UsageError that `truss` would, so that a caller need not load a graph first.
void check_truss_options(const TrussOptions& options, const RunOptions& run_options);

/// The size of a k-truss.
struct TrussSize {
  std::uint64_t edges = 0;
  /// Those with an edge in it.
  std::uint64_t vertices = 0;
  /// Its connected components.
  std::uint64_t pieces = 0;

  bool operator==(const TrussSize&) const = default;
};

/// The k-truss of each k whose class has edges, or of `only_k`. Any other equals the next above it, or is
/// empty. Collective.
std::map<std::uint32_t, TrussSize> truss_sizes(const TrussResult& result);

/// Edges as pairs of ids, sorted, each with its smaller id first.
using EdgeEnds = std::vector<std::pair<VertexId, VertexId>>;

/// The edges whose truss number is at least k. Collective: every worker gets them all.
EdgeEnds k_truss(const TrussResult& result, std::uint32_t k);
/// The edges whose truss number is k. Collective: every worker gets them all.
EdgeEnds k_class(const TrussResult& result, std::uint32_t k);

}  // namespace gasworks

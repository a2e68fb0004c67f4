#pragma once

#include <cstdint>
#include <span>

#include <gasworks/internal/graph/edge_share.hpp>
#include <gasworks/runtime/threads/threads.hpp>

namespace gasworks::detail {

/// What becomes of the weights of an edge's repeats.
enum class RepeatedWeights : std::uint8_t { smallest, sum };

/// Each vertex's neighbours in the order of the input, without loops and repeats: its out-neighbours if the
/// graph is directed. A list may end before the next one starts.
struct PlainAdjacency {
  std::span<LocalVertex> of(std::size_t vertex) {
    return {neighbours.data() + starts[vertex], lengths[vertex]};
  }
  std::span<const LocalVertex> of(std::size_t vertex) const {
    return {neighbours.data() + starts[vertex], lengths[vertex]};
  }
  /// In and out edges together.
  std::uint32_t degree(std::size_t vertex) const {
    return lengths[vertex] + (in_degrees.empty() ? 0 : in_degrees[vertex]);
  }

  /// For a directed graph.
  void count_in_degrees() {
    in_degrees = Array<std::uint32_t>(lengths.size());
    for (std::size_t vertex = 0; vertex < lengths.size(); ++vertex) {
      for (const LocalVertex target : of(vertex)) ++in_degrees[target];
    }
  }

  Array<LocalEdge> starts;
  Array<std::uint32_t> lengths;
  Array<LocalVertex> neighbours;
  Array<double> weights;
  /// Empty if the graph is undirected.
  Array<std::uint32_t> in_degrees;
  std::uint64_t loops = 0;
  std::uint64_t repeats = 0;
};

/// Consumes the blocks of a share whose ids are dense.
PlainAdjacency build_plain_adjacency(const Threads& threads, EdgeShare& share, LocalVertex vertices,
                                     RepeatedWeights repeated);

}  // namespace gasworks::detail

#pragma once

#include <cstdint>

#include <gasworks/internal/graph/edge_table.hpp>
#include <gasworks/runtime/core/narrow_array.hpp>
#include <gasworks/runtime/threads/threads.hpp>

namespace gasworks::detail {

/// Which of its edges a vertex's list holds: those of which it is the source, the target, or either.
enum class Side : std::uint8_t { out, in, both };

/// A sorted list of neighbours for each vertex, as pointers to be copied into a hot loop.
struct Lists {
  LocalEdge length(LocalVertex vertex) const { return offsets[vertex + 1] - offsets[vertex]; }
  LocalEdge edge(LocalEdge entry) const { return edges.low == nullptr ? entry : edges[entry]; }

  const LocalEdge* offsets = nullptr;
  const LocalVertex* neighbours = nullptr;
  /// Null where an entry's position is its edge's number.
  NarrowArray::View edges{};
  /// Null where the graph has none.
  const double* weights = nullptr;
  Side side = Side::out;
};

struct ListRequest {
  Side side = Side::both;
  bool edges = false;
  bool weights = false;
  /// With states, an edge is left out if it has one of the flags `skipped` and is not breaking.
  const State* states = nullptr;
  State skipped = State::live;
};

struct Adjacency {
  Lists lists() const { return {offsets.data(), neighbours.data(), edges.view(), weights.data(), side}; }

  Array<LocalEdge> offsets;
  Array<LocalVertex> neighbours;
  NarrowArray edges;
  Array<double> weights;
  Side side = Side::both;
};

Adjacency build_adjacency(const Threads& threads, const EdgeTable& table, const ListRequest& request);

inline Lists out_lists(const EdgeTable& table) {
  return {
      .offsets = table.offsets.data(), .neighbours = table.targets.data(), .weights = table.weights.data()};
}

}  // namespace gasworks::detail

#pragma once

#include "support/graphs.hpp"

namespace gasworks::test {

/// A square grid that lacks a fifth of its edges, like a town's streets.
inline EdgeList street_edges(VertexId side, unsigned seed = 1) {
  std::mt19937 random(seed);
  EdgeList edges;
  for (VertexId vertex = 0; vertex < side * side; ++vertex) {
    for (const VertexId step : {VertexId{1}, side}) {
      const bool inside = step == 1 ? (vertex + 1) % side != 0 : vertex + side < side * side;
      if (inside && random() % 5 != 0)
        edges.push_back({vertex, vertex + step, static_cast<double>(1 + random() % 9)});
    }
  }
  return edges;
}

inline EdgeList star_edges(VertexId leaves) {
  EdgeList edges;
  for (VertexId leaf = 1; leaf <= leaves; ++leaf) edges.push_back({0, leaf});
  return edges;
}

/// Triangles, pairs and lone vertices in turn.
inline EdgeList tiny_components(VertexId count) {
  EdgeList edges;
  for (VertexId piece = 0; piece < count; ++piece) {
    for (const InputEdge& edge : clique_edges(3 * piece, 1 + piece % 3)) edges.push_back(edge);
    edges.push_back({3 * piece, 3 * piece});
  }
  return edges;
}

}  // namespace gasworks::test

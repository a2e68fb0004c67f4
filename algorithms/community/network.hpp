#pragma once

#include <vector>

#include <gasworks/algorithms/community/numbering.hpp>
#include <gasworks/algorithms/community/tallies.hpp>
#include <gasworks/graph.hpp>

namespace gasworks::community_steps {

/// A value for each vertex, by its number. Every worker has all of them.
using PerVertex = std::vector<Number>;

/// Collective.
template <class VertexData, class Map>
PerVertex collect(const Graph<VertexData>& graph, const Map& number_and_value) {
  PerVertex values(graph.info().vertices);
  for (const Pair pair : graph.template map_reduce_vertices<Pairs>(number_and_value).values) {
    values[pair.row] = pair.item;
  }
  return values;
}

/// The undirected graph that the steps work on. All members but `size` are collective.
struct Network {
  explicit Network(const Graph<>& input);

  Number size() const { return numbering.size(); }
  PerVertex degrees() const;

  // In these, `labels` has a row for each vertex.
  /// A community for each connected piece of each label.
  Rows connected_pieces(const Rows& labels) const;
  /// For each slot of `labels`, how many of the vertex's neighbours have that label too.
  Counts neighbours_alike(const Rows& labels) const;
  /// Nicosia's, for labels below `label_count`.
  double modularity(const Rows& labels, Number label_count) const;

  Numbering numbering;
  /// A vertex's data is its number.
  Graph<Number> graph;
};

}  // namespace gasworks::community_steps

#pragma once

#include <cstdint>
#include <memory>

#include <gasworks/internal/graph/fragment.hpp>

namespace gasworks::detail {

/// A worker's part of a graph with its data. Mirrors hold the same data as their masters between runs.
template <class VertexData, class EdgeData>
struct Store {
  explicit Store(std::shared_ptr<Fragment> structure)
      : fragment(std::move(structure)),
        vertex_data(fragment->vertex_count()),
        edge_data(fragment->edges.size()) {}

  std::shared_ptr<Fragment> fragment;
  Array<VertexData> vertex_data;
  Array<EdgeData> edge_data;
  /// Empty until a program that removes has run.
  Array<State> vertex_states;
  Array<State> edge_states;
};

/// What handles read, as pointers to be copied into a hot loop. Engines derive their lanes from it.
template <class VertexValue, class EdgeValue>
struct View {
  using VertexData = VertexValue;
  using EdgeData = EdgeValue;

  explicit View(Store<VertexData, EdgeData>& store)
      : fragment(store.fragment.get()),
        table(&fragment->edges),
        ids(fragment->ids.data()),
        out_degrees(fragment->out_degrees.data()),
        in_degrees(fragment->info.directed ? fragment->in_degrees.data() : out_degrees),
        directed(fragment->info.directed),
        vertex_data(store.vertex_data.data()),
        edge_data(store.edge_data.data()),
        vertex_states(store.vertex_states.data()),
        edge_states(store.edge_states.data()) {}

  /// The data of a neighbour, of an edge's end, and of an edge. The asynchronous engine hides these with its
  /// own.
  const VertexData& neighbour_data(LocalVertex vertex) const { return vertex_data[vertex]; }
  const VertexData& end_data(LocalVertex vertex) const { return vertex_data[vertex]; }
  const EdgeData& data_of_edge(LocalEdge edge) const { return edge_data[edge]; }

  VertexId id_of_corner(LocalVertex vertex) const {
    return vertex < fragment->vertex_count() ? ids[vertex] : outer_ids[vertex - fragment->vertex_count()];
  }

  const Fragment* fragment;
  const EdgeTable* table;
  const VertexId* ids;
  const VertexId* outer_ids = nullptr;
  const std::uint32_t* out_degrees;
  const std::uint32_t* in_degrees;
  bool directed;
  VertexData* vertex_data;
  EdgeData* edge_data;
  State* vertex_states;
  State* edge_states;
};

}  // namespace gasworks::detail

#pragma once

#include <algorithm>
#include <type_traits>

#include <gasworks/internal/cover/cover.hpp>
#include <gasworks/internal/graph/outbox.hpp>
#include <gasworks/internal/graph/store.hpp>

// A graph's data, taken onto its cover for a run, and back.
namespace gasworks::detail {

/// Collective. Whether each value on every worker is, byte for byte, what a new array starts with.
template <class T>
bool is_default_everywhere(const Context& context, const Array<T>& values) {
  bool differs = !std::is_empty_v<T>;
  if constexpr (std::is_trivially_copyable_v<T> && !std::is_empty_v<T>)
    differs = !is_zero(Array<T>(1).data(), sizeof(T)) || !is_zero(values.data(), values.size() * sizeof(T));
  return std::is_empty_v<T> || all_sum(context, differs ? 1U : 0U) == 0;
}

/// Collective. `move` is one of the cover's four ways to copy values.
template <class T>
void copy_values(const Cover& cover, void (Cover::*move)(Cover::Put, Cover::Get) const, const Array<T>& from,
                 Array<T>& to) {
  if constexpr (!std::is_empty_v<T>) {
    (cover.*move)([&](Bytes& box, std::size_t item) { write(box, from.empty() ? T{} : from[item]); },
                  [&](ByteReader& reader, std::size_t item) { read_into(reader, to[item]); });
  }
}

/// Collective.
template <class VertexData, class EdgeData>
Store<VertexData, EdgeData> spread_over(const Cover& cover, const Store<VertexData, EdgeData>& source) {
  const Context& context = source.fragment->context;
  Store<VertexData, EdgeData> covered(cover.fragment());
  if (!is_default_everywhere(context, source.vertex_data))
    copy_values(cover, &Cover::spread_vertices, source.vertex_data, covered.vertex_data);
  if (!is_default_everywhere(context, source.edge_data))
    copy_values(cover, &Cover::spread_edges, source.edge_data, covered.edge_data);
  if (!is_default_everywhere(context, source.vertex_states)) {
    covered.vertex_states = Array<State>(covered.vertex_data.size());
    copy_values(cover, &Cover::spread_vertices, source.vertex_states, covered.vertex_states);
  }
  if (!is_default_everywhere(context, source.edge_states)) {
    covered.edge_states = Array<State>(covered.edge_data.size());
    copy_values(cover, &Cover::spread_edges, source.edge_states, covered.edge_states);
  }
  return covered;
}

/// Collective. Brings back what a program with these traits may have changed.
template <class Traits, class VertexData, class EdgeData>
void collect_from(const Cover& cover, const Store<VertexData, EdgeData>& covered,
                  Store<VertexData, EdgeData>& source) {
  const Fragment& fragment = *source.fragment;
  if constexpr (Traits::has_init || Traits::has_apply) {
    copy_values(cover, &Cover::collect_vertices, covered.vertex_data, source.vertex_data);
    copy_to_mirrors<LocalVertex>(fragment.context, fragment.replicas, source.vertex_data.data(),
                                 source.vertex_data.size());
  }
  if constexpr (Traits::removes) {
    if (source.vertex_states.empty()) source.vertex_states = Array<State>(fragment.vertex_count());
    if (source.edge_states.empty()) source.edge_states = Array<State>(fragment.edges.size());
    cover.collect_edges(
        [&](Bytes& box, LocalEdge edge) { write(box, covered.edge_states[edge], covered.edge_data[edge]); },
        [&](ByteReader& reader, LocalEdge edge) {
          read_into(reader, source.edge_states[edge]);
          read_into(reader, source.edge_data[edge]);
        });
  } else if constexpr (Traits::has_init_edge || Traits::has_apply_edge) {
    copy_values(cover, &Cover::collect_edges, covered.edge_data, source.edge_data);
  }
}

}  // namespace gasworks::detail

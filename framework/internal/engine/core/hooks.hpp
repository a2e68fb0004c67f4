#pragma once

#include <cstdint>
#include <type_traits>

#include <gasworks/internal/engine/core/fingerprint.hpp>
#include <gasworks/internal/engine/core/hook_error.hpp>
#include <gasworks/internal/engine/core/topology.hpp>
#include <gasworks/internal/program/edge_handles.hpp>

// Calls into a program, as every engine makes them.
namespace gasworks::detail {

/// An `apply` that returns nothing always scatters.
template <class Call>
[[gnu::always_inline]] inline bool wants_scatter(const Call& call) {
  if constexpr (std::is_void_v<decltype(call())>) {
    call();
    return true;
  } else {
    return call();
  }
}

template <class Program, class Lane>
[[gnu::always_inline]] inline Edges gather_edges_of(const Program& program, Lane& lane, LocalVertex vertex) {
  if constexpr (Lane::Traits::gather_edges_vary) {
    return at_vertex("gather_edges", *lane.fragment, vertex, [&] {
      return program.gather_edges(OwnVertex<Lane, Hook::look>(lane, vertex, lane.vertex_data[vertex]));
    });
  } else {
    return Lane::Traits::gather_edges;
  }
}

template <class Program, class Lane>
[[gnu::always_inline]] inline Edges scatter_edges_of(const Program& program, Lane& lane, LocalVertex vertex) {
  if constexpr (Lane::Traits::scatter_edges_vary) {
    return at_vertex("scatter_edges", *lane.fragment, vertex, [&] {
      return program.scatter_edges(OwnVertex<Lane, Hook::look>(lane, vertex, lane.vertex_data[vertex]));
    });
  } else {
    return Lane::Traits::scatter_edges;
  }
}

/// Calls `body(edge)` for the live edges among some entries of a vertex's list. GCC flattens a caller only
/// so deep, so the lambda is inlined by force: a hook left out of line gets its handle through memory.
template <Hook hook, class Lane, class Body>
[[gnu::always_inline]] inline void for_entries(Lane& lane, const Lists& lists, LocalVertex vertex,
                                               LocalEdge first, LocalEdge last, const Body& body) {
  at_vertex(hook == Hook::gather ? "gather" : "scatter", *lane.fragment, vertex,
            [&]() __attribute__((always_inline)) {
              for (LocalEdge entry = first; entry < last; ++entry) {
                if constexpr (Lane::Traits::removes) {
                  if (has(load_relaxed(lane.edge_states[lists.edge(entry)]), State::removed)) continue;
                }
                const LocalVertex other = lists.neighbours[entry];
                [[maybe_unused]] const auto guard = lane.guard_edge(lists, other, entry);
                body(IncidentEdge<Lane, hook>(lane, lists, vertex, other, entry));
              }
            });
}

/// Runs `apply` on `data`, and says whether to scatter. Sets `lane.removing` if the vertex is to go.
template <class Program, class Lane>
[[gnu::always_inline]] inline bool call_apply(const Program& program, Lane& lane, LocalVertex vertex,
                                              typename Lane::VertexData& data,
                                              typename Lane::Traits::Message& message,
                                              typename Lane::Traits::Gather& total) {
  lane.removing = false;
  const ChangeWatch watch(lane.unchanged, data);
  const bool scatters = at_vertex("apply", *lane.fragment, vertex, [&] {
    finish(message);
    const OwnVertex<Lane, Hook::apply> handle(lane, vertex, data, &message);
    if constexpr (Lane::Traits::has_gather) {
      finish(total);
      return wants_scatter([&] { return program.apply(handle, std::as_const(total)); });
    } else {
      return wants_scatter([&] { return program.apply(handle); });
    }
  });
  if (!lane.removing) watch.compare(data);
  return scatters && Lane::Traits::has_scatter;
}

template <class Program, class Lane, class... Gathered>
[[gnu::always_inline]] inline bool call_apply_edge(const Program& program, Lane& lane, LocalEdge edge,
                                                   typename Lane::EdgeData& data,
                                                   typename Lane::Traits::EdgeMessage& message,
                                                   const Gathered&... gathered) {
  lane.removing = false;
  const ChangeWatch watch(lane.unchanged, data);
  const bool scatters = at_edge("apply_edge", lane, edge, [&] {
    finish(message);
    return wants_scatter([&] {
      return program.apply_edge(OwnEdge<Lane, Hook::apply>(lane, edge, data, &message), gathered...);
    });
  });
  if (!lane.removing) watch.compare(data);
  return scatters && Lane::Traits::has_scatter_edge;
}

}  // namespace gasworks::detail

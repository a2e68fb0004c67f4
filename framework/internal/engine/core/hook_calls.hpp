#pragma once

#include <cstdint>
#include <type_traits>
#include <utility>

#include <gasworks/internal/engine/core/fingerprint.hpp>
#include <gasworks/internal/engine/core/hook_error.hpp>
#include <gasworks/internal/program/edge_handles.hpp>

// The calls of a program's vertex and edge hooks, for every engine. Each makes the handle, and names the hook
// and the place if it throws. All are inlined by force: GCC flattens a caller only so deep, and a hook that
// is left out of line gets its handle through memory.
#define GASWORKS_HOOK_CALL [[gnu::always_inline]] inline

namespace gasworks::detail {

template <EngineLane Lane>
using ProgramOf = const typename Lane::Traits::Program;

/// Calls `call(handle)`. `messages` is what the handle's `message()` and `delta()` read, if the hook has
/// them.
template <Hook hook, class Lane, class Call, class... Messages>
GASWORKS_HOOK_CALL auto on_vertex(const char* name, Lane& lane, LocalVertex vertex, const Call& call,
                                  const Messages&... messages) {
  return at_vertex(name, lane, vertex, [&]() __attribute__((always_inline)) {
    OwnVertex<Lane, hook> handle(lane, vertex, lane.vertex_data[vertex], messages...);
    return call(handle);
  });
}

template <Hook hook, class Lane, class Call>
GASWORKS_HOOK_CALL auto on_edge(const char* name, Lane& lane, EdgeTask task,
                                const typename Lane::EdgeData& data, const Call& call,
                                const typename Lane::Traits::EdgeMessage* message = nullptr) {
  return at_edge(name, lane, task.edge, [&]() __attribute__((always_inline)) {
    OwnEdge<Lane, hook> handle(lane, task.edge, data, message, task.source, task.target);
    return call(handle);
  });
}

/// An edge whose ends are looked up only if its hook asks for them.
constexpr EdgeTask edge_alone(LocalEdge edge, LocalVertex source = no_vertex) {
  return {edge, source, no_vertex};
}

/// An `apply` that returns nothing always scatters.
template <class Call>
GASWORKS_HOOK_CALL bool wants_scatter(const Call& call) {
  if constexpr (std::is_void_v<decltype(call())>) {
    call();
    return true;
  } else {
    return call();
  }
}

// Vertex hooks.

template <class Lane>
GASWORKS_HOOK_CALL void call_init(ProgramOf<Lane>& program, Lane& lane, LocalVertex vertex) {
  on_vertex<Hook::init>("init", lane, vertex,
                        [&](auto& handle) { lane.vertex_data[vertex] = program.init(handle); });
}

template <class Lane>
GASWORKS_HOOK_CALL void call_start(ProgramOf<Lane>& program, Lane& lane, LocalVertex vertex) {
  on_vertex<Hook::start>("start", lane, vertex, [&](auto& handle) { program.start(handle); });
}

template <class Lane>
GASWORKS_HOOK_CALL Edges gather_edges_of(ProgramOf<Lane>& program, Lane& lane, LocalVertex vertex) {
  if constexpr (Lane::Traits::gather_edges_vary) {
    return on_vertex<Hook::look>("gather_edges", lane, vertex,
                                 [&](auto& handle) { return program.gather_edges(handle); });
  }
  return Lane::Traits::gather_edges;
}

template <class Lane>
GASWORKS_HOOK_CALL Edges scatter_edges_of(ProgramOf<Lane>& program, Lane& lane, LocalVertex vertex) {
  if constexpr (Lane::Traits::scatter_edges_vary) {
    return on_vertex<Hook::look>("scatter_edges", lane, vertex,
                                 [&](auto& handle) { return program.scatter_edges(handle); });
  }
  return Lane::Traits::scatter_edges;
}

/// Calls `body(edge)` for the live edges among some entries of a vertex's list.
template <Hook hook, class Lane, class Body>
GASWORKS_HOOK_CALL void for_entries(Lane& lane, const Lists& lists, LocalVertex vertex, LocalEdge first,
                                    LocalEdge last, const Body& body) {
  at_vertex(hook == Hook::gather ? "gather" : "scatter", lane, vertex, [&]() __attribute__((always_inline)) {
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

template <class Lane>
GASWORKS_HOOK_CALL void call_gather(ProgramOf<Lane>& program, Lane& lane, const Lists& lists,
                                    LocalVertex vertex, LocalEdge first, LocalEdge last,
                                    typename Lane::Traits::Gather& total) {
  for_entries<Hook::gather>(lane, lists, vertex, first, last,
                            [&](auto edge) { total += program.gather(edge); });
}

template <class Lane>
GASWORKS_HOOK_CALL void call_scatter(ProgramOf<Lane>& program, Lane& lane, const Lists& lists,
                                     LocalVertex vertex, LocalEdge first, LocalEdge last) {
  for_entries<Hook::scatter>(lane, lists, vertex, first, last, [&](auto edge) { program.scatter(edge); });
}

/// The same for one edge that `other` has in its list, where it pulls.
template <class Lane>
GASWORKS_HOOK_CALL void call_scatter_to(ProgramOf<Lane>& program, Lane& lane, const Lists& lists,
                                        LocalVertex self, LocalVertex other, LocalEdge entry) {
  IncidentEdge<Lane, Hook::scatter> edge(lane, lists, self, other, entry);
  at_vertex("scatter", lane, self, [&] { program.scatter(edge); });
}

/// Runs `apply` on `data`, and says whether to scatter. Sets `lane.removing` if the vertex is to go.
template <class Lane>
GASWORKS_HOOK_CALL bool call_apply(ProgramOf<Lane>& program, Lane& lane, LocalVertex vertex,
                                   typename Lane::VertexData& data, typename Lane::Traits::Message& message,
                                   typename Lane::Traits::Gather& total) {
  lane.removing = false;
  const ChangeWatch watch(lane.unchanged, data);
  const bool scatters = at_vertex("apply", lane, vertex, [&] {
    finish(message);
    OwnVertex<Lane, Hook::apply> handle(lane, vertex, data, &message);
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

template <class Lane>
GASWORKS_HOOK_CALL std::int64_t call_level(ProgramOf<Lane>& program, Lane& lane, LocalVertex vertex,
                                           typename Lane::Traits::Mail& mail) {
  const auto ask = [&](auto& handle) {
    finish(mail.message);
    return static_cast<std::int64_t>(program.level(handle));
  };
  return on_vertex<Hook::ask>("level", lane, vertex, ask, mail);
}

template <class Lane>
GASWORKS_HOOK_CALL double call_priority(ProgramOf<Lane>& program, Lane& lane, LocalVertex vertex,
                                        typename Lane::Traits::Mail& mail) {
  const auto ask = [&](auto& handle) {
    finish(mail.message);
    return static_cast<double>(program.priority(handle));
  };
  return on_vertex<Hook::ask>("priority", lane, vertex, ask, mail);
}

template <class Lane>
GASWORKS_HOOK_CALL bool is_settled(ProgramOf<Lane>& program, Lane& lane, LocalVertex vertex) {
  if constexpr (Lane::Traits::has_settled)
    return on_vertex<Hook::look>("settled", lane, vertex,
                                 [&](auto& handle) { return program.settled(handle); });
  return false;
}

template <class Lane>
double call_error(ProgramOf<Lane>& program, Lane& lane, LocalVertex vertex,
                  const typename Lane::VertexData& last) {
  return on_vertex<Hook::look>("error", lane, vertex,
                               [&](auto& handle) { return program.error(handle, last); });
}

// Edge hooks.

template <class Lane>
GASWORKS_HOOK_CALL void call_init_edge(ProgramOf<Lane>& program, Lane& lane, LocalEdge edge) {
  on_edge<Hook::init>("init_edge", lane, edge_alone(edge), lane.edge_data[edge],
                      [&](auto& handle) { lane.edge_data[edge] = program.init_edge(handle); });
}

template <class Lane>
GASWORKS_HOOK_CALL void call_start_edge(ProgramOf<Lane>& program, Lane& lane, LocalEdge edge) {
  on_edge<Hook::start>("start_edge", lane, edge_alone(edge), lane.edge_data[edge],
                       [&](auto& handle) { program.start_edge(handle); });
}

/// None if the program has no `gather_edge`.
template <class Lane>
GASWORKS_HOOK_CALL auto call_gather_edge(ProgramOf<Lane>& program, Lane& lane, EdgeTask task,
                                         const typename Lane::EdgeData& data) {
  if constexpr (Lane::Traits::has_gather_edge) {
    return on_edge<Hook::gather>("gather_edge", lane, task, data,
                                 [&](auto& handle) { return program.gather_edge(handle); });
  } else {
    return None{};
  }
}

/// As `call_apply`.
template <class Lane, class Gathered>
GASWORKS_HOOK_CALL bool call_apply_edge(ProgramOf<Lane>& program, Lane& lane, LocalEdge edge,
                                        typename Lane::EdgeData& data,
                                        typename Lane::Traits::EdgeMessage& message,
                                        const Gathered& gathered) {
  lane.removing = false;
  const ChangeWatch watch(lane.unchanged, data);
  const bool scatters = at_edge("apply_edge", lane, edge, [&] {
    finish(message);
    OwnEdge<Lane, Hook::apply> handle(lane, edge, data, &message);
    if constexpr (Lane::Traits::has_gather_edge) {
      return wants_scatter([&] { return program.apply_edge(handle, gathered); });
    } else {
      return wants_scatter([&] { return program.apply_edge(handle); });
    }
  });
  if (!lane.removing) watch.compare(data);
  return scatters && Lane::Traits::has_scatter_edge;
}

template <class Lane>
GASWORKS_HOOK_CALL void call_scatter_edge(ProgramOf<Lane>& program, Lane& lane, EdgeTask task,
                                          const typename Lane::EdgeData& data) {
  on_edge<Hook::scatter>("scatter_edge", lane, task, data,
                         [&](auto& handle) { program.scatter_edge(handle); });
}

template <class Lane>
GASWORKS_HOOK_CALL std::int64_t call_edge_level(ProgramOf<Lane>& program, Lane& lane, LocalEdge edge,
                                                typename Lane::Traits::EdgeMessage& message) {
  const auto ask = [&](auto& handle) {
    finish(message);
    return static_cast<std::int64_t>(program.edge_level(handle));
  };
  return on_edge<Hook::ask>("edge_level", lane, edge_alone(edge), lane.edge_data[edge], ask, &message);
}

template <class Lane>
double call_edge_error(ProgramOf<Lane>& program, Lane& lane, EdgeTask task,
                       const typename Lane::EdgeData& last) {
  return on_edge<Hook::look>("edge_error", lane, task, lane.edge_data[task.edge],
                             [&](auto& handle) { return program.edge_error(handle, last); });
}

}  // namespace gasworks::detail

#undef GASWORKS_HOOK_CALL

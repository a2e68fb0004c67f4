#pragma once

#include <concepts>
#include <cstdint>
#include <type_traits>

#include <gasworks/internal/program/edge_handles.hpp>
#include <gasworks/internal/program/round.hpp>

namespace gasworks {

/// A struct with the hook `apply`, `apply_edge`, or both. The hooks' signatures are checked when it is run.
template <class Program>
concept VertexProgram = std::is_class_v<Program> && std::copy_constructible<Program> &&
                        (detail::Traits<Program>::has_apply || detail::Traits<Program>::has_apply_edge);

namespace detail {

template <class Result>
concept ScatterChoice = std::same_as<Result, bool> || std::same_as<Result, void>;

template <class Value, class Total>
concept AddsTo = requires(Total& total, Value&& value) { total += static_cast<Value&&>(value); };

template <class T>
concept Travelling = Combiner<T> && Serialisable<T>;

/// One flag for each rule, so that each has its own message, and nothing else is compiled after a failure.
template <class Program, class Lane>
struct Checks {
  using T = Traits<Program>;
  template <Hook hook>
  using Vertex = OwnVertex<Lane, hook>;
  template <Hook hook>
  using Incident = IncidentEdge<Lane, hook>;
  template <Hook hook>
  using Edge = OwnEdge<Lane, hook>;
  using P = const Program&;

#define GASWORKS_RULE(name, message, ...)   \
  static constexpr bool name = __VA_ARGS__; \
  static_assert(name, message)

  // clang-format off
  GASWORKS_RULE(runs, "a program needs the hook `apply`, or `apply_edge`", T::has_apply || T::has_apply_edge);
  GASWORKS_RULE(vertex_type, "the graph's vertex data must be the program's `VertexData`",
    !T::declares_VertexData || std::same_as<typename T::VertexData, typename Lane::VertexData>);
  GASWORKS_RULE(edge_type, "the graph's edge data must be the program's `EdgeData`",
    !T::declares_EdgeData || std::same_as<typename T::EdgeData, typename Lane::EdgeData>);
  GASWORKS_RULE(gather_type, "`Gather` needs a default value and `+=`, and to be trivially copyable or have `serialize`",
    Travelling<typename T::Gather>);
  GASWORKS_RULE(message_type, "`Message` needs a default value and `+=`, and to be trivially copyable or have `serialize`",
    Travelling<typename T::Message>);
  GASWORKS_RULE(edge_message_type, "`EdgeMessage` needs a default value and `+=`, and to be trivially copyable or have `serialize`",
    Travelling<typename T::EdgeMessage>);
  GASWORKS_RULE(aggregate_type, "`Aggregate` needs a default value and `+=`, and to be trivially copyable or have `serialize`",
    Travelling<typename T::Aggregate>);

  GASWORKS_RULE(gather_paired, "the hook `gather` and the type `Gather` need each other",
    T::has_gather == T::declares_Gather && (T::has_gather || (!T::has_gather_edges && !T::cache_gather)));
  GASWORKS_RULE(scatter_paired, "`scatter_edges` needs the hook `scatter`", T::has_scatter || T::scatter_edges == Edges::none);
  GASWORKS_RULE(vertex_hooks_run, "`start`, `level`, `priority`, `gather` and `scatter` need the hook `apply`",
    T::has_apply || !(T::has_start || T::has_level || T::has_priority || T::has_gather || T::has_scatter));
  GASWORKS_RULE(edge_hooks_run, "`start_edge`, `edge_level`, `gather_edge`, `scatter_edge` and `EdgeMessage` need the hook `apply_edge`",
    T::has_apply_edge || !(T::has_start_edge || T::has_edge_level || T::has_gather_edge || T::has_scatter_edge || T::declares_EdgeMessage));
  GASWORKS_RULE(aggregate_read, "`Aggregate` needs the hook `update`, which reads it", T::has_update || !T::declares_Aggregate);
  GASWORKS_RULE(one_edge_writer, "`writes_edges` does not go with `apply_edge` or `triangles`: write the data in `apply_edge`",
    !T::writes_edges || (!T::has_apply_edge && T::triangles == Triangles::none));

  GASWORKS_RULE(init, "the hook `init` must be: VertexData init(auto vertex) const",
    !T::has_init || requires(P p, Vertex<Hook::init> v) { { p.init(v) } -> std::convertible_to<typename Lane::VertexData>; });
  GASWORKS_RULE(start, "the hook `start` must be: void start(auto vertex) const",
    !T::has_start || requires(P p, Vertex<Hook::start> v) { { p.start(v) } -> std::same_as<void>; });
  GASWORKS_RULE(level, "the hook `level` must be: std::int64_t level(auto vertex) const",
    !T::has_level || requires(P p, Vertex<Hook::ask> v) { { +p.level(v) } -> std::integral; });
  GASWORKS_RULE(priority, "the hook `priority` must be: double priority(auto vertex) const",
    !T::has_priority || requires(P p, Vertex<Hook::ask> v) { { p.priority(v) } -> std::convertible_to<double>; });
  GASWORKS_RULE(settled, "the hook `settled` must be: bool settled(auto vertex) const",
    !T::has_settled || requires(P p, Vertex<Hook::look> v) { { p.settled(v) } -> std::same_as<bool>; });
  GASWORKS_RULE(gather_edges, "`gather_edges` must be a static constexpr gasworks::Edges, or: gasworks::Edges gather_edges(auto vertex) const",
    !T::gather_edges_vary || requires(P p, Vertex<Hook::look> v) { { p.gather_edges(v) } -> std::same_as<Edges>; });
  GASWORKS_RULE(scatter_edges, "`scatter_edges` must be a static constexpr gasworks::Edges, or: gasworks::Edges scatter_edges(auto vertex) const",
    !T::scatter_edges_vary || requires(P p, Vertex<Hook::look> v) { { p.scatter_edges(v) } -> std::same_as<Edges>; });
  GASWORKS_RULE(gather, "the hook `gather` must be: Gather gather(auto edge) const",
    !T::has_gather || !gather_paired || requires(P p, Incident<Hook::gather> e) { { p.gather(e) } -> AddsTo<typename T::Gather>; });
  GASWORKS_RULE(apply_after_gather, "the hook `apply` must be: bool apply(auto vertex, const Gather& total) const",
    !T::has_apply || !T::declares_Gather || requires(P p, Vertex<Hook::apply> v, const typename T::Gather& g) { { p.apply(v, g) } -> ScatterChoice; });
  GASWORKS_RULE(apply_alone, "the hook `apply` must be: bool apply(auto vertex) const",
    !T::has_apply || T::declares_Gather || T::has_gather || requires(P p, Vertex<Hook::apply> v) { { p.apply(v) } -> ScatterChoice; });
  GASWORKS_RULE(scatter, "the hook `scatter` must be: void scatter(auto edge) const",
    !T::has_scatter || requires(P p, Incident<Hook::scatter> e) { { p.scatter(e) } -> std::same_as<void>; });
  GASWORKS_RULE(update, "the hook `update` must be: void update(auto round)",
    !T::has_update || requires(Program& p, Round<typename T::Aggregate> r) { { p.update(r) } -> std::same_as<void>; });

  GASWORKS_RULE(init_edge, "the hook `init_edge` must be: EdgeData init_edge(auto edge) const",
    !T::has_init_edge || requires(P p, Edge<Hook::init> e) { { p.init_edge(e) } -> std::convertible_to<typename Lane::EdgeData>; });
  GASWORKS_RULE(start_edge, "the hook `start_edge` must be: void start_edge(auto edge) const",
    !T::has_start_edge || requires(P p, Edge<Hook::start> e) { { p.start_edge(e) } -> std::same_as<void>; });
  GASWORKS_RULE(edge_level, "the hook `edge_level` must be: std::int64_t edge_level(auto edge) const",
    !T::has_edge_level || requires(P p, Edge<Hook::ask> e) { { +p.edge_level(e) } -> std::integral; });
  GASWORKS_RULE(gather_edge, "the hook `gather_edge` must be: Value gather_edge(auto edge) const",
    !T::has_gather_edge || requires(P p, Edge<Hook::gather> e) { { p.gather_edge(e) } -> std::semiregular; });
  GASWORKS_RULE(apply_edge_after_gather, "the hook `apply_edge` must be: bool apply_edge(auto edge, const Value& gathered) const",
    !T::has_apply_edge || !T::has_gather_edge || !gather_edge || requires(P p, Edge<Hook::apply> e, Edge<Hook::gather> g) { { p.apply_edge(e, p.gather_edge(g)) } -> ScatterChoice; });
  GASWORKS_RULE(apply_edge_alone, "the hook `apply_edge` must be: bool apply_edge(auto edge) const",
    !T::has_apply_edge || T::has_gather_edge || requires(P p, Edge<Hook::apply> e) { { p.apply_edge(e) } -> ScatterChoice; });
  GASWORKS_RULE(scatter_edge, "the hook `scatter_edge` must be: void scatter_edge(auto edge) const",
    !T::has_scatter_edge || requires(P p, Edge<Hook::scatter> e) { { p.scatter_edge(e) } -> std::same_as<void>; });

  GASWORKS_RULE(error, "the hook `error` must be: double error(auto vertex, const VertexData& last) const",
    !T::has_error || requires(P p, Vertex<Hook::look> v, const typename Lane::VertexData& d) { { p.error(v, d) } -> std::convertible_to<double>; });
  GASWORKS_RULE(edge_error, "the hook `edge_error` must be: double edge_error(auto edge, const EdgeData& last) const",
    !T::has_edge_error || requires(P p, Edge<Hook::look> e, const typename Lane::EdgeData& d) { { p.edge_error(e, d) } -> std::convertible_to<double>; });
  // clang-format on
#undef GASWORKS_RULE

  static constexpr bool passed =
      runs && vertex_type && edge_type && gather_type && message_type && edge_message_type &&
      aggregate_type && gather_paired && scatter_paired && vertex_hooks_run && edge_hooks_run &&
      aggregate_read && one_edge_writer && init && start && level && priority && settled && gather_edges &&
      scatter_edges && gather && apply_after_gather && apply_alone && scatter && update && init_edge &&
      start_edge && edge_level && gather_edge && apply_edge_after_gather && apply_edge_alone &&
      scatter_edge && error && edge_error;
};

}  // namespace detail
}  // namespace gasworks

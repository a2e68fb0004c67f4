#pragma once

// All that a program may declare, as tables. From them traits.hpp finds what a program has, checks.hpp tests
// its signatures, and cmake/NearMisses.cmake derives the misspellings to warn of. So a new hook is a row here
// and a call in engine/core/hook_calls.hpp.

// clang-format off

/// TYPE(name, what stands in for it)
#define GASWORKS_TYPES(TYPE)    \
  TYPE(VertexData, None)        \
  TYPE(EdgeData, None)          \
  TYPE(BlockData, None)         \
  TYPE(Gather, Nothing<0>)      \
  TYPE(Message, Nothing<1>)     \
  TYPE(EdgeMessage, Nothing<2>) \
  TYPE(Aggregate, Nothing<3>)   \
  TYPE(BlockMessage, Nothing<5>)

/// CONSTANT(name, type, default)
#define GASWORKS_CONSTANTS(CONSTANT)              \
  CONSTANT(weighted, bool, false)                 \
  CONSTANT(removes, bool, false)                  \
  CONSTANT(writes_edges, bool, false)             \
  CONSTANT(cache_gather, bool, false)             \
  CONSTANT(first_signal_suffices, bool, false)    \
  CONSTANT(triangles, Triangles, Triangles::none) \
  CONSTANT(split_hook, SplitHook, SplitHook::none) \
  CONSTANT(sync_only, std::string_view, "")

/// HOOK(name, when this row holds, the signature as users write it, a concept for the result, a call).
/// FORM is a second row for the hook above it. `Checks` defines the names that the rows use.
#define GASWORKS_HOOKS(HOOK, FORM) \
  HOOK(init, true, "VertexData init(auto vertex) const", \
       std::convertible_to<VertexData>, program.init(any<Vertex<Hook::init>>())) \
  HOOK(update, true, "void update(auto round)", \
       std::same_as<void>, any<Program>().update(any<Round<Aggregate>>())) \
  \
  HOOK(start, on_vertices, "void start(auto vertex) const", \
       std::same_as<void>, program.start(any<Vertex<Hook::start>>())) \
  HOOK(gather, on_vertices && T::declares_Gather, "Gather gather(auto edge) const", \
       AddsTo<Gather>, program.gather(any<Gathering<Incident<Hook::gather>>>())) \
  HOOK(apply, on_vertices && T::declares_Gather, "bool apply(auto vertex, const Gather& total) const", \
       ScatterChoice, program.apply(any<Vertex<Hook::apply>>(), any<const Gather>())) \
  FORM(apply, on_vertices && !T::declares_Gather && !T::has_gather, "bool apply(auto vertex) const", \
       ScatterChoice, program.apply(any<Vertex<Hook::apply>>())) \
  HOOK(scatter, on_vertices, "void scatter(auto edge) const", \
       std::same_as<void>, program.scatter(any<Scattering<Incident<Hook::scatter>>>())) \
  HOOK(gather_edges, on_vertices && T::gather_edges_vary, \
       "a static constexpr gasworks::Edges, or gasworks::Edges gather_edges(auto vertex) const", \
       std::same_as<Edges>, program.gather_edges(any<Vertex<Hook::look>>())) \
  HOOK(scatter_edges, on_vertices && T::scatter_edges_vary, \
       "a static constexpr gasworks::Edges, or gasworks::Edges scatter_edges(auto vertex) const", \
       std::same_as<Edges>, program.scatter_edges(any<Vertex<Hook::look>>())) \
  HOOK(level, on_vertices, "std::int64_t level(auto vertex) const", \
       WholeNumber, program.level(any<Vertex<Hook::ask>>())) \
  HOOK(priority, on_vertices, "double priority(auto vertex) const", \
       std::convertible_to<double>, program.priority(any<Vertex<Hook::ask>>())) \
  HOOK(settled, on_vertices, "bool settled(auto vertex) const", \
       std::same_as<bool>, program.settled(any<Vertex<Hook::look>>())) \
  HOOK(error, on_vertices, "double error(auto vertex, const VertexData& last) const", \
       std::convertible_to<double>, program.error(any<Vertex<Hook::look>>(), any<const VertexData>())) \
  \
  HOOK(init_edge, on_vertices, "EdgeData init_edge(auto edge) const", \
       std::convertible_to<EdgeData>, program.init_edge(any<Edge<Hook::init>>())) \
  HOOK(start_edge, on_vertices, "void start_edge(auto edge) const", \
       std::same_as<void>, program.start_edge(any<Edge<Hook::start>>())) \
  HOOK(gather_edge, on_vertices, "Value gather_edge(auto edge) const", \
       std::semiregular, program.gather_edge(any<Gathering<Edge<Hook::gather>>>())) \
  HOOK(apply_edge, on_vertices && T::has_gather_edge && sound_gather_edge, \
       "bool apply_edge(auto edge, const Value& gathered) const", \
       ScatterChoice, program.apply_edge(any<Edge<Hook::apply>>(), program.gather_edge(any<Gathering<Edge<Hook::gather>>>()))) \
  FORM(apply_edge, on_vertices && !T::has_gather_edge, "bool apply_edge(auto edge) const", \
       ScatterChoice, program.apply_edge(any<Edge<Hook::apply>>())) \
  HOOK(scatter_edge, on_vertices, "void scatter_edge(auto edge) const", \
       std::same_as<void>, program.scatter_edge(any<Scattering<Edge<Hook::scatter>>>())) \
  HOOK(edge_level, on_vertices, "std::int64_t edge_level(auto edge) const", \
       WholeNumber, program.edge_level(any<Edge<Hook::ask>>())) \
  HOOK(edge_error, on_vertices, "double edge_error(auto edge, const EdgeData& last) const", \
       std::convertible_to<double>, program.edge_error(any<Edge<Hook::look>>(), any<const EdgeData>())) \
  \
  HOOK(compute, !on_vertices, "void compute(auto block) const", \
       std::same_as<void>, program.compute(any<Block<Lane>>())) \
  HOOK(finish, !on_vertices, "void finish(auto block) const", \
       std::same_as<void>, program.finish(any<Block<Lane>>()))

/// The hooks that shape a command line. application/main.hpp checks and calls them.
#define GASWORKS_COMMAND_HOOKS(HOOK) \
  HOOK(options, )                    \
  HOOK(vertex_columns, )             \
  HOOK(edge_columns, )               \
  HOOK(report, )

// clang-format on

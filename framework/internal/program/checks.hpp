#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <type_traits>

// Each before what includes it, so that a compiler lists few includes above an error in one of them.
// clang-format off
#include <gasworks/generated/near_misses.hpp>
#include <gasworks/internal/program/lane.hpp>
#include <gasworks/internal/program/vertex_handles.hpp>
#include <gasworks/internal/program/corners.hpp>
#include <gasworks/internal/program/edge_handles.hpp>
#include <gasworks/internal/program/round.hpp>
// clang-format on

// Turns a slip in a program into one short message, before any engine is compiled for it.
namespace gasworks {

/// A struct with the hook `apply`, `apply_edge`, or both. The hooks' signatures are checked when it is run.
template <class Program>
concept VertexProgram = std::is_class_v<Program> && std::copy_constructible<Program> &&
                        (detail::Traits<Program>::has_apply || detail::Traits<Program>::has_apply_edge);

/// A struct with the hook `compute`, and no `apply`. The hooks' signatures are checked when it is run.
template <class Program>
concept BlockProgram = std::is_class_v<Program> && std::copy_constructible<Program> &&
                       detail::Traits<Program>::has_compute && !VertexProgram<Program>;

namespace detail {

template <class Lane>
class Block;

template <class Result>
concept ScatterChoice = std::same_as<Result, bool> || std::same_as<Result, void>;

template <class Result>
concept WholeNumber = std::integral<decltype(+std::declval<Result>())>;

template <class T>
concept Travelling = Combiner<T> && Serialisable<T>;

/// An argument for a call that is compiled, and never made.
template <class T>
T& any() {
  __builtin_unreachable();
}

// NOLINTBEGIN(modernize-avoid-c-arrays): a compiler prints an array of characters as text.
template <std::size_t size>
struct Advice {
  constexpr Advice(const char (&sentence)[size]) { std::copy_n(sentence, size, text); }
  char text[size]{};
};
// NOLINTEND(modernize-avoid-c-arrays)

/// A handle whose type spells out a rule. A write to const data is an error that no library can reword, but
/// the compiler opens its message with this type.
template <Advice advice, class Handle>
struct Rule : Handle {};

template <class Handle>
using Gathering =
    Rule<"gather only reads: to change a neighbour, signal it in scatter, and write in apply", Handle>;
template <class Handle>
using Scattering =
    Rule<"scatter cannot write to a vertex: signal it with a Message, and write in apply", Handle>;

/// One flag for each rule, so that each has its own message, and nothing else is compiled after a failure.
template <class Program, class Lane>
struct Checks {
  using T = Traits<Program>;
  using VertexData = typename Lane::VertexData;
  using EdgeData = typename Lane::EdgeData;
  using Gather = typename T::Gather;
  using Aggregate = typename T::Aggregate;
  template <Hook hook>
  using Vertex = OwnVertex<Lane, hook>;
  template <Hook hook>
  using Incident = IncidentEdge<Lane, hook>;
  template <Hook hook>
  using Edge = OwnEdge<Lane, hook>;
  static constexpr bool on_vertices = !BlockProgram<Program>;

  // NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and concepts.
  // clang-format off
#define GASWORKS_COMBINER_RULE(RULE, name, type, when) \
  RULE(name, "`" #type "` needs a default value and `+=`, and to be trivially copyable or have `serialize`", \
       !(when) || Travelling<typename T::type>)

#define GASWORKS_RULES(RULE) \
  RULE(runs, "a program needs the hook `apply`, or `apply_edge`", !on_vertices || T::has_apply || T::has_apply_edge) \
  RULE(vertex_type, "the graph's vertex data must be the program's `VertexData`", \
       !T::declares_VertexData || std::same_as<typename T::VertexData, VertexData>) \
  RULE(edge_type, "the graph's edge data must be the program's `EdgeData`", \
       !T::declares_EdgeData || std::same_as<typename T::EdgeData, EdgeData>) \
  RULE(block_type, "`BlockData` must be trivially copyable, or have cereal's `serialize`", \
       on_vertices || Serialisable<typename T::BlockData>) \
  GASWORKS_COMBINER_RULE(RULE, gather_type, Gather, on_vertices) \
  GASWORKS_COMBINER_RULE(RULE, message_type, Message, true) \
  GASWORKS_COMBINER_RULE(RULE, edge_message_type, EdgeMessage, on_vertices) \
  GASWORKS_COMBINER_RULE(RULE, block_message_type, BlockMessage, !on_vertices) \
  GASWORKS_COMBINER_RULE(RULE, aggregate_type, Aggregate, true) \
  RULE(gather_paired, "the hook `gather` and the type `Gather` need each other", \
       !on_vertices || (T::has_gather == T::declares_Gather && (T::has_gather || (!T::has_gather_edges && !T::cache_gather)))) \
  RULE(scatter_paired, "`scatter_edges` needs the hook `scatter`", \
       !on_vertices || T::has_scatter || T::scatter_edges == Edges::none) \
  RULE(vertex_hooks_run, "`start`, `level`, `priority`, `gather` and `scatter` need the hook `apply`", \
       !on_vertices || T::has_apply || !(T::has_start || T::has_level || T::has_priority || T::has_gather || T::has_scatter)) \
  RULE(edge_hooks_run, "`start_edge`, `edge_level`, `gather_edge`, `scatter_edge` and `EdgeMessage` need the hook `apply_edge`", \
       !on_vertices || T::has_apply_edge || \
       !(T::has_start_edge || T::has_edge_level || T::has_gather_edge || T::has_scatter_edge || T::declares_EdgeMessage)) \
  RULE(block_hooks_only, "a block program has the hooks `init`, `compute`, `update` and `finish`, and none of a vertex program's others", \
       on_vertices || !(T::has_gather || T::has_scatter || T::has_start || T::has_init_edge || T::has_start_edge || \
                        T::has_gather_edge || T::has_scatter_edge)) \
  RULE(aggregate_read, "`Aggregate` needs the hook `update`, which reads it", T::has_update || !T::declares_Aggregate) \
  RULE(split_exists, "`split_hook` names the hook that asks for triangles, so it needs that hook, and `triangles`", \
       T::split_hook == SplitHook::none || (T::triangles != Triangles::none && \
       (T::split_hook == SplitHook::gather ? T::has_gather : T::split_hook == SplitHook::scatter ? T::has_scatter : T::has_scatter_edge))) \
  RULE(split_alone, "with `split_hook`, a program has no `gather` or `scatter` but that hook, and removes only in `apply_edge`, without `apply`", \
       T::split_hook == SplitHook::none || (T::has_gather == (T::split_hook == SplitHook::gather) && \
       T::has_scatter == (T::split_hook == SplitHook::scatter) && !(T::removes && T::has_apply))) \
  RULE(one_edge_writer, "`writes_edges` does not go with `apply_edge` or `triangles`: write the data in `apply_edge`", \
       !T::writes_edges || (!T::has_apply_edge && T::triangles == Triangles::none))

#define GASWORKS_CHECK_RULE(name, message, ...)     \
  static constexpr bool sound_##name = __VA_ARGS__; \
  static_assert(sound_##name, message);
#define GASWORKS_CHECK_SIGNATURE(flag, name, when, signature, result, ...)                       \
  static constexpr bool flag = !T::has_##name || !(when) ||                                      \
                               requires(const Program& program) { { __VA_ARGS__ } -> result; }; \
  static_assert(flag, "the hook `" #name "` must be: " signature);
#define GASWORKS_CHECK_HOOK(name, ...) GASWORKS_CHECK_SIGNATURE(sound_##name, name, __VA_ARGS__)
#define GASWORKS_CHECK_FORM(name, ...) GASWORKS_CHECK_SIGNATURE(sound_form_##name, name, __VA_ARGS__)
#define GASWORKS_AND_SOUND(name, ...) && sound_##name
#define GASWORKS_AND_SOUND_FORM(name, ...) && sound_form_##name
#define GASWORKS_CALL(name, when, signature, result, ...) \
  if constexpr (T::has_##name && (when)) static_cast<void>(__VA_ARGS__);

  GASWORKS_RULES(GASWORKS_CHECK_RULE)
  GASWORKS_HOOKS(GASWORKS_CHECK_HOOK, GASWORKS_CHECK_FORM)

  static constexpr bool passed =
      true GASWORKS_RULES(GASWORKS_AND_SOUND) GASWORKS_HOOKS(GASWORKS_AND_SOUND, GASWORKS_AND_SOUND_FORM);
  // clang-format on
  // NOLINTEND(bugprone-macro-parentheses)

  /// Never called. Naming it compiles each hook's body here, so that an error in one is reported a few
  /// steps from the user's call, and not from deep in each engine. Its deduced type makes that happen at
  /// once.
  static auto compile_hooks([[maybe_unused]] const Program& program) {
    if constexpr (passed) {
      GASWORKS_HOOKS(GASWORKS_CALL, GASWORKS_CALL)
    }
    warn_of_near_misses<Program, T>();
    if constexpr (passed && on_vertices && T::has_apply && !T::has_scatter && !T::has_scatter_edges) {
      if constexpr (returns_bool()) warn_of_missing_scatter<Program>();
    }
  }

#undef GASWORKS_COMBINER_RULE
#undef GASWORKS_RULES
#undef GASWORKS_CHECK_RULE
#undef GASWORKS_CHECK_SIGNATURE
#undef GASWORKS_CHECK_HOOK
#undef GASWORKS_CHECK_FORM
#undef GASWORKS_AND_SOUND
#undef GASWORKS_AND_SOUND_FORM
#undef GASWORKS_CALL

 private:
  static constexpr bool returns_bool() {
    if constexpr (T::has_gather) {
      return !std::is_void_v<decltype(any<const Program>().apply(any<Vertex<Hook::apply>>(),
                                                                 any<const Gather>()))>;
    } else {
      return !std::is_void_v<decltype(any<const Program>().apply(any<Vertex<Hook::apply>>()))>;
    }
  }
};

}  // namespace detail
}  // namespace gasworks

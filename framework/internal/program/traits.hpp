#pragma once

#include <concepts>
#include <string_view>
#include <type_traits>

#include <gasworks/internal/graph/graph.hpp>
#include <gasworks/internal/program/combiners.hpp>
#include <gasworks/internal/program/declarations.hpp>
#include <gasworks/internal/program/vocabulary.hpp>

// What a program declares, of all that vocabulary.hpp lists. Hooks are found by name alone, so that one with
// a wrong signature is an error in checks.hpp, and not silently left out.
namespace gasworks::detail {

/// A combiner that holds nothing, for a type that the program does not declare. The tags keep them distinct,
/// so that two take no room side by side.
template <int tag>
struct Nothing {
  constexpr Nothing& operator+=(const Nothing& /*other*/) { return *this; }
};

// NOLINTBEGIN(bugprone-macro-parentheses, readability-identifier-naming): the arguments are names and types.
#define GASWORKS_SKIP(...)
#define GASWORKS_MEMBER(name, ...) int name;
#define GASWORKS_HAS(name, ...) static constexpr bool has_##name = !requires { &NameClash<Program>::name; };

#define GASWORKS_TYPE(name, fallback)                                           \
  static constexpr bool declares_##name = requires { typename Program::name; }; \
  static auto type_of_##name() {                                                \
    if constexpr (declares_##name) {                                            \
      return std::type_identity<typename Program::name>{};                      \
    } else {                                                                    \
      return std::type_identity<fallback>{};                                    \
    }                                                                           \
  }                                                                             \
  using name = typename decltype(type_of_##name())::type;

#define GASWORKS_CONSTANT(name, type, fallback)                        \
  static constexpr bool declares_##name = requires { Program::name; }; \
  static constexpr type name = [] {                                    \
    if constexpr (declares_##name) {                                   \
      return type{Program::name};                                      \
    } else {                                                           \
      return type{fallback};                                           \
    }                                                                  \
  }();

struct HookNames {
  GASWORKS_HOOKS(GASWORKS_MEMBER, GASWORKS_SKIP)
  GASWORKS_COMMAND_HOOKS(GASWORKS_MEMBER)
};

/// A name that the program also has is ambiguous in here.
template <class Program>
struct NameClash : Program, HookNames {};

/// A vertex's signals since it last ran, combined.
template <class Message, class Delta>
struct VertexMail {
  VertexMail& operator+=(const VertexMail& other) {
    message += other.message;
    delta += other.delta;
    return *this;
  }
  template <class Archive>
  void serialize(Archive& archive) {
    serialise_part(archive, message);
    serialise_part(archive, delta);
  }

  [[no_unique_address]] Message message;
  [[no_unique_address]] Delta delta;

 private:
  template <class Archive, class Part>
  static void serialise_part(Archive& archive, Part& part) {
    if constexpr (!std::is_trivially_copyable_v<Part>) {
      archive(part);
    } else if constexpr (!std::is_empty_v<Part>) {
      archive(cereal::binary_data(&part, sizeof part));
    }
  }
};

template <class ProgramType>
struct Traits {
  using Program = ProgramType;
  static_assert(std::is_class_v<Program> && !std::is_final_v<Program>,
                "a program is a struct that is not final");

  GASWORKS_HOOKS(GASWORKS_HAS, GASWORKS_SKIP)
  GASWORKS_COMMAND_HOOKS(GASWORKS_HAS)
  GASWORKS_TYPES(GASWORKS_TYPE)
  GASWORKS_CONSTANTS(GASWORKS_CONSTANT)
  // NOLINTEND(bugprone-macro-parentheses, readability-identifier-naming)

  using Mail = VertexMail<Message, std::conditional_t<cache_gather, Gather, Nothing<4>>>;

  static constexpr bool gather_edges_vary = has_gather_edges && !requires { Edges{Program::gather_edges}; };
  static constexpr bool scatter_edges_vary =
      has_scatter_edges && !requires { Edges{Program::scatter_edges}; };

  /// The edges of every vertex, or where they vary, `all`.
  static constexpr Edges gather_edges = [] {
    if constexpr (has_gather_edges && !gather_edges_vary) {
      return Edges{Program::gather_edges};
    } else {
      return gather_edges_vary ? Edges::all : has_gather ? Edges::in : Edges::none;
    }
  }();
  static constexpr Edges scatter_edges = [] {
    if constexpr (has_scatter_edges && !scatter_edges_vary) {
      return Edges{Program::scatter_edges};
    } else {
      return scatter_edges_vary ? Edges::all : has_scatter ? Edges::out : Edges::none;
    }
  }();

  static constexpr bool may_ask_for_triangles(SplitHook hook) {
    return split_hook == SplitHook::none || split_hook == hook;
  }

  /// True if a scatter can do nothing but signal the other end, and a second signal adds nothing. A vertex
  /// may then look for one scattering neighbour, and skip the rest.
  static constexpr bool may_pull = has_scatter && !scatter_edges_vary && !writes_edges && !removes &&
                                   !cache_gather && !has_apply_edge && triangles == Triangles::none &&
                                   (!declares_Message || first_signal_suffices);
  /// True if such a scatter may turn out to signal whatever its edge is. A ScatterProbe finds that out.
  static constexpr bool may_signal_blindly = may_pull && !declares_Message && !has_settled;
};

#undef GASWORKS_SKIP
#undef GASWORKS_MEMBER
#undef GASWORKS_HAS
#undef GASWORKS_TYPE
#undef GASWORKS_CONSTANT

}  // namespace gasworks::detail

#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>
#include <typeinfo>

#include <gasworks/internal/program/traits.hpp>

// How a checkpoint knows its program: by a name, and by the shapes of the values that it stores. Neither
// depends on the compiler, on namespaces, or on the framework's own classes.
namespace gasworks::detail {

/// Enough of a type to notice that stored bytes no longer fit it.
struct Shape {
  /// `n` for nothing, `i` and `u` for integers, `f` for floating point, `b` for other plain bytes, and `s`
  /// for what has `serialize`.
  char kind;
  std::size_t size;
};

template <class T>
constexpr Shape shape_of() {
  if (std::is_empty_v<T>) return {'n', 0};
  if (!std::is_trivially_copyable_v<T>) return {'s', 0};
  if (std::is_integral_v<T>) return {std::is_signed_v<T> && sizeof(T) > 1 ? 'i' : 'u', sizeof(T)};
  return {std::is_floating_point_v<T> ? 'f' : 'b', sizeof(T)};
}

struct ProgramIdentity {
  /// What a checkpoint stores, such as `PageRank(f8 n0 ...)`.
  std::string text() const;
  /// Whether a checkpoint of this version, which stores `stored`, is this program's.
  bool matches(std::string_view stored, std::uint64_t version) const;

  /// The program's `checkpoint_name`; if that is empty, its class's name serves.
  std::string_view declared_name;
  const std::type_info* program;
  const std::type_info* vertex_data;
  const std::type_info* edge_data;
  std::array<Shape, 8> shapes;
};

/// Only a constant counts: a program may have a variable of this name for a purpose of its own.
template <class Program>
constexpr std::string_view declared_name_of() {
  if constexpr (requires { typename std::bool_constant<std::string_view(Program::checkpoint_name).empty()>; })
    return Program::checkpoint_name;
  return {};
}

template <class Program, class VertexData, class EdgeData>
ProgramIdentity identity_of() {
  using T = Traits<Program>;
  return {declared_name_of<Program>(),
          &typeid(Program),
          &typeid(VertexData),
          &typeid(EdgeData),
          {shape_of<VertexData>(), shape_of<EdgeData>(), shape_of<typename T::BlockData>(),
           shape_of<std::conditional_t<T::cache_gather, typename T::Gather, None>>(),
           shape_of<typename T::Message>(), shape_of<typename T::EdgeMessage>(),
           shape_of<typename T::BlockMessage>(), shape_of<typename T::Aggregate>()}};
}

}  // namespace gasworks::detail

#pragma once

#include <string>

#include <gasworks/internal/graph/fragment.hpp>
#include <gasworks/runtime/core/error.hpp>

namespace gasworks {

/// An exception left a hook. The message names the hook and the vertex or edge, and
/// `std::rethrow_if_nested` gives the original.
class HookError : public Error {
 public:
  using Error::Error;
};

namespace detail {

// To be called while an exception is being handled.
[[noreturn]] void rethrow_at(const char* hook, const std::string& place);
[[noreturn]] void rethrow_at_vertex(const char* hook, const Fragment& fragment, VertexId id);
[[noreturn]] void rethrow_at_edge(const char* hook, const Fragment& fragment, const EdgeTable& table,
                                  LocalEdge edge);

template <class Lane, class Body>
[[gnu::always_inline]] inline auto at_vertex(const char* hook, const Lane& lane, LocalVertex vertex,
                                             const Body& body) {
  try {
    return body();
  } catch (...) {
    rethrow_at_vertex(hook, *lane.fragment, lane.ids[vertex]);
  }
}

template <class Lane, class Body>
[[gnu::always_inline]] inline auto at_edge(const char* hook, const Lane& lane, LocalEdge edge,
                                           const Body& body) {
  try {
    return body();
  } catch (...) {
    rethrow_at_edge(hook, *lane.fragment, *lane.table, edge);
  }
}

}  // namespace detail
}  // namespace gasworks

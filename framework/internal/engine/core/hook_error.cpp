#include <exception>
#include <new>
#include <string>

#include <gasworks/internal/engine/core/hook_error.hpp>

namespace gasworks::detail {
namespace {

std::string text_of(const Fragment& fragment, LocalVertex vertex) {
  return vertex < fragment.vertex_count() ? vertex_text(fragment.names, fragment.ids[vertex]) : "?";
}

}  // namespace

void rethrow_at(const char* hook, const std::string& place) {
  const std::string start = std::string("`") + hook + "` failed at " + place + ": ";
  try {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    std::throw_with_nested(HookError(start + error.what()));
  } catch (...) {
    std::throw_with_nested(HookError(start + "an exception that is no std::exception"));
  }
}

void rethrow_at_vertex(const char* hook, const Fragment& fragment, VertexId id) {
  rethrow_at(hook, "vertex " + vertex_text(fragment.names, id));
}

void rethrow_at_edge(const char* hook, const Fragment& fragment, const EdgeTable& table, LocalEdge edge) {
  rethrow_at(hook, "edge " + text_of(fragment, table.source_of(edge)) + " " +
                       text_of(fragment, table.targets[edge]));
}

}  // namespace gasworks::detail

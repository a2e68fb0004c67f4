#pragma once

#include <string>
#include <string_view>

#include <gasworks/internal/formats/reading/plan.hpp>
#include <gasworks/runtime/core/function_ref.hpp>

namespace gasworks::detail::io {

/// Calls `vertex` with the id cell of each row of the plan's vertex file. An Error gains the file and line.
void read_vertex_list(const Plan& plan, bool names, const ReadOptions& options,
                      FunctionRef<void(std::string_view cell)> vertex);

/// A number for an id in a file beside the graph.
VertexId vertex_number(std::string_view cell);

}  // namespace gasworks::detail::io

#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <gasworks/internal/graph/names.hpp>

namespace gasworks {

/// The id for a typed name or number. Nothing if there is no such name, or if numbers are in use and this is
/// not one. Whether a number is a vertex of the graph is not checked.
std::optional<VertexId> find_vertex(const Names& names, std::string_view text);

/// Reads rows of `vertex value...`, such as a command's output, and calls `row` for each in turn. Returns the
/// header's cells, if it has one. An unknown name is an Error; one that `row` throws gains the file and line.
std::vector<std::string> read_vertex_rows(
    const std::string& path, const Names& names,
    const std::function<void(VertexId vertex, std::span<const std::string_view> values)>& row);

struct VertexSets {
  /// In the file's order, each sorted and without repeats. None is empty.
  std::vector<std::vector<VertexId>> sets;
  /// How many names were left out because the graph does not have them.
  std::uint64_t unknown_names = 0;
};

/// Reads one set of vertices a line, such as communities.
VertexSets read_vertex_sets(const std::string& path, const Names& names);

}  // namespace gasworks

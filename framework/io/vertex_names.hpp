#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <gasworks/graph/ids.hpp>

namespace gasworks {
namespace detail {

/// The names of a graph's vertices. A name's id is its rank in byte order.
class VertexNames {
 public:
  /// The names may come in any order, and repeat.
  explicit VertexNames(std::vector<std::string_view> names);

  std::uint64_t size() const { return starts_.size() - 1; }
  /// The id must be below size().
  std::string_view name(VertexId id) const {
    return {text_.data() + starts_[id], starts_[id + 1] - starts_[id]};
  }
  std::optional<VertexId> find(std::string_view wanted) const;

 private:
  std::string text_;
  std::vector<std::uint64_t> starts_;
};

}  // namespace detail

/// A graph's vertex names; null where its ids are numbers.
using Names = std::shared_ptr<const detail::VertexNames>;

/// The id for a typed name or number. Nothing if there is no such name, or if numbers are in use and this is
/// not one. Whether a number is a vertex of the graph is not checked.
std::optional<VertexId> find_vertex(const Names& names, std::string_view text);

/// The vertex as the input spelled it.
std::string vertex_text(const Names& names, VertexId id);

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

#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include <gasworks/internal/graph/names.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks {

/// This worker's rows of a result, in any order: a key of `vertex` or `u v`, then named columns.
/// Columns are vectors, best moved in, and keep their width. All workers have the same columns, but an
/// unsigned column may be 32 bits wide on one and 64 on another.
class Table {
 public:
  using Values = std::variant<std::vector<std::uint32_t>, std::vector<std::uint64_t>,
                              std::vector<std::int32_t>, std::vector<std::int64_t>, std::vector<float>,
                              std::vector<double>, std::vector<std::string>>;

  /// How an unsigned column is printed.
  enum class Style {
    plain,
    /// As a name, where the graph has names.
    vertex,
    /// The largest value of the type prints as `inf`.
    largest_is_infinite,
  };

  struct Column {
    std::string name;
    Values values;
    Style style = Style::plain;
  };

  /// One row a vertex. Keys are unsigned.
  static Table of_vertices(Values vertices);
  /// One row an edge. An undirected edge is written with its smaller end as `u`.
  static Table of_edges(Values u, Values v, bool directed = false);

  /// Appends a column, with one value for each row.
  Table& add(std::string name, Values values, Style style = Style::plain);

  std::size_t rows() const;
  /// 1 for vertices, 2 for edges.
  std::size_t key_columns() const { return key_columns_; }
  bool directed() const { return directed_; }
  /// The keys come first.
  const std::vector<Column>& columns() const { return columns_; }

 private:
  Table() = default;

  std::vector<Column> columns_;
  std::size_t key_columns_ = 1;
  bool directed_ = false;
};

}  // namespace gasworks

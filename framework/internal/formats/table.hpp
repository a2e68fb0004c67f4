#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include <gasworks/internal/formats/vertex_names.hpp>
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

struct WriteOptions {
  /// Beside a table of vertices, for the formats that hold a whole graph. See `holds_graph`.
  const Table* edges = nullptr;
  /// Beside a table of edges: all vertices, so that isolated ones are kept.
  const Table* vertices = nullptr;
};

/// The same on every worker.
struct WriteReport {
  std::uint64_t rows = 0;
  /// What the format could not hold, as sentences for a warning.
  std::vector<std::string> notes{};
};

/// Whether the name asks for a format that holds a whole graph (Matrix Market, METIS, GraphML, binary), so
/// that a table of vertices can be written only together with WriteOptions::edges.
bool holds_graph(const std::string& path);

/// Throws before a long run what `write_table` would throw after it: the path is not writable, or its format
/// has no place for rows with this many key columns. Call it on worker 0.
void check_output(const std::string& path, std::size_t key_columns);

/// Writes all workers' rows, sorted by key, whole or not at all. Collective. The format goes by name: .csv,
/// .mtx, .graph or .metis, .graphml, .gwg (binary), and otherwise TSV; then perhaps .gz, .bz2, .xz or .zst.
/// `-` is TSV on standard output. Where edges hold one value, it is the column `weight`, or else the first.
/// To convert a graph, pass its edges, with a column `weight` if it has any, and WriteOptions::vertices.
WriteReport write_table(const Context& context, const Table& table, const Names& names,
                        const std::string& path, const WriteOptions& options = {});

/// Writes one set a line, members separated by tabs (commas for .csv), with no header. Collective: worker 0's
/// sets come first, and sets and members keep their order.
WriteReport write_vertex_sets(const Context& context, const std::vector<std::vector<VertexId>>& sets,
                              const Names& names, const std::string& path);

}  // namespace gasworks

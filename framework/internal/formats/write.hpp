#pragma once

#include <gasworks/internal/formats/common/table.hpp>

namespace gasworks {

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

/// Whether the name asks for a format that holds a whole graph, such as GraphML, so that
/// a table of vertices can be written only together with WriteOptions::edges.
bool holds_graph(const std::string& path);

/// Throws before a long run what `write_table` would throw after it: the path is not writable, or its format
/// has no place for rows with this many key columns. Call it on worker 0.
void check_output(const std::string& path, std::size_t key_columns);

/// Writes all workers' rows, sorted by key, whole or not at all. Collective. The format goes by the name,
/// as docs/formats.md lists, and is otherwise TSV; then perhaps .gz, .bz2, .xz or .zst.
/// `-` is TSV on standard output. Where edges hold one value, it is the column `weight`, or else the first.
/// To convert a graph, pass its edges, with a column `weight` if it has any, and WriteOptions::vertices.
WriteReport write_table(const Context& context, const Table& table, const Names& names,
                        const std::string& path, const WriteOptions& options = {});

/// Writes one set a line, members separated by tabs (commas for .csv), with no header. Collective: worker 0's
/// sets come first, and sets and members keep their order.
WriteReport write_vertex_sets(const Context& context, const std::vector<std::vector<VertexId>>& sets,
                              const Names& names, const std::string& path);

namespace detail {

/// The extensions of the formats that hold a whole graph, such as ".mtx, .graph or .gwg".
std::string graph_extensions();

}  // namespace detail
}  // namespace gasworks

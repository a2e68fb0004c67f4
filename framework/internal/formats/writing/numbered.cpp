// Matrix Market and METIS, which number vertices from 1.
#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstring>

#include <gasworks/internal/formats/vertex_labels.hpp>
#include <gasworks/internal/formats/writing/cell_text.hpp>
#include <gasworks/internal/formats/writing/vertex_index.hpp>
#include <gasworks/internal/formats/writing/writers.hpp>

namespace gasworks::detail::io {
namespace {

bool needs_labels(const Output& output, const VertexIndex& index) {
  return !index.all().empty() && (output.names() || !index.ids_are_numbers_from_one());
}

void write_labels(Output& output, const VertexIndex& index) {
  if (!needs_labels(output, index)) return;
  output.note(
      "this format numbers vertices from 1, so their own ids are kept in comments, which only Gasworks "
      "reads");
  std::string line;
  for (const VertexId id : index.all()) {
    line = output.names() ? name_comment : id_comment;
    if (output.names()) {
      append_escaped_label(line, name_of(*output.names(), id));
    } else {
      append_number(line, id);
    }
    output.write(line += '\n');
  }
}

/// Calls `visit(row, weight)` once for each pair of ends that differ. Repeats give their least weight.
template <class Visit>
void each_simple_edge(const RowBatch& batch, std::optional<std::size_t> column, CellType type,
                      const Visit& visit) {
  for (std::size_t row = 0; row < batch.size();) {
    const std::uint64_t* first = batch[row];
    double weight = column ? as_real(type, first[*column]) : 1;
    for (++row; row < batch.size() && batch[row][0] == first[0] && batch[row][1] == first[1]; ++row) {
      if (column) weight = std::min(weight, as_real(type, batch[row][*column]));
    }
    if (first[0] != first[1]) visit(first, weight);
  }
}

}  // namespace

void write_matrix_market(Output& output, const Table& edges, const Table* vertices) {
  const VertexIndex index(output.context(), edges, vertices);
  const std::optional<std::size_t> column = choose_weight_column(output, edges);
  const CellType type = column ? cell_type(edges.columns()[*column]) : CellType::whole;
  const auto entries = all_sum<std::uint64_t>(output.context(), edges.rows());
  output.write_once([&] {
    const std::string field = type == CellType::whole || type == CellType::integer ? "integer" : "real";
    output.write("%%MatrixMarket matrix coordinate " + (column ? field : "pattern") +
                 (edges.directed() ? " general\n" : " symmetric\n"));
    write_labels(output, index);
    const std::string size = std::to_string(index.all().size());
    output.write(size + ' ' + size + ' ' + std::to_string(entries) + '\n');
  });
  // A symmetric matrix stores its lower triangle.
  const std::size_t row_end = edges.directed() ? 0 : 1;
  SortedRows(output.context(), edges)
      .visit(
          [&](const RowBatch& batch, std::string& text) {
            for (std::size_t row = 0; row < batch.size(); ++row) {
              append_number(text, index.number_of(batch[row][row_end]));
              append_number(text += ' ', index.number_of(batch[row][1 - row_end]));
              if (column) append_number(text += ' ', batch[row][*column], type);
              text += '\n';
            }
          },
          [&](std::string_view text) { output.write(text); });
}

void write_metis(Output& output, const Table& edges, const Table* vertices) {
  const VertexIndex index(output.context(), edges, vertices);
  std::optional<std::size_t> column = choose_weight_column(output, edges);
  const CellType type = column ? cell_type(edges.columns()[*column]) : CellType::whole;
  const SortedRows rows(output.context(), edges, Ends::both_ways);

  // The header counts edges after mutual arcs have merged, which takes a pass of its own.
  std::atomic<std::uint64_t> ends{0};
  std::atomic<bool> weights_fit{true};
  rows.visit(
      [&](const RowBatch& batch, std::string& /*text*/) {
        std::uint64_t count = 0;
        each_simple_edge(batch, column, type, [&](const std::uint64_t* /*row*/, double weight) {
          ++count;
          if (!(weight >= 1 && weight <= 0x1p53 && weight == std::trunc(weight)))
            weights_fit.store(false, std::memory_order_relaxed);
        });
        ends += count;
      },
      [](std::string_view /*text*/) {});
  if (!weights_fit) {
    output.note("METIS takes only positive whole weights, so the weights were left out");
    column.reset();
  }
  if (edges.directed()) output.note("METIS has no directions, so the edges are undirected");
  output.write_once([&] {
    if (needs_labels(output, index)) output.write(std::string(labelled_metis_banner) + '\n');
    write_labels(output, index);
    output.write(std::to_string(index.all().size()) + ' ' + std::to_string(ends / 2) +
                 (column ? " 001\n" : "\n"));
  });

  // A batch's text is its lines, but for the last line end, and then the numbers of its first and last
  // vertex.
  using Span = std::array<std::uint64_t, 2>;
  std::uint64_t current = 1;  // the vertex whose line is open
  rows.visit(
      [&](const RowBatch& batch, std::string& text) {
        Span span{};
        each_simple_edge(batch, column, type, [&](const std::uint64_t* row, double weight) {
          const std::uint64_t vertex = index.number_of(row[0]);
          if (text.empty()) span = {vertex, vertex};
          text.append(vertex - span[1], '\n');
          if (!text.empty() && vertex == span[1]) text += ' ';
          span[1] = vertex;
          append_number(text, index.number_of(row[1]));
          if (column) append_number(text += ' ', static_cast<std::uint64_t>(weight));
        });
        if (!text.empty()) text.append(reinterpret_cast<const char*>(span.data()), sizeof span);
      },
      [&](std::string_view text) {
        if (text.empty()) return;
        Span span{};
        std::memcpy(span.data(), text.data() + text.size() - sizeof span, sizeof span);
        output.write(std::string(span[0] - current, '\n'));
        output.write(text.substr(0, text.size() - sizeof span));
        current = span[1];
      });
  output.write_once([&] { output.write(std::string(index.all().size() + 1 - current, '\n')); });
}

}  // namespace gasworks::detail::io

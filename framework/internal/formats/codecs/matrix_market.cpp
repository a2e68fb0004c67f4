// Matrix Market, sparse or dense.
#include <algorithm>
#include <optional>

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/codecs/label_comments.hpp>

namespace gasworks::detail::io {
namespace {

struct Banner {
  bool dense = false;
  bool has_values = false;
  bool symmetric = false;
  bool skew = false;
};

Banner read_banner(std::string_view line, const Request& request) {
  const std::string lower = ascii_lower(line);
  std::string_view rest = lower;
  if (!take_word(rest).ends_with("%matrixmarket") || take_word(rest) != "matrix") {
    throw Error("a Matrix Market file starts with '%%MatrixMarket matrix'");
  }
  const auto one_of = [&](std::initializer_list<std::string_view> known) {
    const std::string_view word = take_word(rest);
    if (std::find(known.begin(), known.end(), word) == known.end()) {
      throw Error("the banner has " + shown(word) + " where a word such as '" + std::string(*known.begin()) +
                  "' belongs");
    }
    return word;
  };
  const bool dense = one_of({"coordinate", "array"}) == "array";
  const std::string_view field =
      one_of({"real", "double", "integer", "unsigned-integer", "pattern", "complex"});
  const std::string_view symmetry =
      trim(rest).empty() ? "general" : one_of({"general", "symmetric", "skew-symmetric", "hermitian"});
  if (dense && (field == "complex" || field == "pattern"))
    throw Error("a dense matrix must be real or integer");
  if (field == "complex" && request.wants_values() &&
      request.options.weights != ReadOptions::Weights::if_present) {
    throw Error("complex entries cannot be weights; pass --weight-column none to give every edge 1");
  }
  return {.dense = dense,
          .has_values = field != "pattern" && field != "complex",
          .symmetric = symmetry == "symmetric" || symmetry == "hermitian",
          .skew = symmetry == "skew-symmetric"};
}

void read_size(std::string_view line, const Banner& banner, bool bipartite, Plan& plan) {
  RowLayout& layout = plan.layout;
  const std::uint64_t rows = whole_number(take_word(line), "the count of rows");
  const std::uint64_t columns = whole_number(take_word(line), "the count of columns");
  if (!banner.dense) plan.stated.edges = whole_number(take_word(line), "the count of entries");
  if (!trim(line).empty()) throw Error("the line of sizes has too many numbers");
  if (rows != columns && (banner.symmetric || banner.skew)) throw Error("a symmetric matrix must be square");
  if (bipartite && (banner.symmetric || banner.skew))
    throw Error("a symmetric matrix has one kind of vertex, so --bipartite does not apply");
  bipartite = bipartite || rows != columns;
  if (bipartite && rows + columns < rows) throw Error("the rows and columns do not fit in 64 bits");
  layout.smallest_id = 1;
  layout.largest_source = rows;
  layout.largest_target = columns;
  layout.target_offset = bipartite ? rows : 0;
  layout.range_advice = "Matrix Market counts from 1, and this matrix is " + std::to_string(rows) + " by " +
                        std::to_string(columns);
  plan.facts.declared_vertices = layout.target_offset + columns;
  if (bipartite)
    plan.facts.detected.push_back((rows != columns ? "not square" : "bipartite") +
                                  std::string(", so column j is vertex ") + std::to_string(rows) + " + j");
  check_label_count(plan.facts.labels, plan.facts.declared_vertices);
}

void plan_matrix_market(TextInput& input, const Probe& /*probe*/, const Request& request, Plan& plan) {
  std::optional<Banner> banner;
  for (std::string_view line; plan.stated.line == 0;) {
    if (!input.next_line(line)) throw Error(plan.name + ": the file ends before its line of sizes");
    if (trim(line).empty()) continue;
    at_line(plan.name, input.lines(), [&] {
      if (!banner) {
        banner = read_banner(line, request);
      } else if (trim(line).starts_with('%')) {
        take_label_comment(line, plan.facts.labels);
      } else {
        read_size(line, *banner, request.options.bipartite, plan);
        plan.stated.line = input.lines();
      }
    });
  }
  plan.stated.kind = StatedCounts::Kind::binding;
  plan.stated.optional = false;
  plan.by_rows = !banner->dense;
  plan.facts.directed = !banner->symmetric;
  plan.facts.has_weights = banner->has_values && request.wants_values();
  RowLayout& layout = plan.layout;
  layout.comments = "%";
  layout.accept_padded_ids = true;
  layout.both_ways = banner->symmetric;
  layout.skew = banner->skew;
  layout.value = plan.facts.has_weights ? 2 : no_column;
  layout.weights = request.weight_rules();
}

void read_dense_matrix(TextInput& input, const Request& /*request*/, Plan& plan, GraphSink& sink) {
  const RowLayout& layout = plan.layout;
  const WeightRules rules{.refuse_negative = layout.weights.refuse_negative && plan.facts.has_weights};
  // Entries go down each column; of a symmetric matrix, only the lower triangle is stored.
  const auto first_row = [&](std::uint64_t column) {
    return layout.both_ways || layout.skew ? column + std::uint64_t{layout.skew} : 1;
  };
  std::uint64_t column = 1;
  std::uint64_t row = first_row(column);
  const auto is_full = [&] { return column > layout.largest_target || row > layout.largest_source; };
  each_line(input, [&](std::string_view line) {
    for (std::string_view word; !(word = take_word(line)).empty() && !word.starts_with('%');) {
      if (is_full()) throw Error("there are more entries than the matrix has room for");
      if (const double value = read_weight(word, rules); value != 0) {
        if (layout.skew && rules.refuse_negative)
          throw Error("a skew-symmetric matrix has negative weights, which this algorithm does not allow");
        sink.add(row, column + layout.target_offset, plan.facts.has_weights ? value : 1, layout.both_ways);
        if (layout.skew) sink.add(column, row, plan.facts.has_weights ? -value : 1, false);
      }
      if (++row > layout.largest_source) row = first_row(++column);
    }
  });
  if (!is_full()) input.fail("the file ends before the matrix is full, so it may be truncated");
}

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

bool has_matrix_market_banner(const Probe& probe) {
  const std::string first = ascii_lower(probe.past_comments("").substr(0, 16));
  return first.starts_with("%%matrixmarket") || first.starts_with("%matrixmarket");
}

/// Edge lists have this name too, but a file that has lost its start should not pass for one.
bool has_matrix_market_name(const Probe& probe) {
  return probe.extension == ".mtx" &&
         (probe.is_blank_file() || probe.sample.text.find("MatrixMarket") != npos);
}

}  // namespace

extern const FileFormat matrix_market_format{.title = "Matrix Market",
                                             .names = "mtx matrix-market",
                                             .extensions = ".mtx",
                                             .enumerator = ReadOptions::Format::matrix_market,
                                             .has_signature = has_matrix_market_banner,
                                             .has_name = has_matrix_market_name,
                                             .has_sides = true,
                                             .plan = plan_matrix_market,
                                             .read = read_dense_matrix,
                                             .write = write_matrix_market};

}  // namespace gasworks::detail::io

// A matrix as a table, with or without labels, as R, pandas, NumPy and spreadsheets write it. A square one is
// an adjacency matrix; the rows and columns of any other are two kinds of vertex.
#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/header_words.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>

namespace gasworks::detail::io {
namespace {

/// Narrower tables are too often edge lists to be taken for matrices on their shape alone.
constexpr std::size_t fewest_telling_columns = 8;

bool means_no_edge(std::string_view cell) {
  return cell.empty() || cell == "0" ||
         (!is_digit(cell[0]) && has_word("- . na nan inf false no", ascii_lower(cell)));
}

double read_entry(std::string_view cell, const WeightRules& rules) {
  if (means_no_edge(cell)) return 0;
  return !is_digit(cell[0]) && has_word("true yes", ascii_lower(cell)) ? 1 : read_weight(cell, rules);
}

bool is_entry(std::string_view cell) {
  return means_no_edge(cell) || is_real(cell) || has_word("true yes", ascii_lower(cell));
}

/// A label as it was before R made it a valid name: X1 and V1 give 1, and Ann.Lee gives annlee.
std::string label_key(std::string_view label) {
  const bool prefixed = label.size() > 1 && has_word("X V x v", label.substr(0, 1)) && is_digit(label[1]);
  label.remove_prefix(std::size_t{prefixed});
  const WholeNumber number = read_whole_number(label);
  return number.exact() ? std::to_string(number.value) : header_key(label);
}

/// Whether the labels only count, from 0 or from 1.
bool are_positions(std::span<const std::string> labels) {
  const std::uint64_t first = !labels.empty() && label_key(labels[0]) == "1" ? 1 : 0;
  for (std::size_t index = 0; index < labels.size(); ++index) {
    if (plain_number(label_key(labels[index])) != first + index) return false;
  }
  return true;
}

bool are_same_labels(std::span<const std::string> rows, std::span<const std::string> columns) {
  return rows.size() <= columns.size() && std::equal(rows.begin(), rows.end(), columns.begin(),
                                                     [](const std::string& row, const std::string& column) {
                                                       return label_key(row) == label_key(column);
                                                     });
}

bool are_distinct(std::span<const std::string> labels) {
  return std::set<std::string_view>(labels.begin(), labels.end()).size() == labels.size();
}

/// Where a sample has its labels and its entries, were it a matrix.
struct MatrixSample {
  explicit MatrixSample(const Probe& probe)
      : rows(probe.rows_below_title()), complete(probe.rows(probe.separator()).complete) {
    // A title need not have a blank line below it.
    while (rows.size() > 2 && rows[0].width() == 1 && !is_entry(rows[0].cell(0)) && probe.separator() != ' ')
      rows = rows.subspan(1);
    if (rows.empty()) return;
    const SampleRow& first = rows[0];
    std::size_t widest = 0;
    for (const SampleRow& row : rows.subspan(1)) widest = std::max(widest, row.width());
    const bool has_words = !std::all_of(first.cells.begin() + 1, first.cells.end(), is_entry);
    const bool counts_columns = first.width() > 2 && are_positions(first.cells) &&
                                (complete ? rows.size() == first.width() + 1 : rows.size() < first.width());
    const bool has_corner = first.cell(0).empty() && are_distinct(first.cells);
    const bool word_above_numbers = !is_entry(first.cell(0)) && rows.size() > 1 && is_entry(rows[1].cell(0));
    const ReadOptions::FirstLine told = probe.options.first_line;
    if (told == ReadOptions::FirstLine::header ||
        (told == ReadOptions::FirstLine::detect &&
         (has_words || counts_columns || has_corner || word_above_numbers))) {
      header = first.cells;
      rows = rows.subspan(1);
    }
    for (const SampleRow& row : rows) row_labels.emplace_back(row.cell(0));
    word_labels = !std::all_of(row_labels.begin(), row_labels.end(), is_entry);
    const bool short_header = !header.empty() && widest == header.size() + 1;
    if (short_header) header.emplace(header.begin());
    const std::size_t width = header.empty() ? std::max(widest, first.width()) : header.size();
    const bool numbered =
        rows.size() > 2 && are_distinct(row_labels) &&
        (header.empty() || !has_words
             ? are_positions(row_labels) && complete && rows.size() + 1 == width
             : rows.size() + 1 == width || has_role(header[0], ColumnRole::vertex) || names_an_id(header[0]));
    has_labels = word_labels || numbered || (!header.empty() && header[0].empty());
    columns = width - std::size_t{has_labels};
  }

  std::string_view entry(std::size_t row, std::size_t column) const {
    return rows[row].cell(column + std::size_t{has_labels});
  }
  std::span<const std::string> column_labels() const {
    return std::span(header).subspan(std::size_t{has_labels && !header.empty()});
  }
  bool is_square() const { return complete ? rows.size() == columns : rows.size() < columns; }

  std::span<const SampleRow> rows;
  bool complete;
  std::vector<std::string> header;
  std::vector<std::string> row_labels;
  bool has_labels = false;
  bool word_labels = false;
  std::size_t columns = 0;
};

/// What the entries of a sample are like.
struct MatrixEvidence {
  explicit MatrixEvidence(const MatrixSample& matrix) {
    const auto is_zero = [](std::string_view cell) {
      const WholeNumber number = read_whole_number(cell);
      return means_no_edge(cell) || (number.exact() && number.value == 0);
    };
    std::array<std::size_t, 3> zeros{};  // in the first column, the second, and the others
    for (std::size_t row = 0; row < matrix.rows.size() && numeric; ++row) {
      bool is_edge = true;
      for (std::size_t column = 0; column < matrix.columns; ++column) {
        const std::string_view cell = matrix.entry(row, column);
        const WholeNumber number = read_whole_number(cell);
        const bool zero = is_zero(cell);
        numeric = numeric && is_entry(cell);
        binary =
            binary && (zero || !is_real(cell) || (number.value == 1 && number.spelling <= Spelling::grouped));
        zeros[std::min<std::size_t>(column, 2)] += std::size_t{zero && !cell.empty()};
        is_edge = is_edge && (column > 1 || number.spelling <= Spelling::rounded);
        if (row == column) hollow = hollow && zero;
        if (column < row && row < matrix.columns)
          symmetric =
              symmetric && (zero ? is_zero(matrix.entry(column, row)) : cell == matrix.entry(column, row));
      }
      rows_without_ids += std::size_t{!is_edge};
    }
    const std::size_t rows = matrix.rows.size();
    sparse = 4 * std::min(zeros[0], zeros[1]) >= rows &&
             3 * (zeros[0] + zeros[1] + zeros[2]) > rows * matrix.columns;
  }

  bool numeric = true;
  bool binary = true;
  /// The diagonal is zero.
  bool hollow = true;
  bool symmetric = true;
  /// Zeros abound, even in the columns where an edge list has its ends.
  bool sparse = false;
  std::size_t rows_without_ids = 0;
};

enum class Likeness { none, doubtful, certain };

Likeness like_adjacency_matrix(const MatrixSample& matrix, const MatrixEvidence& entries) {
  const bool no_edges = entries.rows_without_ids > 1;
  if (matrix.columns == 2) return entries.hollow && no_edges ? Likeness::certain : Likeness::none;
  if (entries.binary || (entries.symmetric && (entries.hollow || no_edges)) ||
      (entries.hollow && (entries.sparse || no_edges)))
    return Likeness::certain;
  if (matrix.columns == 3) return entries.hollow ? Likeness::doubtful : Likeness::none;
  if (entries.hollow || entries.sparse || (no_edges && matrix.complete)) return Likeness::certain;
  return entries.symmetric || (matrix.complete && matrix.columns >= fewest_telling_columns)
             ? Likeness::doubtful
             : Likeness::none;
}

Likeness like_labelled_matrix(const MatrixSample& matrix, const MatrixEvidence& entries) {
  const bool has_corner = !matrix.header.empty() && matrix.header[0].empty();
  if (!matrix.word_labels && matrix.columns == 2) return Likeness::none;
  if (matrix.is_square() && !matrix.header.empty()) {
    const std::set<std::string_view> columns(matrix.header.begin(), matrix.header.end());
    const bool same = std::all_of(matrix.row_labels.begin(), matrix.row_labels.end(),
                                  [&](const std::string& label) { return columns.contains(label); });
    if (same || are_same_labels(matrix.row_labels, matrix.column_labels())) {
      // R and pandas number the rows and columns of an edge list in the same way.
      if (!are_positions(matrix.row_labels) || matrix.columns > 4) return Likeness::certain;
      return std::max(like_adjacency_matrix(matrix, entries), same ? Likeness::doubtful : Likeness::none);
    }
  }
  if (find_end_columns(matrix.header) || (matrix.columns == 2 && !has_corner)) return Likeness::none;
  if (entries.binary && (matrix.word_labels || !matrix.header.empty() || entries.hollow))
    return Likeness::certain;
  if (matrix.columns == 2) return Likeness::none;
  if (matrix.is_square() && entries.hollow && (entries.symmetric || matrix.columns > 3))
    return Likeness::certain;
  if (matrix.header.empty() || find_column(matrix.column_labels(), ColumnRole::weight)) return Likeness::none;
  if (entries.sparse && (has_corner || matrix.columns > 3)) return Likeness::certain;
  const bool no_edges = 2 * entries.rows_without_ids > matrix.rows.size();
  if (has_corner && matrix.word_labels && no_edges) return Likeness::certain;
  return matrix.word_labels && (has_corner || no_edges) ? Likeness::doubtful : Likeness::none;
}

bool has_matrix_shape(const Probe& probe) {
  const std::span<const SampleRow> rows = probe.rows_below_title();
  // Most edge lists are told at once: they are narrow and long, or have names.
  if (rows.size() < 2 || (rows.size() > 2 && usual_width(rows) < 3 && rows[0].width() < 3) ||
      !is_entry(rows.back().cell(1)))
    return false;
  const MatrixSample matrix(probe);
  if (matrix.columns < 2 || matrix.rows.size() < 2 || (matrix.has_labels && !are_distinct(matrix.row_labels)))
    return false;
  if (!matrix.has_labels && (find_end_columns(matrix.header) || (!matrix.is_square() && matrix.columns < 4)))
    return false;
  const auto is_uneven = [&](const SampleRow& row) { return row.width() != matrix.rows[0].width(); };
  const bool may_have_gaps = !matrix.header.empty() && matrix.has_labels && probe.separator() != ' ';
  if (!may_have_gaps && std::any_of(matrix.rows.begin(), matrix.rows.end(), is_uneven)) return false;
  const MatrixEvidence entries(matrix);
  if (!entries.numeric) return false;
  if (!matrix.has_labels && !matrix.is_square())
    return entries.binary || (entries.sparse && matrix.columns > 4);
  const Likeness likeness =
      matrix.has_labels ? like_labelled_matrix(matrix, entries) : like_adjacency_matrix(matrix, entries);
  if (likeness == Likeness::doubtful)
    throw Error(probe.name +
                ": this may be a matrix, or an edge list with further columns; pass --format matrix or "
                "--format edges");
  return likeness == Likeness::certain;
}

void plan_matrix(TextInput& input, const Probe& probe, const Request& request, Plan& plan) {
  const MatrixSample matrix(probe);
  if (matrix.rows.empty()) throw Error(plan.name + ": the matrix has no rows");
  RowLayout& layout = plan.layout;
  layout.separator = probe.separator();
  layout.has_header = !matrix.header.empty();
  layout.first_neighbour = std::size_t{matrix.has_labels};
  layout.weights = {.decimal_mark = request.options.decimal_mark,
                    .points_may_group = layout.separator == ';',
                    .refuse_negative = request.wants_values() && request.weight_rules().refuse_negative};
  for (const SampleRow& row : matrix.rows) {
    for (std::size_t column = layout.first_neighbour;
         column < row.width() && layout.weights.decimal_mark == 0; ++column)
      layout.weights.decimal_mark = evident_decimal_mark(row.cell(column));
  }
  if (layout.separator != ' ') plan.facts.detected.push_back(separator_name(layout.separator) + "-separated");
  const SampleRow& first = *(matrix.rows.data() - std::ptrdiff_t{layout.has_header});
  layout.has_corner = matrix.has_labels && matrix.header.size() == first.width();
  skip_to(input, probe.sample, first.begin);
}

class MatrixReader {
 public:
  MatrixReader(const Request& request, Plan& plan)
      : request_(request),
        plan_(plan),
        layout_(plan.layout),
        comments_(request.options.comments),
        splitter_(layout_.separator) {}

  void take(std::string_view line) {
    const Comments::Verdict verdict = comments_.judge(trim(line));
    if (verdict == Comments::Verdict::comment || line == "\x1a") return;
    splitter_.split_or_fail(line);
    const Cells& cells = splitter_.cells();
    if (cells.empty() || (verdict == Comments::Verdict::doubtful &&
                          (layout_.first_neighbour == 0 || cells.size() == 1 || !is_entry(cells[1]))))
      return;
    if (layout_.has_header && columns_ == 0) {
      for (const std::string_view cell : std::span(cells).subspan(std::size_t{layout_.has_corner}))
        take_label(cell, column_labels_);
      columns_ = column_labels_.size();
      return;
    }
    const std::span<const std::string_view> row = std::span(cells).subspan(layout_.first_neighbour);
    if (columns_ == 0) columns_ = row.size();
    // Only separators can show that the last cells are empty.
    const bool padded =
        layout_.separator != ' ' && std::count(line.begin(), line.end(), layout_.separator) + 1 >=
                                        std::ptrdiff_t(columns_ + layout_.first_neighbour);
    if (row.size() > columns_ || (row.size() < columns_ && !padded))
      throw Error("the row has " + std::to_string(row.size()) + " entries, where the matrix has " +
                  std::to_string(columns_) + " columns; if this is no matrix, see --format");
    if (layout_.first_neighbour != 0) take_label(cells[0], row_labels_);
    for (std::size_t column = 0; column < row.size(); ++column) {
      if (const double value = read_entry(row[column], layout_.weights); value != 0)
        entries_.push_back({rows_, column, value});
    }
    ++rows_;
  }

  void finish(GraphSink& sink) {
    Facts& facts = plan_.facts;
    const bool has_both = !row_labels_.empty() && !column_labels_.empty();
    bool one_kind = !request_.options.bipartite;
    if (one_kind && has_both && rows_share_labels()) {
      if (rows_ != columns_) facts.detected.emplace_back("not square");
    } else if (one_kind && rows_ == columns_ && (!has_both || columns_stand_for_rows())) {
      const bool by_columns =
          row_labels_.empty() || (has_both && are_positions(row_labels_) && !are_positions(column_labels_));
      (by_columns ? row_labels_ : column_labels_) = by_columns ? column_labels_ : row_labels_;
    } else {
      one_kind = false;
    }
    const bool by_sides = !one_kind && (request_.options.bipartite || !has_both || any_label_is_shared());
    facts.detected.push_back(one_kind   ? "edges from rows to columns"
                             : by_sides ? "bipartite, with rows named L and columns R"
                                        : "bipartite, of rows and columns");

    NodeIndex nodes(request_.options);
    const auto add_all = [&](char side, const std::vector<std::string>& labels, std::size_t count) {
      if (!are_distinct(labels))
        throw Error(std::string("two ") + (side == 'L' ? "rows" : "columns") +
                    " of the matrix have one label");
      std::vector<VertexId> vertices;
      for (std::size_t index = 0; index < count; ++index) {
        const std::string label = labels.empty() ? std::to_string(index) : labels[index];
        vertices.push_back(nodes.add(by_sides ? side_name(side, label) : label));
      }
      return vertices;
    };
    at_line(plan_.name, 0, [&] {
      const std::vector<VertexId> sources = add_all('L', row_labels_, rows_);
      const std::vector<VertexId> targets = add_all('R', column_labels_, columns_);
      for (Entry& entry : entries_) entry = {sources[entry.row], targets[entry.column], entry.value};
    });
    std::sort(entries_.begin(), entries_.end());
    facts.directed = one_kind && !is_symmetric();
    facts.has_weights =
        request_.wants_values() &&
        std::any_of(entries_.begin(), entries_.end(), [](const Entry& entry) { return entry.value != 1; });
    if (facts.has_weights) facts.detected.emplace_back("weights in the entries");
    for (const auto& [source, target, value] : entries_) {
      if (facts.directed || !one_kind || source <= target)
        sink.add(source, target, facts.has_weights ? value : 1, one_kind && !facts.directed);
    }
    nodes.finish(plan_.name, sink, facts);
  }

 private:
  struct Entry {
    std::uint64_t row;
    std::uint64_t column;
    double value;

    auto operator<=>(const Entry&) const = default;
  };

  void take_label(std::string_view cell, std::vector<std::string>& labels) const {
    if (cell.empty()) throw Error("a row or column of the matrix has no label");
    if (request_.options.format_name.empty() && has_word("total totals sum grandtotal", header_key(cell)))
      throw Error(shown(cell) +
                  " may be a sum or a vertex; remove it, or pass --format matrix if it is a vertex");
    const WholeNumber number = read_whole_number(cell);
    check_name(
        labels.emplace_back(number.spelling == Spelling::decimal ? std::to_string(number.value) : cell));
  }

  bool any_label_is_shared() const {
    const std::set<std::string_view> columns(column_labels_.begin(), column_labels_.end());
    return std::any_of(row_labels_.begin(), row_labels_.end(),
                       [&](const std::string& label) { return columns.contains(label); });
  }

  /// Names on both sides are the same vertices. Numbers are only if all are.
  bool rows_share_labels() const {
    if (rows_ == columns_ && are_same_labels(row_labels_, column_labels_)) return false;
    if (!std::all_of(row_labels_.begin(), row_labels_.end(), is_number)) return any_label_is_shared();
    return std::set(row_labels_.begin(), row_labels_.end()) ==
           std::set(column_labels_.begin(), column_labels_.end());
  }

  /// For a square matrix. Its columns may be numbered, or have the rows' names cut short.
  bool columns_stand_for_rows() const {
    if (are_same_labels(row_labels_, column_labels_)) return true;
    const bool hollow = std::none_of(entries_.begin(), entries_.end(),
                                     [](const Entry& entry) { return entry.row == entry.column; });
    const bool unnamed = are_positions(row_labels_) || are_positions(column_labels_);
    if (hollow && (unnamed || (rows_ > 2 && is_symmetric()))) return true;
    if (unnamed && request_.options.format_name.empty())
      throw Error(plan_.name +
                  ": the rows and the columns of the matrix may be the same vertices, or two kinds; pass "
                  "--format matrix or --bipartite");
    return unnamed;
  }

  /// The entries must be sorted.
  bool is_symmetric() const {
    return std::all_of(entries_.begin(), entries_.end(), [&](const Entry& entry) {
      return std::binary_search(entries_.begin(), entries_.end(),
                                Entry{entry.column, entry.row, entry.value});
    });
  }

  const Request& request_;
  Plan& plan_;
  const RowLayout& layout_;
  Comments comments_;
  RowSplitter splitter_;
  std::vector<std::string> row_labels_;
  std::vector<std::string> column_labels_;
  std::vector<Entry> entries_;
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
};

void read_matrix(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  MatrixReader reader(request, plan);
  each_line(input, [&](std::string_view line) { reader.take(line); });
  reader.finish(sink);
}

}  // namespace

extern const FileFormat matrix_format{.title = "matrix",
                                      .names = "matrix",
                                      .has_shape = has_matrix_shape,
                                      .has_sides = true,
                                      .plan = plan_matrix,
                                      .read = read_matrix};

}  // namespace gasworks::detail::io

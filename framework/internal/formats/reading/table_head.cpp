#include <algorithm>

#include <gasworks/internal/formats/common/limits.hpp>
#include <gasworks/internal/formats/reading/end_columns.hpp>
#include <gasworks/internal/formats/reading/table_head.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {
namespace {

using Rows = std::span<const SampleRow>;

/// Whether the cells differ only as `node1` and `node2`, or `gene_a` and `gene_b`, do.
bool is_numbered_pair(std::string_view first, std::string_view second) {
  if (first.size() != second.size() || first.size() < 2) return false;
  const auto [one, other] = std::mismatch(first.begin(), first.end(), second.begin());
  if (one == first.end() || !std::equal(one + 1, first.end(), other + 1)) return false;
  return std::count_if(first.begin(), first.end(), is_digit) <= 1 && *other == *one + 1 &&
         std::string_view("01aA").find(*one) != npos;
}

bool has_signs_of_data(std::string_view cell) { return cell.find_first_of("0123456789@/") != npos; }

class HeadFinder {
 public:
  HeadFinder(const Sample& sample, Rows rows, char separator, const ReadOptions& options,
             const std::string& file, bool headed_by_comment)
      : sample_(sample),
        rows_(rows),
        separator_(separator),
        options_(options),
        file_(file),
        source_(column_by_number(options.source_column).value_or(0)),
        target_(column_by_number(options.target_column).value_or(1)),
        width_(usual_width(rows)),
        headed_by_comment_(headed_by_comment) {}

  TableHead find() const {
    const std::size_t searched = std::min(rows_.size(), most_title_rows);
    for (std::size_t index = 0; index < searched; ++index) {
      if (names_columns(rows_[index])) return at_named_header(index);
      if (starts_with_numbers(rows_[index]) && rows_[index].width() > 1) break;
    }
    for (std::size_t index = 0; index < searched && options_.ids != ReadOptions::Ids::names; ++index) {
      if (!starts_with_numbers(rows_[index])) continue;
      if (index + 1 == rows_.size() || mostly_numbers(rows_.subspan(index + 1), source_, target_))
        return above_numbers(index);
      break;
    }
    return options_.ids == ReadOptions::Ids::numbers ? TableHead{} : above_names();
  }

 private:
  bool names_columns(const SampleRow& row) const {
    for (const std::string& option :
         {options_.source_column, options_.target_column, options_.weight_column}) {
      if (!option.empty() && option != "none" && !column_by_number(option) &&
          find_named_column(row.cells, option)) {
        return true;
      }
    }
    return find_end_columns(row.cells).has_value();
  }

  bool starts_with_numbers(const SampleRow& row) const {
    return row.width() == 1 ? is_number(row.cell(0))
                            : is_number(row.cell(source_)) && is_number(row.cell(target_));
  }

  /// Whether the text is a whole cell somewhere below the row.
  bool recurs(std::string_view cell, const SampleRow& row) const {
    const std::string_view text = sample_.text;
    const auto bounds = [&](std::size_t at, std::ptrdiff_t step) {
      while (separator_ != ' ' && at < text.size() && text[at] == ' ') at += step;
      return at >= text.size() || text[at] == separator_ || text[at] == '\t' || text[at] == '"' ||
             is_line_end(text[at]);
    };
    if (cell.empty() || cell.size() > 1024) return false;
    const std::string_view line = text.substr(row.begin, row.end - row.begin);
    for (std::size_t at = text.find(cell, row.end); at != npos; at = text.find(cell, at + cell.size())) {
      if (!bounds(at - 1, -1) || !bounds(at + cell.size(), 1)) continue;
      // A copy of the whole row proves nothing: joined files repeat their header.
      const std::size_t start = text.find_last_of("\r\n", at) + 1;
      if (!text.substr(start).starts_with(line)) return true;
    }
    return false;
  }

  bool is_vertex_below(const SampleRow& row) const {
    return recurs(row.cell(source_), row) || recurs(row.cell(target_), row);
  }

  bool gap_between(std::size_t above, std::size_t below) const {
    return std::any_of(rows_.begin() + above + 1, rows_.begin() + below + 1,
                       [](const SampleRow& row) { return row.after_gap; });
  }

  [[noreturn]] void fail_as_ambiguous(const SampleRow& row) const {
    const bool first = &row == rows_.data();
    fail_at(file_, row.line,
            shown(row.cell(source_)) + " and " + shown(row.cell(target_)) +
                " may be a header or an edge; pass " +
                (first ? "" : "--skip-lines " + std::to_string(row.line - 1) + " with ") +
                "--first-line header" + (first ? " or" : ", or") + " --first-line data");
  }

  TableHead at_named_header(std::size_t index) const {
    const SampleRow& header = rows_[index];
    // Our own outputs start with u and v, even where those are names too. Elsewhere, short words may be.
    const bool ours = separator_ != ' ' && index == 0 && header.cell(0) == "u" && header.cell(1) == "v";
    const auto ends = find_end_columns(header.cells);
    if (!ours && ends && header_key(header.cell(ends->first)) != "source" &&
        (recurs(header.cell(ends->first), header) || recurs(header.cell(ends->second), header))) {
      if (index > 0) return above_names();
      fail_as_ambiguous(header);
    }
    for (std::size_t above = 0; above < index; ++above) {
      if (rows_[above].width() != header.width() || gap_between(above, index)) continue;
      // One row of the table's width may name groups of columns. More, or one that names vertices, is data.
      if (above + 1 == index && !is_vertex_below(rows_[above])) continue;
      if (ends && mostly_numbers(rows_.subspan(index + 1), ends->first, ends->second)) continue;
      fail_as_ambiguous(header);
    }
    return {.title_rows = index, .has_header = true};
  }

  TableHead above_numbers(std::size_t first) const {
    if (first == 0) return {};
    const std::size_t width = usual_width(rows_.subspan(first));
    const SampleRow& last = rows_[first - 1];
    // pandas heads its index with nothing, and numbers columns that have no names.
    const bool pandas = last.width() > 2 && last.cell(0).empty();
    const bool has_header = pandas || (last.width() >= 2 && (separator_ != ' ' || last.width() == width) &&
                                       !is_number(last.cell(source_)) && !is_number(last.cell(target_)));
    const std::size_t titles = first - std::size_t{has_header};
    for (std::size_t index = 0; index < titles; ++index) {
      const SampleRow& row = rows_[index];
      const bool like_a_row = (row.width() == width || is_number(row.cell(target_))) &&
                              !gap_between(index, first) && row.width() <= width;
      // Left as data, it is refused with its line.
      if (is_number(row.cell(0)) || like_a_row) return {.title_rows = index};
    }
    return {.title_rows = titles, .has_header = has_header};
  }

  /// Whether a column has a word in this row and numbers below it, or the reverse of a header: a number.
  std::optional<bool> header_by_numbers(std::size_t index) const {
    const SampleRow& row = rows_[index];
    const Rows below = rows_.subspan(index + 1);
    std::optional<bool> verdict;
    for (std::size_t column = 0; column < std::min<std::size_t>(row.width(), 64); ++column) {
      const bool is_id = column == source_ || column == target_;
      if (is_number(row.cell(column)) || is_date_or_time(row.cell(column))) return false;
      const auto numbers = std::count_if(below.begin(), below.end(), [&](const SampleRow& other) {
        return is_number(other.cell(column)) || is_date_or_time(other.cell(column));
      });
      if (!is_id && has_role(row.cell(column), ColumnRole::weight)) verdict = true;
      if (10 * numbers >= 9 * std::ssize(below) && numbers > 0) verdict = true;
    }
    return verdict;
  }

  /// As `user,item` and `user_a,user_b` have, but not `user1,user2` above `user3,user4`.
  bool has_header_words(std::size_t index) const {
    const SampleRow& row = rows_[index];
    const auto is_column_word = [&](const std::string& cell) {
      return cell.size() > 3 && (has_role(cell, ColumnRole::time) || has_role(cell, ColumnRole::relation)) &&
             !recurs(cell, row);
    };
    if (row.width() > 2 && std::any_of(row.cells.begin(), row.cells.begin() + 3, is_column_word)) return true;
    if (name_two_kinds(row.cell(0), row.cell(1))) return true;
    const auto pair = find_vertex_pair(row.cells);
    if (!pair || recurs(row.cell(pair->first), row) || recurs(row.cell(pair->second), row)) return false;
    const std::string_view name = row.cell(pair->first);
    const std::string_view below = rows_[index + 1].cell(pair->first);
    return name.substr(0, 2) != below.substr(0, 2) &&
           (is_digit(name.back()) || !below.ends_with(name.substr(name.size() - 2)));
  }

  bool resembles_rows_below(std::size_t index) const {
    const SampleRow& row = rows_[index];
    const Rows below = rows_.subspan(index + 1);
    const bool same_lengths = std::all_of(below.begin(), below.end(), [&](const SampleRow& other) {
      return other.cell(source_).size() == row.cell(source_).size() &&
             other.cell(target_).size() == row.cell(target_).size();
    });
    if (same_lengths) return true;
    if (is_numbered_pair(row.cell(source_), row.cell(target_))) return false;
    return has_signs_of_data(row.cell(source_)) || has_signs_of_data(row.cell(target_));
  }

  TableHead above_names() const {
    std::size_t index = 0;
    for (std::size_t next = 1; next < std::min(rows_.size(), most_title_rows); ++next) {
      const SampleRow& row = rows_[next - 1];
      if (row.width() == width_ || is_number(row.cell(0)) || is_vertex_below(row)) break;
      if (rows_[next].after_gap || (row.width() == 1 && index == next - 1 && separator_ != ' ')) index = next;
    }
    const SampleRow& row = rows_[index];
    if (row.width() > 2 && row.cell(0).empty()) return {.title_rows = index, .has_header = true};
    if (row.width() < 2 || index + 1 == rows_.size() || is_vertex_below(row)) return {.title_rows = index};
    if (headed_by_comment_ && index == 0) return {};
    if (const auto verdict = header_by_numbers(index)) return {.title_rows = index, .has_header = *verdict};
    if (has_header_words(index)) return {.title_rows = index, .has_header = true};
    if (resembles_rows_below(index)) return {.title_rows = index};
    if (is_numbered_pair(row.cell(source_), row.cell(target_)) &&
        !has_signs_of_data(rows_[index + 1].cell(source_)) && has_signs_of_data(row.cell(source_))) {
      return {.title_rows = index, .has_header = true};
    }
    fail_as_ambiguous(row);
  }

  const Sample& sample_;
  Rows rows_;
  char separator_;
  const ReadOptions& options_;
  const std::string& file_;
  std::size_t source_;
  std::size_t target_;
  std::size_t width_;
  bool headed_by_comment_;
};

}  // namespace

bool mostly_numbers(Rows rows, std::size_t source, std::size_t target) {
  std::size_t numbers = 0;
  std::size_t words = 0;
  for (const SampleRow& row : rows) {
    for (const std::string_view cell : {row.cell(source), row.cell(target)}) {
      if (!cell.empty()) ++(is_number(cell) ? numbers : words);
    }
  }
  return numbers > words || (numbers == 1 && words == 1);
}

TableHead find_table_head(const Sample& sample, Rows rows, char separator, const ReadOptions& options,
                          const std::string& file, bool headed_by_comment) {
  if (rows.empty()) return {};
  if (options.first_line != ReadOptions::FirstLine::detect) {
    return {.has_header = options.first_line == ReadOptions::FirstLine::header};
  }
  return HeadFinder(sample, rows, separator, options, file, headed_by_comment).find();
}

}  // namespace gasworks::detail::io

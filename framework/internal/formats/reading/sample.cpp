#include <algorithm>
#include <array>
#include <map>

#include <gasworks/internal/formats/common/limits.hpp>
#include <gasworks/internal/formats/common/numbers.hpp>
#include <gasworks/internal/formats/reading/header_words.hpp>
#include <gasworks/internal/formats/reading/sample.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {
namespace {

/// Detection learns nothing from more, and one row can have millions.
constexpr std::size_t most_sampled_cells = 4096;

bool has_enough_rows(std::string_view text) {
  // These name their format, and may go on with a comment for each vertex.
  if (text.starts_with("%%MatrixMarket") || text.starts_with("% METIS")) return true;
  // Markup, which may well be one line, is told by its start alone.
  if (text.starts_with("<?xml") || text.starts_with("<graphml") || text.starts_with("graph [") ||
      text.starts_with("{\"") || text.starts_with("[{"))
    return true;
  if (text.find('\0') != npos) return true;
  text = text.substr(0, whole_lines(text));
  std::size_t rows = 0;
  for (std::size_t at = 0; rows < 8 && (at = past_blank_lines(text, at)) < text.size();
       at = after_line(text, at)) {
    rows += std::size_t{text[at] != '%' && !text.substr(at).starts_with("# ")};
  }
  return rows == 8;
}

/// Splits one line or row. A broken one is left without cells: the parser will name its fault.
SampleRow split_row(RowSplitter& splitter, std::string_view text, std::size_t at) {
  SampleRow row{.begin = at, .end = after_line(text, at)};
  try {
    const std::size_t end = splitter.split(text, at);
    if (end == npos) return row;
    row.end = end;
  } catch (const Error&) {
    return row;
  }
  const Cells& cells = splitter.cells();
  row.cells.assign(cells.begin(), cells.begin() + std::min(cells.size(), most_sampled_cells));
  return row;
}

/// How well a separator divides the sample.
struct Fit {
  char separator = ' ';
  std::size_t rows = 0;
  std::size_t divided = 0;
  /// Rows that start with two whole numbers.
  std::size_t numeric = 0;
  /// Rows whose third cell is a dictionary or has a decimal comma, which other separators would cut.
  std::size_t with_value = 0;
  bool header = false;
};

Fit measure(const Sample& sample, char separator, const Comments& comments) {
  Fit fit{.separator = separator};
  SampleRows split = split_sample(sample, separator, comments, 200);
  if (split.rows.empty()) split.rows = std::move(split.doubtful);
  for (const SampleRow& row : split.rows) {
    const auto is_id = [&](std::size_t column) {
      return is_number(row.cell(column)) && (separator == ';' || row.cell(column).find(',') == npos);
    };
    const std::string_view third = row.cell(2);
    fit.divided += std::size_t{row.width() >= 2};
    fit.numeric += std::size_t{is_id(0) && is_id(1)};
    fit.with_value +=
        std::size_t{third.starts_with('{') || (is_number(third) && third.find(',') != npos)} *
        std::size_t{row.cell(0).find_first_of(",;") == npos && row.cell(1).find_first_of(",;") == npos};
    if (++fit.rows <= most_title_rows && row.width() >= 2 && find_end_columns(row.cells)) fit.header = true;
  }
  return fit;
}

}  // namespace

Sample take_sample(TextInput& input) {
  for (std::size_t size = sample_size;; size *= 4) {
    std::string_view text = input.peek(size);
    const bool complete = text.size() < size;
    if (!complete && size < longest_line && !has_enough_rows(text)) continue;
    if (!complete && whole_lines(text) != 0) text = text.substr(0, whole_lines(text));
    return {.text = std::string(text),
            .complete = complete,
            .first_file_size = text.size(),
            .lines_before = input.lines(),
            .file = input.name()};
  }
}

SampleRows split_sample(const Sample& sample, char separator, const Comments& comments,
                        std::size_t most_rows) {
  SampleRows result;
  RowSplitter splitter(separator);
  const std::string_view text = sample.text;
  std::uint64_t line = sample.lines_before + 1;
  bool after_gap = false;
  std::string_view last_comment;
  std::size_t at = 0;
  while (at < text.size() && result.rows.size() < most_rows && result.doubtful.size() < 10 * most_rows) {
    if (const std::size_t next = past_blank_lines(text, at); next != at) {
      line += count_line_ends(text.substr(at, next - at));
      at = next;
      after_gap = true;
      continue;
    }
    const std::size_t next_line = after_line(text, at);
    const std::string_view content = trim(text.substr(at, line_end(text, at) - at));
    const Comments::Verdict verdict = comments.judge(content);
    const bool is_row = verdict == Comments::Verdict::row;
    if (is_row && content.size() > most_cells && separator != ' ' &&
        std::count(content.begin(), content.end(), separator) > std::ptrdiff_t{most_cells})
      fail_at(sample.file, line, too_many_cells);
    if (!is_row && result.rows.empty()) {
      last_comment = content;
      result.last_comment.end = next_line;
      result.last_comment.line = line;
    }
    SampleRow row{.end = next_line};
    if (verdict != Comments::Verdict::comment)
      row = split_row(splitter, is_row ? text : text.substr(0, next_line), at);
    row.line = line;
    row.after_gap = after_gap;
    line += count_line_ends(text.substr(at, row.end - at));
    at = row.end;
    const bool broken = row.cells.empty() && content.find_first_not_of({&separator, 1}) != npos &&
                        content.find_first_not_of(" \t\",;") != npos;
    if (verdict == Comments::Verdict::doubtful && row.cells.empty()) result.free_text = true;
    if (is_row) {
      result.free_text |= row.end != next_line || splitter.quoted_cells_end() > 2 || broken;
      if (broken) row.cells.emplace_back(content);
      after_gap = row.cells.empty();
    }
    if (!row.cells.empty()) (is_row ? result.rows : result.doubtful).push_back(std::move(row));
  }
  if (!last_comment.empty()) result.last_comment.cells = split_row(splitter, last_comment, 1).cells;
  result.complete = sample.complete && at == text.size();
  return result;
}

std::size_t count_title_rows(std::span<const SampleRow> rows) {
  const auto follows_gap = [](const SampleRow& row) { return row.after_gap; };
  const auto below = rows.empty() ? rows.end() : std::find_if(rows.begin() + 1, rows.end(), follows_gap);
  if (rows.end() - below < 2 || below - rows.begin() > std::ptrdiff_t{most_title_rows} ||
      std::any_of(below + 1, rows.end(), follows_gap))
    return 0;
  for (const SampleRow& title : std::span(rows.begin(), below)) {
    const auto names_it = [&](const SampleRow& row) {
      return std::find(row.cells.begin(), row.cells.end(), title.cell(0)) != row.cells.end();
    };
    if (is_number(title.cell(0)) || title.width() >= usual_width({below, rows.end()}) ||
        std::any_of(below, rows.end(), names_it))
      return 0;
  }
  return below - rows.begin();
}

std::size_t usual_width(std::span<const SampleRow> rows) {
  std::map<std::size_t, std::size_t> counts;
  for (const SampleRow& row : rows) ++counts[row.width()];
  std::pair<std::size_t, std::size_t> best{0, 2};
  for (const auto& [width, count] : counts) best = std::max(best, {count, width});
  return best.second;
}

char detect_separator(const Sample& sample, const Comments& comments) {
  // From the least likely to stand within a name to the most.
  std::vector<Fit> fits;
  for (const char separator : {'\t', ';', ',', '|'}) {
    if (sample.text.find(separator) != npos) fits.push_back(measure(sample, separator, comments));
  }
  if (fits.empty()) return ' ';
  const Fit spaces = measure(sample, ' ', comments);
  const auto most_of = [](std::size_t some, const Fit& fit) { return 2 * some >= fit.rows && some > 0; };

  for (const Fit& fit : fits) {
    if (fit.header && (most_of(fit.divided, fit) || !most_of(spaces.divided, spaces))) return fit.separator;
  }
  for (const Fit& fit : fits) {
    if (most_of(fit.numeric, fit)) return fit.separator;
  }
  if (most_of(spaces.numeric, spaces)) return ' ';
  const Fit& best = *std::max_element(fits.begin(), fits.end(), [](const Fit& first, const Fit& second) {
    // A later candidate must do clearly better: a title or a broken row is no reason to switch.
    return 5 * first.divided < 4 * second.divided;
  });
  if (best.separator == ',' && spaces.with_value >= best.divided) return ' ';
  return most_of(best.divided, best) || best.divided >= spaces.divided ? best.separator : ' ';
}

}  // namespace gasworks::detail::io

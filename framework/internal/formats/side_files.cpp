// Files that stand beside a graph: its list of vertices, values by vertex, and sets of vertices.
#include <algorithm>

#include <gasworks/internal/formats/format_table.hpp>
#include <gasworks/internal/formats/reading/header_words.hpp>
#include <gasworks/internal/formats/reading/splits.hpp>
#include <gasworks/internal/formats/vertex_names.hpp>
#include <gasworks/runtime/files/compression.hpp>

namespace gasworks {
namespace detail::io {
namespace {

/// Calls `row(text, at)`, which returns where the next row starts, for all but blank lines and comments.
/// `is_data` settles a line such as `#tag`.
void each_row(TextInput& input, char separator, FunctionRef<bool(std::string_view)> is_data,
              FunctionRef<std::size_t(std::string_view, std::size_t)> row) {
  const Comments comments("");
  for (std::string_view text; !(text = peek_rows(input, separator, "")).empty(); input.skip(text.size())) {
    for (std::size_t at = 0; (at = past_blank_lines(text, at)) < text.size();) {
      const std::string_view line = trim(text.substr(at, line_end(text, at) - at));
      try {
        const Comments::Verdict verdict = comments.judge(line);
        const bool wanted = !line.empty() && (verdict == Comments::Verdict::row ||
                                              (verdict == Comments::Verdict::doubtful && is_data(line)));
        at = wanted ? row(text, at) : after_line(text, at);
      } catch (const Error& error) {
        fail_at(input.name(), input.lines() + count_line_ends(text.substr(0, at)) + 1, error.what());
      }
    }
  }
}

/// Passes a title: the lines above the first blank one, if none `is_data` and some of the file is left.
void pass_title(TextInput& input, FunctionRef<bool(std::string_view line)> is_data) {
  const std::string_view text = input.peek(sample_size);
  std::size_t at = past_blank_lines(text, 0);
  bool has_cells = false;
  for (std::size_t lines = 0;; at = after_line(text, at), ++lines) {
    const std::string_view line = text.substr(at, line_end(text, at) - at);
    const std::size_t last = line.find_last_not_of(" \t,;");
    if (last == npos) break;
    if (lines == most_title_rows || is_data(line)) return;
    has_cells = has_cells || line.substr(0, last).find('\t') != npos;
  }
  const std::size_t next = text.find_first_not_of(" \t,;\r\n", at);
  // A row of cells right above the data is their header.
  if (next != npos && !(has_cells && is_data(text.substr(next, line_end(text, next) - next)))) input.skip(at);
}

/// Whether the line starts with a vertex or is mostly vertices, or one of its cells is a name.
bool lists_vertices(const Names& names, std::string_view line) {
  for (const std::string_view dividers : {" \t,;|\"", "\t,;|\""}) {
    std::size_t words = 0;
    std::size_t vertices = 0;
    for (std::size_t end = 0, begin = 0; (begin = line.find_first_not_of(dividers, end)) != npos; ++words) {
      end = line.find_first_of(dividers, begin);
      const std::string_view word = trim(line.substr(begin, end - begin));
      if (!(names ? names->find(as_utf8(word)).has_value() : is_number(word))) continue;
      if (words == 0 || (names && dividers[0] != ' ')) return true;
      ++vertices;
    }
    if (2 * vertices > words) return true;
  }
  return false;
}

/// The first of `candidates` that divides at least half of the rows, or a tab.
char side_separator(const Sample& sample, std::string_view candidates) {
  for (const char separator : candidates) {
    const SampleRows split = split_sample(sample, separator, Comments(""), 200);
    const auto divided = std::count_if(split.rows.begin(), split.rows.end(),
                                       [](const SampleRow& row) { return row.width() > 1; });
    if (divided > 0 && 2 * divided >= std::ssize(split.rows)) return separator;
  }
  return '\t';
}

/// As `find_vertex`, for a name that a file may have guarded or saved in Windows-1252.
std::optional<VertexId> find_saved_name(const VertexNames& names, std::string_view cell, bool guarded) {
  const std::string name = as_utf8(cell);
  const auto exact = names.find(name);
  const auto unguarded = names.find(without_formula_guard(name));
  return (guarded && unguarded) || !exact ? unguarded : exact;
}

/// The cells of the first row if that is a header, which the input is then moved past.
std::vector<std::string> take_header(TextInput& input, const Sample& sample, char separator,
                                     FunctionRef<bool(const SampleRow&)> is_header) {
  SampleRows split = split_sample(sample, separator, Comments(""), 1);
  if (split.rows.empty() || !is_header(split.rows[0])) return {};
  input.skip(input.peek(split.rows[0].end).size());
  return std::move(split.rows[0].cells);
}

/// Divides a line of names in the way that finds most of them.
std::size_t split_set_of_names(const VertexNames& names, std::string_view text, std::size_t at, bool csv,
                               std::vector<VertexId>& set, std::uint64_t& unknown) {
  std::size_t next = npos;
  std::size_t missing = 0;
  for (const char separator : csv ? std::string_view(",\t; ") : std::string_view("\t,; ")) {
    RowSplitter splitter(separator);
    std::size_t end = npos;
    try {
      end = splitter.split(text, at);
    } catch (const Error&) {
      continue;  // its quotes may suit another separator
    }
    if (end == npos) continue;
    std::erase(splitter.cells(), "");
    std::vector<VertexId> found;
    for (const std::string_view cell : splitter.cells()) {
      if (const auto id = find_saved_name(names, cell, csv)) found.push_back(*id);
    }
    if (next == npos || found.size() > set.size()) {
      next = end;
      missing = splitter.cells().size() - found.size();
      set = std::move(found);
    }
    if (missing == 0 || (splitter.cells().size() > 1 && (separator == '\t' || !set.empty()))) break;
  }
  if (next == npos) throw Error("a quote opens on this line and is not closed");
  unknown += missing;
  return next;
}

std::size_t split_set_of_numbers(std::string_view text, std::size_t at, std::vector<VertexId>& set) {
  const std::string_view line = text.substr(at, line_end(text, at) - at);
  constexpr std::string_view dividers = " \t,;\"";
  for (std::size_t end = 0, begin = 0; (begin = line.find_first_not_of(dividers, end)) != npos;) {
    end = line.find_first_of(dividers, begin);
    set.push_back(vertex_number(line.substr(begin, end - begin)));
  }
  return after_line(text, at);
}

}  // namespace

void read_vertex_list(const Plan& plan, bool names, const ReadOptions& options,
                      FunctionRef<void(std::string_view cell)> vertex) {
  TextInput input(plan.vertex_file, options.encoding);
  if (!names)
    pass_title(input, [](std::string_view line) {
      return is_digit(trim(line)[0]) || lists_vertices(nullptr, line);
    });
  const Sample sample = take_sample(input);
  // A name may hold any separator that the graph's own file does not use.
  const bool csv = content_extension(plan.vertex_file) == ".csv";
  const std::string own =
      !plan.layout.adjacency && plan.layout.separator != ' ' ? std::string(1, plan.layout.separator) : "";
  char separator = side_separator(sample, names ? '\t' + own + (csv ? ";," : "") : "\t;,| ");
  if (separator == '\t' && sample.text.find('\t') == npos) separator = !names || csv ? ',' : separator;
  const std::vector<std::string> header = take_header(input, sample, separator, [&](const SampleRow& row) {
    return names ? find_column(row.cells, ColumnRole::vertex).has_value()
                 : !is_number(row.cell(0)) &&
                       (row.width() > 1 || !std::any_of(row.cell(0).begin(), row.cell(0).end(), is_digit));
  });
  const std::size_t column = find_column(header, ColumnRole::vertex).value_or(0);
  const bool guarded = csv && !header.empty() && header[0] == "vertex";
  RowSplitter splitter(separator);
  each_row(
      input, separator,
      [&](std::string_view /*line*/) {
        return names && (plan.layout.has_header || options.comments == "none");
      },
      [&](std::string_view text, std::size_t at) {
        const std::size_t next = splitter.split_or_fail(text, at);
        if (splitter.cells().empty()) return next;
        std::string_view cell = column < splitter.cells().size() ? splitter.cells()[column] : "";
        if (std::string_view rest = cell; !names) cell = take_word(rest);
        vertex(guarded ? without_formula_guard(cell) : cell);
        return next;
      });
}

}  // namespace detail::io

std::optional<VertexId> find_vertex(const Names& names, std::string_view text) {
  if (names) return names->find(text);
  const detail::io::WholeNumber number = detail::io::read_whole_number(detail::io::trim(text));
  return number.exact() ? std::optional(number.value) : std::nullopt;
}

std::vector<std::string> read_vertex_rows(
    const std::string& path, const Names& names,
    const std::function<void(VertexId, std::span<const std::string_view>)>& row) {
  using namespace detail::io;
  detail::TextInput input(path);
  pass_title(input, [&](std::string_view line) { return lists_vertices(names, line); });
  const Sample sample = take_sample(input);
  const char separator = side_separator(sample, "\t;,| ");
  std::vector<std::string> header = take_header(input, sample, separator, [&](const SampleRow& first) {
    if (!names) return std::none_of(first.cells.begin(), first.cells.end(), is_number);
    const bool has_numbers = std::any_of(first.cells.begin() + 1, first.cells.end(), is_number);
    return !has_numbers && (first.cell(0) == "vertex" || !find_saved_name(*names, first.cell(0), false));
  });
  RowSplitter splitter(separator);
  const auto find = [&](std::string_view cell) { return find_saved_name(*names, cell, separator == ','); };
  each_row(
      input, separator,
      [&](std::string_view line) { return names && find(trim(line.substr(0, line.find(separator)))); },
      [&](std::string_view text, std::size_t at) {
        const std::size_t next = splitter.split_or_fail(text, at);
        const Cells& cells = splitter.cells();
        if (cells.empty()) return next;
        const std::optional<VertexId> vertex = names ? find(cells[0]) : vertex_number(cells[0]);
        if (!vertex) throw Error("the graph has no vertex named " + detail::shown(cells[0]));
        row(*vertex, std::span(cells).subspan(1));
        return next;
      });
  return header;
}

VertexSets read_vertex_sets(const std::string& path, const Names& names) {
  using namespace detail::io;
  detail::TextInput input(path);
  const bool csv = detail::content_extension(path) == ".csv";
  pass_title(input, [&](std::string_view line) { return lists_vertices(names, line); });
  // Among numbers, a line of words is plainly a title, even with no blank line below it.
  const std::string_view start = input.peek(sample_size);
  std::string_view first = start.substr(0, detail::line_end(start));
  if (!names && detail::after_line(start) < start.size() && !lists_vertices(nullptr, first) &&
      !take_word(first).empty() && !is_number(take_word(first)))
    input.skip(detail::after_line(start));
  VertexSets result;
  each_row(
      input, csv ? ',' : '\t',
      [&](std::string_view line) {
        return names && (names->find(line.substr(0, line.find_first_of(csv ? "," : "\t"))) ||
                         names->find(line.substr(0, line.find_first_of(" ,;"))));
      },
      [&](std::string_view text, std::size_t at) {
        std::vector<VertexId> set;
        const std::size_t next = names ? split_set_of_names(*names, text, at, csv, set, result.unknown_names)
                                       : split_set_of_numbers(text, at, set);
        std::sort(set.begin(), set.end());
        set.erase(std::unique(set.begin(), set.end()), set.end());
        if (!set.empty()) result.sets.push_back(std::move(set));
        return next;
      });
  return result;
}

}  // namespace gasworks

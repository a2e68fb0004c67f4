// Adjacency lists: on each row a vertex, and then its neighbours.
#include <algorithm>

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/header_words.hpp>

namespace gasworks::detail::io {
namespace {

bool is_symmetric(const NumberRows& numbers) {
  std::set<std::pair<std::uint64_t, std::uint64_t>> arcs;
  for (const auto& row : numbers.rows) {
    for (std::size_t index = 1; index < row.size(); ++index) arcs.emplace(row[0], row[index]);
  }
  return std::all_of(arcs.begin(), arcs.end(), [&](const auto& arc) {
    return arc.first != arc.second && arcs.contains({arc.second, arc.first});
  });
}

[[noreturn]] void refuse_list_or_edges(const Probe& probe) {
  throw Error(probe.name +
              ": this may be an adjacency list, or an edge list with further columns; pass --format "
              "adjacency or --format edges");
}

bool numbers_are_lists(const Probe& probe, const NumberRows& numbers) {
  if (numbers.colons) return true;
  std::set<std::uint64_t> heads;
  std::set<std::uint64_t> ends;
  for (const auto& row : numbers.rows) {
    if (!heads.insert(row[0]).second) return false;
    ends.insert(row.begin(), row.begin() + std::min<std::ptrdiff_t>(std::ssize(row), 2));
  }
  const std::set<std::size_t> widths = numbers.widths(0);
  const std::size_t widest = *widths.rbegin();
  if (widest < 3) return false;
  // Further cells of an edge list are weights or times, and have no reason to be vertices.
  std::size_t further = 0;
  std::size_t vertices = 0;
  bool all_ends = true;
  std::set<std::uint64_t> values;
  for (const auto& row : numbers.rows) {
    for (std::size_t index = 2; index < row.size(); ++index, ++further) {
      const bool is_new = row[index] != row[0] && row[index] != row[1];
      vertices += std::size_t{is_new && heads.contains(row[index])};
      values.insert(row[index]);
      all_ends = all_ends && is_new && ends.contains(row[index]);
    }
  }
  all_ends = all_ends && values.size() > 1;
  const bool all_vertices = 5 * vertices >= 4 * further;
  if (widths.size() >= 3 && (all_vertices || !numbers.complete)) return true;
  const bool ragged_below_first = numbers.widths(1).size() >= 2;
  if (widths.size() >= 3
          ? numbers.rows.size() >= 5 || vertices > 0
          : (ragged_below_first && (all_vertices || all_ends)) || (widest >= 4 && is_symmetric(numbers))) {
    refuse_list_or_edges(probe);
  }
  return false;
}

bool names_are_lists(const Probe& probe, std::span<const SampleRow> rows) {
  if (std::none_of(rows.begin(), rows.end(), [](const SampleRow& row) { return row.width() > 2; }))
    return false;
  if (find_end_columns(rows[0].cells) || find_vertex_pair(rows[0].cells)) return false;
  std::set<std::string_view> heads;
  std::set<std::string_view> ends;
  std::set<std::size_t> widths;
  for (const SampleRow& row : rows) {
    if (row.width() > 2 && is_real(row.cell(2)) && !is_number(row.cell(0))) return false;
    heads.insert(row.cell(0));
    ends.insert({row.cell(0), row.cell(1)});
    widths.insert(row.width());
  }
  ends.erase("");
  std::size_t further = 0;
  std::size_t known = 0;
  std::size_t headed = 0;
  for (const SampleRow& row : rows) {
    for (std::size_t column = 2; column < row.width(); ++column, ++further) {
      const std::string_view cell = row.cell(column);
      if (cell.empty() || is_real(cell)) return false;
      const bool is_new = cell != row.cell(0) && cell != row.cell(1);
      known += std::size_t{is_new && ends.contains(cell)};
      headed += std::size_t{is_new && heads.contains(cell)};
    }
  }
  const bool one_row_each = heads.size() == rows.size();
  const bool mostly_known = 2 * known >= further;
  // Spaces may be within names, so only lists of which each member has its own row are believed.
  if (probe.separator() == ' ')
    return widths.size() > 1 && one_row_each && further > 1 && headed == further &&
           heads.size() == ends.size();
  if (widths.size() > 1 && one_row_each && mostly_known) return true;
  // No edge list has rows of one cell.
  if (widths.size() > 2 && widths.contains(1) && one_row_each && rows[0].width() > 1) return true;
  const auto follows_head = [&](const SampleRow& row) { return heads.contains(row.cell(1)); };
  if (widths.size() > 1
          ? mostly_known || (one_row_each && widths.size() > 2)
          : one_row_each && known == further && std::any_of(rows.begin(), rows.end(), follows_head))
    refuse_list_or_edges(probe);
  return false;
}

/// Whether the second and last cell of each row is a list of vertices, as in `a<tab>b,c`.
bool has_lists_in_cells(std::span<const SampleRow> rows) {
  const auto has_list = [](const SampleRow& row) { return row.cell(1).find(',') != npos; };
  if (std::none_of(rows.begin(), rows.end(), has_list)) return false;
  std::set<std::string_view> heads;
  for (const SampleRow& row : rows) {
    if (row.width() > 2 || !heads.insert(row.cell(0)).second) return false;
  }
  std::size_t members = 0;
  std::size_t headed = 0;
  for (const SampleRow& row : rows) {
    if (!has_list(row)) continue;
    const Cells pieces = split_at_commas({row.cell(0), row.cell(1)});
    members += pieces.size() - 1;
    headed +=
        std::count_if(pieces.begin() + 1, pieces.end(), [&](auto piece) { return heads.contains(piece); });
  }
  return headed > 1 && 2 * headed >= members;
}

bool has_adjacency_shape(const Probe& probe) {
  const std::span<const SampleRow> rows = probe.rows_below_title();
  if (probe.options.first_line != ReadOptions::FirstLine::detect || rows.empty()) return false;
  const auto is_plain_edge = [](const SampleRow& row) {
    return row.width() == 2 && is_number(row.cell(0)) && plain_number(row.cell(1));
  };
  if (std::all_of(rows.begin(), rows.end(), is_plain_edge)) return false;
  for (const char separator :
       {probe.options.separator != 0 ? probe.options.separator : ' ', probe.separator()}) {
    if (const NumberRows numbers = probe.number_rows(separator); !numbers.rows.empty())
      return numbers_are_lists(probe, numbers);
  }
  const auto starts_with_colon = [](const SampleRow& row) { return row.cell(0).ends_with(':'); };
  const auto& spaced = probe.rows(' ').rows;
  return std::all_of(spaced.begin(), spaced.end(), starts_with_colon) || has_lists_in_cells(rows) ||
         names_are_lists(probe, rows);
}

void plan_adjacency(TextInput& input, const Probe& probe, const Request& request, Plan& plan) {
  RowLayout& layout = plan.layout;
  layout.separator = probe.separator();
  std::span<const SampleRow> rows = probe.rows(layout.separator).rows;
  layout.commas_within = has_lists_in_cells(rows);
  // In `1: 2, 3` and in `1<tab>2 3`, spaces divide too.
  const bool spaced = std::any_of(rows.begin(), rows.end(), [](const SampleRow& row) {
    const auto is_list = [](std::string_view cell) {
      const std::string_view first = take_word(cell);
      return (is_number(without_list_marks(first)) || first.ends_with(':')) && !cell.empty();
    };
    return is_list(row.cell(0)) || is_list(row.cell(1));
  });
  if (spaced && !layout.commas_within && request.options.separator == 0) {
    layout.separator = ' ';
    layout.commas_within = true;
    rows = probe.rows(' ').rows;
  } else if (layout.separator != ' ') {
    rows = probe.rows_below_title();
  }
  plan_neighbour_rows(input, probe, rows, plan);
  note_no_weights(request, {}, plan.facts);
}

}  // namespace

extern const FileFormat adjacency_format{.title = "adjacency list",
                                         .names = "adjacency adj",
                                         .extensions = ".adj .adjlist",
                                         .enumerator = ReadOptions::Format::adjacency,
                                         .has_shape = has_adjacency_shape,
                                         .has_parts = true,
                                         .has_sides = true,
                                         .plan = plan_adjacency};

}  // namespace gasworks::detail::io

// Adjacency lists: on each row a vertex, and then its neighbours.
#include <algorithm>

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/edge_rows.hpp>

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

bool has_adjacency_shape(const Probe& probe) {
  const NumberRows numbers = probe.number_rows();
  if (numbers.rows.empty()) return false;
  if (numbers.colons) return true;
  std::set<std::uint64_t> heads;
  for (const auto& row : numbers.rows) {
    if (!heads.insert(row[0]).second) return false;
  }
  const std::set<std::size_t> widths = numbers.widths(0);
  const std::size_t widest = *widths.rbegin();
  if (widest < 3) return false;
  // Further cells of an edge list are weights or times, and have no reason to be vertices.
  std::size_t further = 0;
  std::size_t vertices = 0;
  for (const auto& row : numbers.rows) {
    for (std::size_t index = 2; index < row.size(); ++index, ++further)
      vertices += std::size_t{heads.contains(row[index]) && row[index] != row[0] && row[index] != row[1]};
  }
  const bool all_vertices = 5 * vertices >= 4 * further;
  if (widths.size() >= 3 && (all_vertices || !numbers.complete)) return true;
  const bool ragged_below_first = numbers.widths(1).size() >= 2;
  if (widths.size() >= 3 ? numbers.rows.size() >= 5 || vertices > 0
                         : (ragged_below_first && all_vertices) || (widest >= 4 && is_symmetric(numbers))) {
    throw Error(probe.name +
                ": this may be an adjacency list, or an edge list with further columns; pass --format "
                "adjacency or --format edges");
  }
  return false;
}

void plan_adjacency(TextInput& input, const Probe& probe, const Request& request, Plan& plan) {
  const ReadOptions& options = request.options;
  RowLayout& layout = plan.layout;
  plan.by_rows = layout.adjacency = true;
  layout.comments = options.comments;
  layout.separator = probe.separator();
  std::span<const SampleRow> rows = probe.rows(layout.separator).rows;
  // In `1: 2, 3` and in `1<tab>2 3`, spaces divide too.
  const bool spaced = std::any_of(rows.begin(), rows.end(), [](const SampleRow& row) {
    const auto is_list = [](std::string_view cell) {
      return is_number(without_list_marks(take_word(cell))) && !cell.empty();
    };
    return is_list(row.cell(0)) || is_list(row.cell(1));
  });
  if (spaced && options.separator == 0) {
    layout.separator = ' ';
    rows = probe.rows(' ').rows;
  }
  using FirstLine = ReadOptions::FirstLine;
  if (!rows.empty() && (options.first_line == FirstLine::header || options.first_line == FirstLine::counts)) {
    skip_to(input, probe.sample, rows[0].end);
    rows = rows.subspan(1);
  }
  Cells ids;
  for (const SampleRow& row : rows) {
    for (const std::string& cell : row.cells) ids.push_back(without_list_marks(cell));
  }
  std::erase(ids, "");
  choose_ids(ids, 2 * std::count_if(ids.begin(), ids.end(), is_number) > std::ssize(ids), options, plan);
}

}  // namespace

extern const FileFormat adjacency_format{.title = "adjacency list",
                                         .names = "adjacency adj",
                                         .extensions = ".adj .adjlist",
                                         .enumerator = ReadOptions::Format::adjacency,
                                         .has_shape = has_adjacency_shape,
                                         .has_parts = true,
                                         .plan = plan_adjacency};

}  // namespace gasworks::detail::io

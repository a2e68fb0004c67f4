// Cytoscape's simple interaction format: on each row a source, a relation, and any number of targets.
#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/end_columns.hpp>

namespace gasworks::detail::io {
namespace {

bool is_header_row(const SampleRow& row) {
  return find_end_columns(row.cells) || has_role(row.cell(1), ColumnRole::relation);
}

/// Tables with a header, or without relations, are saved under this name too.
bool has_sif_name(const Probe& probe) {
  if (probe.extension != ".sif" || !probe.options.source_column.empty() ||
      !probe.options.target_column.empty())
    return false;
  const std::span<const SampleRow> rows = probe.rows_below_title();
  const auto is_plain_edge = [](const SampleRow& row) {
    return row.width() == 2 || (is_real(row.cell(2)) && !is_real(row.cell(0)));
  };
  return rows.empty() || !(is_header_row(rows[0]) || std::all_of(rows.begin(), rows.end(), is_plain_edge));
}

bool has_sif_shape(const Probe& probe) {
  const std::span<const SampleRow> rows = probe.rows_below_title();
  if (probe.options.first_line != ReadOptions::FirstLine::detect || !probe.options.weight_column.empty() ||
      !has_relation_between_ends(rows) || is_header_row(rows[0]))
    return false;
  std::set<std::string_view> known;
  for (const SampleRow& row : rows.subspan(1)) known.insert({row.cell(0), row.cell(1), row.cell(2)});
  known.erase("");
  // What is left to the edge list: a first row that may be a header, and further columns that hold no
  // vertices.
  if (rows.size() > 1 && std::none_of(rows[0].cells.begin(), rows[0].cells.end(),
                                      [&](const std::string& cell) { return known.contains(cell); }))
    return false;
  known.insert({rows[0].cell(0), rows[0].cell(2)});
  const bool ragged = std::any_of(rows.begin(), rows.end(),
                                  [&](const SampleRow& row) { return row.width() != rows[0].width(); });
  bool names_known = false;
  for (const SampleRow& row : rows) {
    if (row.width() == 2 || has_word("-> -- - =>", row.cell(1))) return false;
    for (std::size_t column = 3; column < row.width(); ++column) {
      if (row.cell(column).empty() || is_real(row.cell(column)) != is_real(row.cell(0))) return false;
      names_known = names_known || (known.contains(row.cell(column)) && !is_real(row.cell(0)));
    }
  }
  return ragged || rows[0].width() == 3 || names_known;
}

void plan_sif(TextInput& input, const Probe& probe, const Request& request, Plan& plan) {
  plan.layout.separator = probe.separator();
  plan.layout.first_neighbour = 2;
  plan_neighbour_rows(input, probe, probe.rows_below_title(), plan);
  plan.facts.detected.emplace_back("edges from column 1 to column 3 and any after it");
  note_no_weights(request, {}, plan.facts);
}

}  // namespace

extern const FileFormat sif_format{.title = "SIF",
                                   .names = "sif",
                                   .extensions = ".sif",
                                   .has_name = has_sif_name,
                                   .has_shape = has_sif_shape,
                                   .has_parts = true,
                                   .has_sides = true,
                                   .plan = plan_sif};

}  // namespace gasworks::detail::io

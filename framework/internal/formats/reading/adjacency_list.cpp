// Plans the reading of an adjacency list, from a sample.
#include <algorithm>

#include <gasworks/internal/formats/reading/edge_rows.hpp>
#include <gasworks/internal/formats/reading/formats.hpp>
#include <gasworks/internal/formats/reading/row_plans.hpp>

namespace gasworks::detail::io {

void plan_adjacency(TextInput& input, const Sample& sample, const Request& request, Plan& plan) {
  const ReadOptions& options = request.options;
  const Comments comments(options.comments);
  RowLayout& layout = plan.layout;
  plan.by_rows = layout.adjacency = true;
  layout.comments = options.comments;
  layout.separator = options.separator != 0 ? options.separator : detect_separator(sample, comments);
  SampleRows split = split_sample(sample, layout.separator, comments);
  // In `1: 2, 3` and in `1<tab>2 3`, spaces divide too.
  const bool spaced = std::any_of(split.rows.begin(), split.rows.end(), [](const SampleRow& row) {
    const auto is_list = [](std::string_view cell) {
      return is_number(without_list_marks(take_word(cell))) && !cell.empty();
    };
    return is_list(row.cell(0)) || is_list(row.cell(1));
  });
  if (spaced && options.separator == 0) {
    layout.separator = ' ';
    split = split_sample(sample, ' ', comments);
  }
  std::span<const SampleRow> rows = split.rows;
  using FirstLine = ReadOptions::FirstLine;
  if (!rows.empty() && (options.first_line == FirstLine::header || options.first_line == FirstLine::counts)) {
    skip_to(input, sample, rows[0].end);
    rows = rows.subspan(1);
  }
  Cells ids;
  for (const SampleRow& row : rows) {
    for (const std::string& cell : row.cells) ids.push_back(without_list_marks(cell));
  }
  std::erase(ids, "");
  choose_ids(ids, 2 * std::count_if(ids.begin(), ids.end(), is_number) > std::ssize(ids), options, plan);
}

}  // namespace gasworks::detail::io

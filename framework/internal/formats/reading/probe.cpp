#include <algorithm>

#include <gasworks/internal/formats/common/numbers.hpp>
#include <gasworks/internal/formats/reading/probe.hpp>

namespace gasworks::detail::io {

std::string_view Probe::past_comments(std::string_view markers) const {
  const std::string_view text = sample.text;
  std::size_t at = 0;
  for (; (at = past_blank_lines(text, at)) < text.size(); at = after_line(text, at)) {
    const std::string_view line = trim(text.substr(at, line_end(text, at) - at));
    const bool marked = !line.empty() && markers.find(line[0]) != npos &&
                        (line[0] != 'c' || line.size() == 1 || is_blank(line[1]));
    if (!line.empty() && !marked) break;
  }
  return text.substr(std::min(text.find_first_not_of(" \t", at), text.size()));
}

char Probe::separator() const {
  if (known_separator == 0) known_separator = detect_separator(sample, Comments(options.comments));
  return known_separator;
}

const SampleRows& Probe::rows(char separator) const {
  const auto [known, is_new] = known_rows.try_emplace(separator);
  if (is_new) known->second = split_sample(sample, separator, Comments(options.comments));
  return known->second;
}

std::span<const SampleRow> Probe::rows_below_title() const {
  const std::span all(rows(separator()).rows);
  return all.subspan(count_title_rows(all));
}

NumberRows Probe::number_rows(char separator) const {
  NumberRows result;
  const SampleRows& split = rows(separator);
  result.complete = split.complete;
  for (const SampleRow& row : split.rows) {
    std::vector<std::uint64_t>& numbers = result.rows.emplace_back();
    const bool colon = row.cell(0).ends_with(':');
    result.colons = result.colons && colon;
    for (std::string_view cell : row.cells) {
      if (colon && (cell.ends_with(':') || cell.ends_with(','))) cell.remove_suffix(1);
      // METIS pads its format code with zeros.
      const auto [spelling, value] = read_whole_number(cell);
      if (spelling != Spelling::plain && spelling != Spelling::padded) return {};
      numbers.push_back(value);
    }
  }
  return result;
}

void choose_ids(const Cells& ids, bool numbers, const ReadOptions& options, Plan& plan) {
  using Ids = ReadOptions::Ids;
  const auto spelled = [&](Spelling spelling) {
    return std::count_if(ids.begin(), ids.end(),
                         [&](auto id) { return read_whole_number(id).spelling == spelling; });
  };
  const bool one_length =
      std::all_of(ids.begin(), ids.end(), [&](auto id) { return id.size() == ids[0].size(); });
  const bool codes = numbers && one_length && spelled(Spelling::padded) > 0;
  RowLayout& layout = plan.layout;
  layout.names =
      options.ids == Ids::names || (options.ids == Ids::detect && !ids.empty() && (!numbers || codes));
  layout.given_decimal_mark = options.decimal_mark;
  layout.accept_padded_ids = options.ids == Ids::numbers;
  layout.accept_grouped_ids =
      spelled(Spelling::grouped) > 0 && spelled(Spelling::plain) == 0 && options.decimal_mark != ',';
  layout.id_advice =
      options.ids == Ids::numbers
          ? ""
          : "correct it, or pass --ids names to read all ids as names, or --skip-lines if it is in a title";
  if (layout.names) plan.facts.detected.emplace_back(codes ? "names (ids with leading zeros)" : "names");
}

void plan_neighbour_rows(TextInput& input, const Probe& probe, std::span<const SampleRow> rows, Plan& plan) {
  RowLayout& layout = plan.layout;
  plan.by_rows = layout.adjacency = true;
  layout.comments = probe.options.comments;
  layout.two_sided = probe.options.bipartite;
  if (layout.separator != ' ') plan.facts.detected.push_back(separator_name(layout.separator) + "-separated");
  const std::span all(probe.rows(layout.separator).rows);
  using FirstLine = ReadOptions::FirstLine;
  if (!rows.empty() &&
      (probe.options.first_line == FirstLine::header || probe.options.first_line == FirstLine::counts))
    rows = rows.subspan(1);
  if (rows.size() < all.size()) {
    const SampleRow& last = all[all.size() - rows.size() - 1];
    skip_to(input, probe.sample, last.end);
    plan.facts.detected.push_back("title above line " + std::to_string(last.line + 1));
  }
  Cells ids;
  for (const SampleRow& row : rows) {
    const std::size_t first = ids.size();
    ids.insert(ids.end(), row.cells.begin(), row.cells.end());
    if (layout.first_neighbour == 2 && row.width() > 1) ids.erase(ids.begin() + first + 1);
  }
  if (layout.commas_within) ids = split_at_commas(ids);
  std::transform(ids.begin(), ids.end(), ids.begin(), without_list_marks);
  std::erase(ids, "");
  choose_ids(ids, 2 * std::count_if(ids.begin(), ids.end(), is_number) > std::ssize(ids), probe.options,
             plan);
}

void skip_to(TextInput& input, const Sample& sample, std::size_t offset) {
  input.skip(input.peek(std::min(offset, sample.first_file_size)).size());
}

}  // namespace gasworks::detail::io

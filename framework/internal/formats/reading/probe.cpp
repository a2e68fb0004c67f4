#include <algorithm>

#include <gasworks/internal/formats/common/numbers.hpp>
#include <gasworks/internal/formats/reading/probe.hpp>

namespace gasworks::detail::io {

std::unique_ptr<TextInput> open_text(const std::string& path, const ReadOptions& options) {
  auto text = std::make_unique<TextInput>(path, options.encoding);
  for (std::string_view line; text->lines() < options.skip_lines && text->next_line(line);) {
  }
  return text;
}

std::string_view Probe::past_comments(std::string_view markers) const {
  const std::string_view text = sample.text;
  std::size_t at = 0;
  for (; at < text.size(); at = after_line(text, at)) {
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

NumberRows Probe::number_rows() const {
  NumberRows result;
  const SampleRows& split = rows(' ');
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
  layout.accept_padded_ids = options.ids == Ids::numbers;
  layout.accept_grouped_ids =
      spelled(Spelling::grouped) > 0 && spelled(Spelling::plain) == 0 && options.decimal_mark != ',';
  layout.id_advice =
      options.ids == Ids::numbers
          ? ""
          : "correct it, or pass --ids names to read all ids as names, or --skip-lines if it is in a title";
  if (layout.names) plan.facts.detected.emplace_back(codes ? "names (ids with leading zeros)" : "names");
}

void skip_to(TextInput& input, const Sample& sample, std::size_t offset) {
  input.skip(input.peek(std::min(offset, sample.first_file_size)).size());
}

}  // namespace gasworks::detail::io

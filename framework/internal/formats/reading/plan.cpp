#include <algorithm>

#include <gasworks/internal/formats/common/cells.hpp>
#include <gasworks/internal/formats/reading/plan.hpp>

namespace gasworks::detail::io {

std::unique_ptr<TextInput> open_text(const std::string& path, const ReadOptions& options) {
  auto text = std::make_unique<TextInput>(path, options.encoding);
  for (std::string_view line; text->lines() < options.skip_lines && text->next_line(line);) {
  }
  return text;
}

std::string alternatives(const std::vector<std::string>& texts) {
  constexpr std::size_t most_shown = 8;
  std::string list;
  for (std::size_t index = 0; index < std::min(texts.size(), most_shown); ++index)
    list.append(index == 0 ? "" : index + 1 == texts.size() ? " or " : ", ").append(texts[index]);
  return texts.size() > most_shown ? list + " or others" : list;
}

void note_no_weights(const Request& request, const std::vector<std::string>& candidates, Facts& facts) {
  const bool needed = request.options.weights != ReadOptions::Weights::if_present;
  if (request.counts || !request.wants_values() || (!needed && candidates.empty())) return;
  facts.detected.push_back(
      (needed ? "no weights, so each is 1" : "no weights") +
      (candidates.empty() ? "" : " (--weight-column can choose " + alternatives(candidates) + ')'));
}

std::string side_name(char side, std::string_view id) {
  return std::string(1, side).append(std::all_of(id.begin(), id.end(), is_digit) ? "" : ":").append(id);
}

}  // namespace gasworks::detail::io

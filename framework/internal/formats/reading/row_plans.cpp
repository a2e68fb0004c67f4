#include <algorithm>

#include <gasworks/internal/formats/reading/numbers.hpp>
#include <gasworks/internal/formats/reading/row_plans.hpp>

namespace gasworks::detail::io {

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

#include <gasworks/internal/formats/common/cells.hpp>
#include <gasworks/internal/formats/reading/attribute_weights.hpp>
#include <gasworks/internal/formats/reading/header_words.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {

AttributeWeights::Entry& AttributeWeights::entry_of(std::string_view name) {
  if (const auto known = attributes_.find(name); known != attributes_.end()) return *known;
  const std::string& chosen = request_.options.weight_column;
  const std::string key = header_key(name);
  Attribute attribute;
  if (!chosen.empty()) {
    if (name == chosen || (!key.empty() && key == header_key(chosen))) attribute.rank = 0;
  } else if (key == "weight" || key == "value") {
    attribute.rank = key == "weight" ? 0 : 1;
  } else if (const auto place = place_in_role(name, ColumnRole::weight)) {
    attribute.rank = 2 + *place;
  }
  return *attributes_.emplace(name, attribute).first;
}

void AttributeWeights::declare(std::string_view name) {
  if (request_.wants_values() && entry_of(name).second.rank == 0) used_ = &entry_of(name);
}

void AttributeWeights::offer(std::string_view name, std::string_view text) {
  if (!request_.wants_values() || abandoned_) return;
  Entry& entry = entry_of(name);
  Attribute& attribute = entry.second;
  attribute.has_numbers = attribute.has_numbers || is_real(text);
  if (attribute.rank == no_column || (used_ != nullptr && used_->second.rank < attribute.rank)) return;
  if (attribute.rank != 0 && !is_real(text)) {
    if (text.empty()) return;
    // Words such as `value` also name text, which then is no weight.
    if (!attribute.has_numbers) attribute.rank = no_column;
    abandoned_ = used_ == &entry && request_.options.weights == ReadOptions::Weights::if_present;
    if (used_ != &entry || abandoned_) return;
  }
  if (weighted_edges_ != 0 && attribute.rank < used_->second.rank) {
    throw Error("the weight may be " + shown(name) + ", or " + shown(used_->first) +
                " as in earlier edges; pass --weight-column");
  }
  used_ = &entry;
  current_ = read_weight(text, request_.weight_rules());
}

double AttributeWeights::take() {
  ++edges_;
  weighted_edges_ += std::uint64_t{current_.has_value()};
  return std::exchange(current_, std::nullopt).value_or(1);
}

void AttributeWeights::finish(const std::string& file, Facts& facts) const {
  if (!request_.wants_values()) return;
  facts.has_weights = used_ != nullptr && !abandoned_;
  if (facts.has_weights) {
    facts.detected.push_back("weights in " + shown(used_->first));
    if (weighted_edges_ != edges_)
      facts.detected.push_back("1 for the " + std::to_string(edges_ - weighted_edges_) + " without it");
    return;
  }
  std::vector<std::string> numeric;
  for (const auto& [name, attribute] : attributes_) {
    if (attribute.has_numbers) numeric.push_back(shown(name));
  }
  if (!request_.options.weight_column.empty() && edges_ != 0) {
    throw Error(file + ": no edge has the attribute " + shown(request_.options.weight_column) +
                " that --weight-column names" +
                (numeric.empty() ? "" : "; it can choose " + alternatives(numeric)));
  }
  note_no_weights(request_, numeric, facts);
}

}  // namespace gasworks::detail::io

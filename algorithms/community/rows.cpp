#include <algorithm>
#include <numeric>
#include <ranges>

#include <gasworks/algorithms/community/rows.hpp>
#include <gasworks/graph.hpp>

namespace gasworks::community_steps {
namespace {

void require_slots(std::size_t count) {
  if (count >= no_number) throw Error("communities can hold fewer than 2^32 memberships in all");
}

}  // namespace

Rows::Rows(std::size_t rows, const std::vector<Pair>& pairs) : starts_(rows + 1), items_(pairs.size()) {
  require_slots(pairs.size());
  for (const Pair pair : pairs) ++starts_[pair.row];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (const Pair pair : std::views::reverse(pairs)) items_[--starts_[pair.row]] = pair.item;

  Number kept = 0;
  for (std::size_t row = 0; row < rows; ++row) {
    const auto first = items_.begin() + starts_[row];
    const auto last = items_.begin() + starts_[row + 1];
    if (!std::is_sorted(first, last)) std::sort(first, last);
    starts_[row] = kept;
    for (auto item = first; item != last; ++item) {
      if (kept == starts_[row] || items_[kept - 1] != *item) items_[kept++] = *item;
    }
  }
  starts_.back() = kept;
  items_.resize(kept);
}

void Rows::append(std::span<const Number> row) {
  require_slots(items_.size() + row.size());
  items_.insert(items_.end(), row.begin(), row.end());
  starts_.push_back(static_cast<Number>(items_.size()));
}

Rows Rows::transposed(std::size_t bound) const {
  Rows result;
  result.starts_.resize(bound + 1);
  result.items_.resize(items_.size());
  for (const Number item : items_) ++result.starts_[item];
  std::partial_sum(result.starts_.begin(), result.starts_.end(), result.starts_.begin());
  for (Number row = size(); row-- > 0;) {
    for (const Number item : (*this)[row]) result.items_[--result.starts_[item]] = row;
  }
  return result;
}

Rows Rows::without_empty_rows() const {
  Rows result = *this;
  result.starts_.erase(std::unique(result.starts_.begin(), result.starts_.end()), result.starts_.end());
  return result;
}

}  // namespace gasworks::community_steps

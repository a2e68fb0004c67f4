#include <algorithm>

#include <gasworks/internal/graph/names.hpp>
#include <gasworks/runtime/core/error.hpp>

namespace gasworks {

detail::VertexNames::VertexNames(std::vector<std::string_view> names) {
  if (!std::is_sorted(names.begin(), names.end())) std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  starts_.reserve(names.size() + 1);
  starts_.push_back(0);
  for (const std::string_view name : names) starts_.push_back(starts_.back() + name.size());
  text_.reserve(starts_.back());
  for (const std::string_view name : names) text_ += name;
}

std::optional<VertexId> detail::VertexNames::find(std::string_view wanted) const {
  VertexId low = 0;
  for (VertexId high = size(); low < high;) {
    const VertexId middle = low + (high - low) / 2;
    if (name(middle) < wanted) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  if (low < size() && name(low) == wanted) return low;
  return std::nullopt;
}

std::string vertex_text(const Names& names, VertexId id) {
  if (!names) return std::to_string(id);
  if (id >= names->size()) throw Error("no vertex has the id " + std::to_string(id));
  return std::string(names->name(id));
}

}  // namespace gasworks

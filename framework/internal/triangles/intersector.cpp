#include <array>
#include <utility>

#include <gasworks/internal/triangles/intersector.hpp>

namespace gasworks::detail {
namespace {

/// Looks up each key by bisection. Several searches run side by side, as each alone would wait on its loads.
std::size_t search(Intersector::List list, Intersector::List keys, std::uint32_t* list_positions,
                   std::uint32_t* key_positions) {
  constexpr std::size_t width = 4;
  std::size_t found = 0;
  for (std::size_t first = 0; first < keys.size(); first += width) {
    // The last keys may lie past the list's end, where its array has room.
    const LocalVertex* wanted = keys.data() + first;
    std::array<const LocalVertex*, width> low{list.data(), list.data(), list.data(), list.data()};
    for (std::size_t span = list.size(); span > 1; span -= span / 2) {
#pragma GCC unroll 4
      for (std::size_t way = 0; way < width; ++way) {
        const LocalVertex* middle = low[way] + span / 2;
        low[way] = *middle <= wanted[way] ? middle : low[way];
      }
    }
#pragma GCC unroll 4
    for (std::size_t way = 0; way < width; ++way) {
      list_positions[found] = static_cast<std::uint32_t>(low[way] - list.data());
      key_positions[found] = static_cast<std::uint32_t>(first + way);
      found += static_cast<std::size_t>(*low[way] == wanted[way]) &
               static_cast<std::size_t>(first + way < keys.size());
    }
  }
  return found;
}

}  // namespace

void Intersector::mark(List hub) {
  if (marks_.empty() || next_base_ + hub.size() >= (std::size_t{1} << 31U)) {
    marks_ = Array<std::uint32_t>(vertices_);
    next_base_ = 1;
  }
  const std::uint32_t base = base_ =
      std::exchange(next_base_, static_cast<std::uint32_t>(next_base_ + hub.size()));
  std::uint32_t* marks = marks_.data();
#pragma GCC unroll 4
  for (std::uint32_t position = 0; position < hub.size(); ++position) marks[hub[position]] = base + position;
  marked_ = true;
}

std::size_t Intersector::intersect_skewed(List hub, List other, std::uint32_t* hub_positions,
                                          std::uint32_t* other_positions) {
  if (expect(hub, other.size())) {
    if (merge_cost(hub.size(), other.size()) < search_cost(hub.size(), other.size())) {
      return kernels_.merge(hub.data(), hub.size(), other.data(), other.size(), hub_positions,
                            other_positions);
    }
    return search(hub, other, hub_positions, other_positions);
  }
  if (!marked_) mark(hub);
  return kernels_.match(other.data(), other.size(), marks_.data(), base_, hub_positions, other_positions);
}

}  // namespace gasworks::detail

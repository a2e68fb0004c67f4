#include <algorithm>

#include <gasworks/internal/program/sorted_sets.hpp>

namespace gasworks {
namespace {

using Set = std::span<const std::uint64_t>;

std::size_t count_by_galloping(Set small, Set large) {
  std::size_t common = 0;
  for (const std::uint64_t value : small) {
    std::size_t reach = 8;
    while (reach < large.size() && large[reach - 1] < value) reach *= 2;
    const Set window = large.first(std::min(reach, large.size()));
    large = large.subspan(
        static_cast<std::size_t>(std::lower_bound(window.begin(), window.end(), value) - window.begin()));
    if (large.empty()) break;
    common += large[0] == value ? 1 : 0;
  }
  return common;
}

/// A merge whose steps have no branch to mispredict. Each waits for the one before, so a second merge runs
/// beside it, from the top down.
std::size_t count_by_merging(Set first, Set second) {
  const std::uint64_t* left = first.data();
  const std::uint64_t* right = second.data();
  const std::uint64_t* left_end = left + first.size();
  const std::uint64_t* right_end = right + second.size();
  std::size_t common = 0;
  const auto step_up = [&] {
    const std::uint64_t own = *left;
    const std::uint64_t other = *right;
    common += static_cast<std::size_t>(own == other);
    left += static_cast<std::size_t>(own <= other);
    right += static_cast<std::size_t>(other <= own);
  };
  while (left_end - left > 1 && right_end - right > 1) {
    step_up();
    const std::uint64_t own = left_end[-1];
    const std::uint64_t other = right_end[-1];
    common += static_cast<std::size_t>(own == other);
    left_end -= static_cast<std::size_t>(own >= other);
    right_end -= static_cast<std::size_t>(other >= own);
  }
  while (left != left_end && right != right_end) step_up();
  return common;
}

}  // namespace

std::size_t count_common(Set first, Set second) {
  if (first.size() > second.size()) std::swap(first, second);
  return second.size() / 16 > first.size() ? count_by_galloping(first, second)
                                           : count_by_merging(first, second);
}

}  // namespace gasworks

#pragma once

#include <algorithm>
#include <vector>

namespace gasworks::detail::study {

/// The median of repeated measurements, and their range.
struct Spread {
  double median = 0;
  double low = 0;
  double high = 0;

  /// All 0 for no values.
  static Spread of(std::vector<double> values) {
    if (values.empty()) return {};
    std::ranges::sort(values);
    const std::size_t count = values.size();
    return {(values[(count - 1) / 2] + values[count / 2]) / 2, values.front(), values.back()};
  }

  bool overlaps(const Spread& other) const { return low <= other.high && other.low <= high; }
};

}  // namespace gasworks::detail::study

#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>

#include <gasworks/internal/graph/ids.hpp>
#include <gasworks/runtime/core/array.hpp>
#include <gasworks/runtime/vector/kernels.hpp>

namespace gasworks::detail {

/// Intersects one sorted list, the hub's, with others, each in the cheapest of three ways: by a vector merge,
/// by bisection in the hub's list, or by a vector scan against a table in which the hub's list is marked.
/// Marking pays only over several lists, so it waits until the other ways have cost as much more.
class Intersector {
 public:
  using List = std::span<const LocalVertex>;

  explicit Intersector(LocalVertex vertices) : vertices_(vertices) {}

  /// Writes the positions of the common entries in each list, rising, and returns their count.
  std::size_t intersect(List hub, List other, std::uint32_t* hub_positions, std::uint32_t* other_positions) {
    if (surely_merges(hub.size(), other.size())) {
      return kernels_.merge(hub.data(), hub.size(), other.data(), other.size(), hub_positions,
                            other_positions);
    }
    return intersect_skewed(hub, other, hub_positions, other_positions);
  }

  /// Says that a list of this length will also meet the hub's. False once that can change nothing.
  bool expect(List hub, std::size_t other_length) {
    turn_to(hub);
    saving_ += saving_by_marks(hub.size(), other_length);
    return saving_ < marking_cost(hub.size());
  }

  bool is_hub(List hub) const { return hub.data() == hub_; }
  /// To be called when a list has changed.
  void forget() { hub_ = nullptr; }

 private:
  // Costs are in eighths of a nanosecond, as measured on one machine; only their ratios matter.
  static std::uint64_t marking_cost(std::size_t hub) { return 3 * hub; }
  static std::uint64_t scan_cost(std::size_t other) { return 3 * other; }
  static std::uint64_t search_cost(std::size_t hub, std::size_t other) {
    return 5 * (other + 2) * std::bit_width(hub);
  }
  std::uint64_t merge_cost(std::size_t hub, std::size_t other) const {
    return kernels_.merge != nullptr ? (hub + other) * (kernels_.merge_width == 8 ? 6 : 2)
                                     : ~std::uint64_t{0};
  }
  std::uint64_t saving_by_marks(std::size_t hub, std::size_t other) const {
    return std::max(std::min(merge_cost(hub, other), search_cost(hub, other)), scan_cost(other)) -
           scan_cost(other);
  }

  /// Where the costs above favour a merge, whatever is marked.
  bool surely_merges(std::size_t hub, std::size_t other) const {
    if (kernels_.merge == nullptr) return false;
    return kernels_.merge_width == 8 ? hub + other <= 32 : hub <= 2 * other + 96;
  }

  void turn_to(List hub) {
    if (is_hub(hub)) return;
    hub_ = hub.data();
    marked_ = false;
    saving_ = 0;
  }
  std::size_t intersect_skewed(List hub, List other, std::uint32_t* hub_positions,
                               std::uint32_t* other_positions);
  void mark(List hub);

  Kernels kernels_ = kernels();
  LocalVertex vertices_;
  const LocalVertex* hub_ = nullptr;
  bool marked_ = false;
  std::uint64_t saving_ = 0;
  /// A neighbour of the hub has `base_` plus its position; all other marks are lower.
  Array<std::uint32_t> marks_;
  std::uint32_t base_ = 1;
  std::uint32_t next_base_ = 1;
};

}  // namespace gasworks::detail

#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

// This namespace holds the parts of `communities`. It is not part of the stable interface.
namespace gasworks::community_steps {

/// A vertex's rank among the ids, or a community's among the communities. A label is a Number too.
using Number = std::uint32_t;
inline constexpr Number no_number = std::numeric_limits<Number>::max();

struct Pair {
  Number row;
  Number item;
};

/// Sorted lists of numbers in one block: the labels of each vertex, or the members of each community.
class Rows {
 public:
  Rows() = default;
  /// The pairs may come in any order, and repeat.
  Rows(std::size_t rows, const std::vector<Pair>& pairs);

  Number size() const { return static_cast<Number>(starts_.size() - 1); }
  std::span<const Number> operator[](std::size_t row) const {
    return {items_.data() + starts_[row], items_.data() + starts_[row + 1]};
  }
  /// All rows' items, one row after another. An item's place here is its *slot*.
  const std::vector<Number>& items() const { return items_; }
  Number first_slot(std::size_t row) const { return starts_[row]; }

  /// The row must be sorted, and without repeats.
  void append(std::span<const Number> row);
  /// For each number below `bound`, the rows that hold it.
  Rows transposed(std::size_t bound) const;
  Rows without_empty_rows() const;

 private:
  std::vector<Number> starts_{0};
  std::vector<Number> items_;
};

/// Counts what one set shares with each set of a cover, in time that does not grow with the count of sets.
class Overlaps {
 public:
  Overlaps(const Rows& sets, std::size_t vertices)
      : sets_of_(sets.transposed(vertices)), shared_(sets.size()) {}

  /// Calls `visit(set, shared)` for each set that has some of `members`.
  template <class Visit>
  void for_each(std::span<const Number> members, const Visit& visit) {
    for (const Number vertex : members) {
      for (const Number set : sets_of_[vertex]) {
        if (shared_[set]++ == 0) met_.push_back(set);
      }
    }
    for (const Number set : met_) {
      visit(set, shared_[set]);
      shared_[set] = 0;
    }
    met_.clear();
  }

 private:
  Rows sets_of_;
  std::vector<Number> shared_;
  std::vector<Number> met_;
};

}  // namespace gasworks::community_steps

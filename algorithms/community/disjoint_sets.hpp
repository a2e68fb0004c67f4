#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include <gasworks/algorithms/community/rows.hpp>

namespace gasworks::community_steps {

/// Union-find, which is also a combiner: one map-reduce over the edges finds connected pieces of any
/// diameter. A set is named by its smallest number, whatever the order of the unions.
class DisjointSets {
 public:
  Number find(Number number) {
    if (number >= parents_.size()) return number;
    while (parents_[number] != number) number = parents_[number] = parents_[parents_[number]];
    return number;
  }

  void unite(Number left, Number right) {
    left = find(left);
    right = find(right);
    if (left == right) return;
    const Number larger = std::max(left, right);
    if (const std::size_t known = parents_.size(); larger >= known) {
      parents_.resize(std::size_t{larger} + 1);
      std::iota(parents_.begin() + static_cast<Number>(known), parents_.end(), static_cast<Number>(known));
    }
    parents_[larger] = std::min(left, right);
  }

  /// True until two sets have been united.
  bool untouched() const { return parents_.empty(); }

  DisjointSets& operator+=(const DisjointSets& other) {
    for (auto number = static_cast<Number>(other.parents_.size()); number-- > 0;) {
      if (other.parents_[number] != number) unite(number, other.parents_[number]);
    }
    return *this;
  }
  template <class Archive>
  void serialize(Archive& archive) {
    archive(parents_);
  }

 private:
  std::vector<Number> parents_;
};

}  // namespace gasworks::community_steps

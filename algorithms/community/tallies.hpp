#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include <gasworks/algorithms/community/rows.hpp>
#include <gasworks/graph.hpp>

// Combiners for the map-reduces and aggregates of the steps.
namespace gasworks::community_steps {

inline constexpr Pair no_pair{no_number, no_number};

/// Collects all pairs but `no_pair`, in no fixed order.
struct Pairs : Append<Pair> {
  Pairs& operator+=(const Pairs& other) { return *this += std::span(other.values); }
  Pairs& operator+=(Pair pair) {
    if (pair.row != no_number) values.push_back(pair);
    return *this;
  }
  Pairs& operator+=(std::span<const Pair> pairs) {
    values.insert(values.end(), pairs.begin(), pairs.end());
    return *this;
  }
};

/// Counts how often each number but `no_number` occurs, for numbers that are dense.
class Counts {
 public:
  std::uint64_t operator[](Number number) const { return number < counts_.size() ? counts_[number] : 0; }

  Counts& operator+=(Number number) {
    if (number == no_number) return *this;
    if (number >= counts_.size()) counts_.resize(std::size_t{number} + 1);
    ++counts_[number];
    return *this;
  }
  Counts& operator+=(const Counts& other) {
    counts_.resize(std::max(counts_.size(), other.counts_.size()));
    for (std::size_t number = 0; number < other.counts_.size(); ++number)
      counts_[number] += other.counts_[number];
    return *this;
  }
  template <class Archive>
  void serialize(Archive& archive) {
    archive(counts_);
  }

 private:
  std::vector<std::uint64_t> counts_;
};

/// Orders labels at random, by `salt`. No two rank alike, so a tie ends the same in whatever order it is met.
constexpr std::uint32_t random_rank(Number label, std::uint32_t salt) {
  const std::uint32_t mixed = (label ^ salt) * 0x9e3779b1U;
  return (mixed ^ (mixed >> 15U)) * 0x85ebca6bU;
}

}  // namespace gasworks::community_steps

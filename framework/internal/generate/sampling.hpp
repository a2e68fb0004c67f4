#pragma once

// The standard library's distributions differ between versions, and a seed must keep its meaning.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

#include <gasworks/runtime/core/hash.hpp>

namespace gasworks::detail::generators {

/// SplitMix64. Streams of one seed are independent.
class Draws {
 public:
  explicit Draws(std::uint64_t seed, std::uint64_t stream = 0) : state_(mix(seed, stream)) {}

  std::uint64_t bits() { return mix(state_ += 0x9e3779b97f4a7c15U); }
  /// In [0, 1).
  double fraction() { return static_cast<double>(bits() >> 11U) * 0x1p-53; }
  std::uint64_t below(std::uint64_t bound) { return bits() % bound; }

 private:
  std::uint64_t state_;
};

/// A random permutation of [0, size) that takes no memory: a bijection of the next power of two, repeated
/// until it lands in range.
class Shuffle {
 public:
  Shuffle(std::uint64_t size, Draws& draws)
      : size_(size),
        mask_(~std::uint64_t{0} >> std::countl_zero((size - 1) | 1U)),
        shift_((std::popcount(mask_) + 1) / 2),
        keys_{draws.bits(), draws.bits(), draws.bits()} {}

  std::uint64_t operator()(std::uint64_t value) const {
    do {
      for (const std::uint64_t key : keys_) {
        value = ((value + key) * 0xbf58476d1ce4e5b9U) & mask_;
        value ^= value >> shift_;
      }
    } while (value >= size_);
    return value;
  }

 private:
  std::uint64_t size_;
  std::uint64_t mask_;
  int shift_;
  std::array<std::uint64_t, 3> keys_;
};

/// Walker's alias method: draws an index in constant time. The chances sum to 1.
class AliasTable {
 public:
  explicit AliasTable(std::vector<double> chances) : cells_(chances.size()) {
    std::vector<std::uint32_t> poor;
    std::vector<std::uint32_t> rich;
    for (std::uint32_t index = 0; index < chances.size(); ++index) {
      chances[index] *= static_cast<double>(chances.size());
      (chances[index] < 1 ? poor : rich).push_back(index);
      cells_[index] = {0, index};
    }
    while (!poor.empty() && !rich.empty()) {
      const std::uint32_t taker = poor.back();
      const std::uint32_t giver = rich.back();
      poor.pop_back();
      cells_[taker] = {static_cast<std::uint32_t>(chances[taker] * 0x1p32), giver};
      chances[giver] -= 1 - chances[taker];
      if (chances[giver] < 1) {
        rich.pop_back();
        poor.push_back(giver);
      }
    }
  }

  std::uint32_t operator()(std::uint64_t bits) const {
    const auto index = static_cast<std::uint32_t>(((bits >> 32U) * cells_.size()) >> 32U);
    const Cell cell = cells_[index];
    // A mask, since a branch here cannot be predicted.
    const std::uint32_t own =
        0U - static_cast<std::uint32_t>(static_cast<std::uint32_t>(bits) < cell.threshold);
    return (index & own) | (cell.alias & ~own);
  }

 private:
  struct Cell {
    std::uint32_t threshold;
    std::uint32_t alias;
  };
  std::vector<Cell> cells_;
};

/// Draws a rank in [1, ranks] by Hörmann and Derflinger's rejection-inversion, which needs no table.
class ZipfRanks {
 public:
  ZipfRanks(std::uint64_t ranks, double skew)
      : ranks_(static_cast<double>(ranks)),
        skew_(skew),
        low_(area(1.5) - 1),
        high_(area(ranks_ + 0.5)),
        surely_accepted_(2 - inverse_area(area(2.5) - weight(2))) {}

  std::uint64_t operator()(Draws& draws) const {
    while (true) {
      const double drawn = low_ + draws.fraction() * (high_ - low_);
      const double point = inverse_area(drawn);
      const double rank = std::clamp(std::floor(point + 0.5), 1.0, ranks_);
      if (rank - point <= surely_accepted_ || drawn >= area(rank + 0.5) - weight(rank)) {
        return static_cast<std::uint64_t>(rank);
      }
    }
  }

 private:
  double weight(double rank) const { return std::pow(rank, -skew_); }
  /// The integral of `weight` from 1 to `point`, in a form that stays exact near a skew of 1.
  double area(double point) const {
    const double power = 1 - skew_;
    return power == 0 ? std::log(point) : std::expm1(power * std::log(point)) / power;
  }
  double inverse_area(double value) const {
    const double power = 1 - skew_;
    return std::exp(power == 0 ? value : std::log1p(std::max(power * value, -1.0)) / power);
  }

  double ranks_;
  double skew_;
  double low_;
  double high_;
  double surely_accepted_;
};

/// Calls `visit(low, high)` for each pair below `size` with the given chance, skipping the rest in one step.
template <class Visit>
void sample_pairs(std::uint64_t size, double chance, Draws& draws, const Visit& visit) {
  if (!(chance > 0)) return;
  const double log_of_miss = std::log1p(-std::min(chance, 1.0));
  std::uint64_t low = 0;
  for (std::uint64_t high = 1; high < size; ++low) {
    low += static_cast<std::uint64_t>(std::min(std::log(1 - draws.fraction()) / log_of_miss, 0x1p63));
    for (; high < size && low >= high; ++high) low -= high;
    if (high < size) visit(low, high);
  }
}

}  // namespace gasworks::detail::generators

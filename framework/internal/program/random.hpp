#pragma once

#include <cstdint>
#include <limits>

#include <gasworks/runtime/core/hash.hpp>

namespace gasworks {

/// A stream of random numbers (SplitMix64), the same on every machine. It also serves the standard
/// distributions.
class Random {
 public:
  using result_type = std::uint64_t;

  explicit constexpr Random(std::uint64_t seed) : state_(seed) {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
  constexpr result_type operator()() { return detail::mix(state_ += 0x9e3779b97f4a7c15U); }

  /// From 0 to `bound` - 1.
  constexpr std::uint64_t below(std::uint64_t bound) {
    __extension__ using Wide = unsigned __int128;
    return static_cast<std::uint64_t>((Wide{(*this)()} * bound) >> 64U);
  }

  /// At least 0 and below 1.
  constexpr double uniform() { return static_cast<double>((*this)() >> 11U) * 0x1p-53; }

 private:
  std::uint64_t state_;
};

}  // namespace gasworks

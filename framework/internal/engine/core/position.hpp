#pragma once

#include <cstdint>
#include <limits>

namespace gasworks::detail {

/// Why a schedule stopped.
enum class Outcome : std::uint8_t { converged, limit, paused };

inline constexpr std::int64_t lowest_level = std::numeric_limits<std::int64_t>::min();
inline constexpr std::int64_t no_level = std::numeric_limits<std::int64_t>::max();

/// How far a run has come. Counts of updates and messages are this worker's.
struct Position {
  std::uint64_t supersteps = 0;
  std::uint64_t update_calls = 0;
  std::uint64_t updates = 0;
  std::uint64_t messages = 0;
  /// Without supersteps: the sweeps, and the runs that took a signal of their own sweep.
  std::uint64_t sweeps = 0;
  std::uint64_t fresh_updates = 0;
  std::int64_t level = lowest_level;
  bool update_owed = true;
  /// Some vertex or edge was not run again because it had reached the limit.
  bool limited = false;
};

}  // namespace gasworks::detail

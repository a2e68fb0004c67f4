#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace gasworks::detail {

/// In the order of PhaseSeconds.
enum class Phase : std::uint8_t { gather, apply, scatter, communication, barrier, locks, scheduling };

struct PhaseTimes {
  double& operator[](Phase phase) { return seconds.at(static_cast<std::size_t>(phase)); }

  std::array<double, 7> seconds{};
};

}  // namespace gasworks::detail

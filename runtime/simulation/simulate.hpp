#pragma once

#include <cstdint>
#include <functional>

#include <gasworks/runtime/simulation/conditions.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks {

inline constexpr unsigned max_simulated_workers = 1024;

struct SimulationOptions {
  unsigned workers = 1;
  /// By default, 10-gigabit Ethernet within one building.
  Conditions conditions{.latency_seconds = 50e-6, .bytes_per_second = 1.25e9, .jitter = 0.1};
  /// The price of counted work.
  double seconds_per_edge = 2e-9;
  double seconds_per_update = 20e-9;
  double seconds_per_byte = 0.5e-9;
  double seconds_per_message = 1e-6;
};

/// What a whole simulated job took, the building of its graph included.
struct SimulationTotals {
  double simulated_seconds = 0;
  std::uint64_t messages = 0;
  std::uint64_t bytes = 0;
};

/// Runs `body` once for each simulated worker, each of one thread, and rethrows the first failure. Workers
/// take turns on the calling thread, in virtual time, so the same options give the same run. A worker may
/// wait for another only through the library, and must hold no lock of its own meanwhile.
SimulationTotals simulate(const SimulationOptions& options, const std::function<void(const Context&)>& body);

}  // namespace gasworks

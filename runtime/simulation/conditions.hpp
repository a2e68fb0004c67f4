#pragma once

#include <cstdint>

namespace gasworks {

/// How slow the network and the workers of a job are. The default is a perfect network and equal workers.
struct Conditions {
  /// From sending a message until its first byte arrives.
  double latency_seconds = 0;
  /// What each worker can send. 0 means no limit.
  double bytes_per_second = 0;
  /// Each message, and each stretch of work, takes longer by a random share of up to this: 0.1 is a tenth.
  double jitter = 0;
  /// How many workers are slow. They are those of the highest ranks.
  unsigned stragglers = 0;
  /// How many times as long a straggler's work takes.
  double slowdown = 4;
  /// The seed of the jitter.
  std::uint64_t seed = 0;
};

}  // namespace gasworks

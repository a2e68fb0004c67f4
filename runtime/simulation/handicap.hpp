#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include <gasworks/runtime/core/hash.hpp>
#include <gasworks/runtime/simulation/conditions.hpp>

namespace gasworks::detail {

/// Throws a UsageError for values that make no sense.
void validate(const Conditions& conditions, unsigned workers);

inline bool delays_messages(const Conditions& conditions) {
  return conditions.latency_seconds > 0 || conditions.bytes_per_second > 0;
}

inline bool delays_work(const Conditions& conditions) {
  return conditions.stragglers > 0 || conditions.jitter > 0;
}

/// What the conditions mean for one worker.
class Handicap {
 public:
  /// `stream` tells apart the users of one worker's jitter.
  Handicap(const Conditions& conditions, unsigned rank, unsigned workers, unsigned stream = 0)
      : conditions_(conditions),
        slowdown_(rank + conditions.stragglers >= workers ? conditions.slowdown : 1),
        random_(mix(mix(conditions.seed, rank), stream)) {}

  /// How long work takes here that would take `seconds`.
  double stretch(double seconds) { return jittered(seconds * slowdown_); }

  /// When a message arrives that is sent at `now`. Messages leave one after another.
  double arrival(double now, std::size_t bytes) {
    wire_free_ = std::max(wire_free_, now);
    if (conditions_.bytes_per_second > 0)
      wire_free_ += static_cast<double>(bytes) / conditions_.bytes_per_second;
    return wire_free_ + jittered(conditions_.latency_seconds);
  }

  /// True while the wire has so much to send that no new work should start.
  bool congested(double now) const { return wire_free_ - now > 0.005; }

 private:
  double jittered(double seconds) {
    return seconds * (1 + conditions_.jitter * static_cast<double>(mix(++random_) >> 11U) * 0x1p-53);
  }

  Conditions conditions_;
  double slowdown_;
  std::uint64_t random_;
  double wire_free_ = 0;
};

}  // namespace gasworks::detail

#include <cmath>
#include <string>

#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/simulation/handicap.hpp>

namespace gasworks::detail {

void validate(const Conditions& conditions, unsigned workers) {
  const auto require = [](double value, double least, double most, const char* rule) {
    if (std::isnan(value) || value < least || value > most) throw UsageError(rule);
  };
  require(conditions.latency_seconds, 0, 60, "the latency must be from 0 to 60 seconds");
  if (conditions.bytes_per_second != 0)
    require(conditions.bytes_per_second, 1000, 1e18, "the bandwidth must be at least 1000 bytes a second");
  require(conditions.jitter, 0, 1000, "the jitter must be from 0 to 1000");
  require(conditions.slowdown, 1, 1e6, "the slowdown must be from 1 to a million");
  if (conditions.stragglers > workers) {
    throw UsageError("there cannot be " + std::to_string(conditions.stragglers) + " stragglers among " +
                     std::to_string(workers) + (workers == 1 ? " worker" : " workers"));
  }
}

}  // namespace gasworks::detail

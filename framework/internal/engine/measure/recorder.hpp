#pragma once

#include <cstdint>
#include <typeinfo>
#include <vector>

#include <gasworks/internal/run_options/measurements.hpp>
#include <gasworks/runtime/transport/clock.hpp>

namespace gasworks::detail {

/// One worker's share of the error at one moment.
struct OwnError {
  double seconds;
  std::uint64_t updates;
  double error;
};

/// Collective. Adds a run to the measurements of worker 0.
void record_run(const Context& context, const RunOptions& options, MeasuredRun run,
                const std::vector<Slice>& slices, const std::vector<OwnError>& errors);

/// As the source has it.
std::string name_of_type(const std::type_info& type);

}  // namespace gasworks::detail

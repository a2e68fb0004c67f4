#pragma once

#include <gasworks/internal/command/invocation.hpp>

// The options for watching a run, simulating it and slowing it down.
namespace gasworks::detail {

void declare_modes(Options& options, Invocation& call);

/// Once the options are set. Fills in `call.simulation`, or throws a UsageError.
void check_modes(Invocation& call);

}  // namespace gasworks::detail

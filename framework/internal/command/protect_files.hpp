#pragma once

#include <gasworks/internal/command/invocation.hpp>

namespace gasworks::detail {

/// Throws a UsageError if anything that the command writes would replace or add to something that it reads,
/// or replace another of its outputs. `options` are all that the command line has.
void protect_files(const Invocation& call, const Options& options);

}  // namespace gasworks::detail

#pragma once

#include <string>

#include <gasworks/internal/command/invocation.hpp>

// The steps of a command after parsing. A tool may take each of them many times.
namespace gasworks::detail {

/// Throws the UsageError with which the command refuses these options, if it does.
void check_body(const Invocation& call, const RunOptions& run);

/// Runs a fresh copy of the command's body, with its options set. Collective. It prints nothing, and writes
/// only what the body writes itself to `input.output`.
JobReport run_body(const Invocation& call, const JobInput& input);

/// The whole: launches the workers, loads, runs the body, writes and prints. Returns 0 or 3, or throws.
int execute(const std::string& application, const Invocation& call);

}  // namespace gasworks::detail

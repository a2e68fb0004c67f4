#pragma once

#include <gasworks/runtime/launch/worker.hpp>

namespace gasworks::detail {

/// Runs each of `options.workers` workers in a child process, and returns once all have been reaped.
/// The caller computes nothing, so it can always end the workers and say what happened.
Outcome run_local_workers(const LaunchOptions& options, const WorkerBody& body);

}  // namespace gasworks::detail

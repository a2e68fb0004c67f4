#pragma once

#include <functional>

#include <gasworks/runtime/transport/context.hpp>

namespace gasworks {

/// Runs `body` once for each of `workers` workers inside this process, each with `threads` threads.
/// They talk only through messages, as separate processes do. Rethrows the first failure.
void run_in_process(unsigned workers, unsigned threads, const std::function<void(const Context&)>& body);

}  // namespace gasworks

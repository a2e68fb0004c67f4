#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>

#include <gasworks/runtime/transport/collectives.hpp>

// Threads and workers, for work that is not on a graph.
namespace gasworks {

/// Calls `body(lane, task)` for each task below `tasks`, on this worker's threads, and rethrows the first
/// exception. `lane` is below context.threads(), and no two calls at a time share one. Not collective.
void for_each_task(const Context& context, std::size_t tasks,
                   const std::function<void(unsigned lane, std::size_t task)>& body);

/// All workers' values, added with `+=` in order of rank. Collective. `T` is trivially copyable or has
/// cereal's `serialize`. Each worker holds every value at once, so this is for small ones.
template <class T>
T sum_over_workers(const Context& context, T value) {
  return detail::all_sum(context, std::move(value));
}

/// Replaces each counter with its sum over the workers, modulo 2^64, in a few megabytes of extra memory.
/// Collective: all workers pass the same number of counters.
void sum_counters_over_workers(const Context& context, std::span<std::uint64_t> counters);

}  // namespace gasworks

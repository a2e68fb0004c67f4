#pragma once

#include <type_traits>

#include <gasworks/runtime/core/function_ref.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

// Collective steps in which an Error on one worker is thrown on all, so that none is left waiting.
namespace gasworks::detail::io {

/// Runs `step` on every worker, and throws the error of the lowest rank that has one.
void on_every_worker(const Context& context, FunctionRef<void()> step);

/// Runs `step` on worker 0 alone, and gives all workers its result.
template <class Step, class Result = std::invoke_result_t<Step>>
Result on_first_worker(const Context& context, const Step& step) {
  if (context.workers() == 1) return step();
  if constexpr (std::is_void_v<Result>) {
    on_every_worker(context, [&] {
      if (context.rank() == 0) step();
    });
  } else {
    Bytes result;
    on_first_worker(context, [&] { write(result, step()); });
    return from_bytes<Result>(exchange(context, std::vector<Bytes>(context.workers(), result))[0]);
  }
}

/// Worker 0 gets every worker's bytes, by rank; the others get empty ones.
std::vector<Bytes> gather_at_first_worker(const Context& context, Bytes mine);

}  // namespace gasworks::detail::io

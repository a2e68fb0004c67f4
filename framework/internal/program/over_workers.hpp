#pragma once

#include <utility>
#include <vector>

#include <gasworks/internal/program/combiners.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks {

/// Adds up one combiner from each worker, such as what each found with `for_each_edge`. All get the total.
/// They are added in pairs, so a worker never holds more than two. Collective.
template <class Total>
Total combine_over_workers(const Context& context, Total own) {
  const unsigned rank = context.rank();
  // One step between each worker and the one `stride` above it, whose subtree it stands for.
  const auto pass = [&](unsigned stride, bool upward, const auto& take) {
    const bool parent = rank % (2 * stride) == 0 && rank + stride < context.workers();
    const bool child = rank % (2 * stride) == stride;
    const unsigned peer = child ? rank - stride : rank + stride;
    std::vector<detail::Bytes> messages(context.workers());
    if (upward ? parent : child) detail::write(messages[peer], own);
    messages = detail::exchange(context, std::move(messages));
    if (upward ? child : parent) take(detail::from_bytes<Total>(std::exchange(messages[peer], {})));
  };
  unsigned stride = 1;
  for (; stride < context.workers(); stride *= 2)
    pass(stride, false, [&](const Total& part) { own += part; });
  for (stride /= 2; stride != 0; stride /= 2)
    pass(stride, true, [&](Total total) { own = std::move(total); });
  detail::finish(own);
  return own;
}

}  // namespace gasworks

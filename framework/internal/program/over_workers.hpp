#pragma once

#include <utility>

#include <gasworks/internal/program/combiners.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks {

/// Adds up one combiner from each worker, such as what each found with `for_each_edge`. All get the total.
/// Collective.
template <class Total>
Total combine_over_workers(const Context& context, Total own) {
  Total total = detail::all_sum(context, std::move(own));
  detail::finish(total);
  return total;
}

}  // namespace gasworks

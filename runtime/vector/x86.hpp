#pragma once

#include <vector>

#include <gasworks/runtime/vector/kernels.hpp>

namespace gasworks::detail {

/// Adds to the portable kernels what Highway cannot say, or says slowly, for this processor.
void add_x86_kernels(std::vector<Kernels>& runnable);

}  // namespace gasworks::detail

#pragma once

#include <gasworks/runtime/vector/kernels.hpp>

namespace gasworks::detail {

/// A `merge` kernel on AVX-512's VP2INTERSECT, which Highway does not offer. Null unless this processor runs
/// that instruction quickly.
decltype(Kernels::merge) vp2intersect_merge();

}  // namespace gasworks::detail

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace gasworks {

/// How many values are in both sets, each sorted and without repeats, as an `Append` of neighbours' ids is.
/// For sizes s and l, with s the smaller, it takes O(s log(l / s)) steps.
std::size_t count_common(std::span<const std::uint64_t> first, std::span<const std::uint64_t> second);

}  // namespace gasworks

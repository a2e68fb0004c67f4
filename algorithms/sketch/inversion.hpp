#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <gasworks/algorithms/sketch/sketch.hpp>

namespace gasworks::sketch_internal {

/// For each table, 1 for each row (or column) that is heavy.
using HeavyLines = std::vector<std::vector<std::uint8_t>>;

/// How many ids in the sketch's range fall on a heavy line of every table by chance.
double expected_survivors(const Sketch& sketch, const HeavyLines& lines);

/// The ids in the sketch's range that fall on a heavy line of every table, in no fixed order; or nothing if
/// there are more than `limit`.
std::optional<std::vector<std::uint32_t>> survivors(const Sketch& sketch, const HeavyLines& lines,
                                                    double limit, const Context& context);

}  // namespace gasworks::sketch_internal

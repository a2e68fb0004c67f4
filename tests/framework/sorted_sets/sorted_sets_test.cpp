#include <algorithm>
#include <random>
#include <set>
#include <vector>

#include <gasworks/internal/program/sorted_sets.hpp>

#include "support/catch.hpp"

TEST_CASE("common values are counted for sets of any two sizes") {
  std::mt19937_64 random(1);
  const auto draw = [&](std::uint64_t most, std::uint64_t range) {
    std::set<std::uint64_t> values;
    for (std::uint64_t left = random() % most; left > 0; --left) values.insert(~(random() % range));
    return std::vector(values.begin(), values.end());
  };
  for (unsigned trial = 0; trial < 3000; ++trial) {
    const std::uint64_t range = 1 + random() % (trial % 2 == 0 ? 8 : 600);
    const auto first = draw(trial % 3 == 0 ? 100 : 8, range);
    const auto second = draw(trial % 5 == 0 ? 8 : 400, range);
    std::vector<std::uint64_t> both;
    std::set_intersection(first.begin(), first.end(), second.begin(), second.end(), std::back_inserter(both));
    REQUIRE(gasworks::count_common(first, second) == both.size());
    REQUIRE(gasworks::count_common(second, first) == both.size());
  }
}

#include <algorithm>
#include <numeric>
#include <random>
#include <set>

#include <gasworks/runtime/core/narrow_array.hpp>
#include <gasworks/runtime/threads/index_set.hpp>
#include <gasworks/runtime/vector/kernels.hpp>

#include "support/catch.hpp"

using namespace gasworks::detail;

TEST_CASE("every kernel that this machine runs agrees with plain code") {
  REQUIRE(runnable_kernels().back().name == "scalar");
  std::mt19937 random(1);
  std::vector<std::uint32_t> values(2000);
  std::iota(values.begin(), values.end(), 0);
  for (const Kernels& path : runnable_kernels()) {
    for (const std::size_t length : {0, 1, 3, 8, 15, 16, 17, 33, 100, 257, 700}) {
      CAPTURE(path.name, length);
      std::shuffle(values.begin(), values.end(), random);
      std::vector<std::uint32_t> marks(values.size());
      for (std::uint32_t& mark : marks) mark = random() % 100;
      std::vector<std::uint32_t> found_marks(length + 16);
      std::vector<std::uint32_t> found_positions(length + 16);
      const std::size_t found =
          path.match(values.data(), length, marks.data(), 60, found_marks.data(), found_positions.data());
      found_marks.resize(found);
      found_positions.resize(found);
      std::vector<std::uint32_t> right_marks;
      std::vector<std::uint32_t> right_positions;
      for (std::uint32_t position = 0; position < length; ++position) {
        if (marks[values[position]] < 60) continue;
        right_marks.push_back(marks[values[position]] - 60);
        right_positions.push_back(position);
      }
      CHECK(found_marks == right_marks);
      CHECK(found_positions == right_positions);

      std::vector<std::uint32_t> sorted(length);
      path.sort_distinct(values.data(), length, sorted.data());
      const std::set<std::uint32_t> right(values.begin(),
                                          values.begin() + static_cast<std::ptrdiff_t>(length));
      CHECK(sorted == std::vector(right.begin(), right.end()));

      if (path.merge == nullptr) continue;
      std::vector<std::uint32_t> thirds;
      for (std::uint32_t value = 0; value < 1700; value += 3) thirds.push_back(value);
      const std::size_t third_count = thirds.size();
      // The room that kernels may read, filled so that reading it as data would find a match.
      sorted.resize(length + 16, 1698);
      thirds.resize(third_count + 16, 1702);
      found_marks.resize(length + 16);
      found_positions.resize(length + 16);
      const std::size_t common = path.merge(sorted.data(), length, thirds.data(), third_count,
                                            found_marks.data(), found_positions.data());
      std::size_t next = 0;
      for (std::uint32_t position = 0; position < length; ++position) {
        if (sorted[position] % 3 != 0 || sorted[position] >= 1700) continue;
        CHECK(found_marks.at(next) == position);
        CHECK(found_positions.at(next++) == sorted[position] / 3);
      }
      CHECK(common == next);
    }
  }
}

TEST_CASE("a narrow array keeps numbers past 32 bits") {
  NarrowArray numbers(2, 5'000'000'000);
  numbers.set(0, 5'000'000'000);
  numbers.set(1, 7);
  CHECK(numbers[0] == 5'000'000'000);
  CHECK(numbers[1] == 7);
}

TEST_CASE("an index set lists what was inserted, across lines and pages") {
  IndexSet set(3'000'000);
  const std::vector<std::size_t> members{0, 63, 64, 511, 512, 32'767, 32'768, 2'097'152, 2'999'999};
  for (const std::size_t member : members) set.insert(member);
  Lines lines;
  set.list_lines(lines);
  std::vector<std::size_t> listed;
  set.for_each(lines, [&](std::size_t member) { listed.push_back(member); });
  CHECK(listed == members);
  set.fill();
  set.list_lines(lines);
  CHECK(set.count(lines) == 3'000'000);
  set.clear(lines);
  set.list_lines(lines);
  CHECK(lines.empty());
}

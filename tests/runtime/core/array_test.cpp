#include <algorithm>
#include <cstdint>
#include <optional>
#include <random>
#include <span>
#include <vector>

#include <gasworks/runtime/core/array.hpp>
#include <gasworks/runtime/core/memory_reuse.hpp>

#include "support/catch.hpp"

namespace gasworks::detail {
namespace {

constexpr std::size_t megabyte = std::size_t{1} << 20U;

bool holds_only(std::span<const std::uint8_t> bytes, std::uint8_t value) {
  return std::all_of(bytes.begin(), bytes.end(), [&](std::uint8_t byte) { return byte == value; });
}

TEST_CASE("arrays on used pages start as zeroes, and keep what is written") {
  const MemoryReuse reuse;
  std::mt19937 random(1);
  std::vector<Array<std::uint8_t>> arrays(6);
  for (unsigned turn = 0; turn < 60; ++turn) {
    const std::size_t place = random() % arrays.size();
    const auto mark = static_cast<std::uint8_t>(place + 1);
    Array<std::uint8_t>& array = arrays[place];
    REQUIRE(holds_only({array.data(), array.size()}, mark));
    array = {};
    const auto content = static_cast<Content>(random() % 3);
    array = Array<std::uint8_t>(1 + random() % (turn % 2 == 0 ? megabyte : 5 * megabyte), content);
    REQUIRE(holds_only({array.end(), overshoot}, 0));
    if (content != Content::unset) REQUIRE(holds_only({array.data(), array.size()}, 0));
    std::fill(array.begin(), array.end(), mark);
  }
}

TEST_CASE("pages that are given back serve other sizes, until the reuse ends") {
  std::optional<MemoryReuse> reuse(std::in_place);
  auto* const first = static_cast<std::uint8_t*>(take_pages(6 * megabyte, Content::zeroes));
  std::fill_n(first, 6 * megabyte, 7);
  give_back_pages(first);
  CHECK(spare_page_bytes() == 6 * megabyte);

  auto* const unset = static_cast<std::uint8_t*>(take_pages(2 * megabyte, Content::unset));
  CHECK(holds_only({unset, 2 * megabyte}, 7));
  auto* const cleared = static_cast<std::uint8_t*>(take_pages(8 * megabyte + page_size, Content::zeroes));
  CHECK(holds_only({cleared, 8 * megabyte + page_size}, 0));
  CHECK(spare_page_bytes() == 0);

  give_back_pages(cleared);
  drop_spare_pages();
  CHECK(spare_page_bytes() == 0);
  give_back_pages(unset);
  CHECK(spare_page_bytes() == 2 * megabyte);
  reuse.reset();
  CHECK(spare_page_bytes() == 0);
  give_back_pages(take_pages(megabyte, Content::zeroes));
  CHECK(spare_page_bytes() == 0);
}

TEST_CASE("spare pages do not raise the peak") {
  const MemoryReuse reuse;
  give_back_pages(take_pages(4 * megabyte, Content::zeroes));
  // Huge pages cannot serve this one.
  auto* const small = take_pages(megabyte, Content::zeroes);
  CHECK(spare_page_bytes() == 2 * megabyte);
  give_back_pages(small);
}

}  // namespace
}  // namespace gasworks::detail

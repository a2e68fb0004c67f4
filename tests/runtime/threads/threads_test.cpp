#include <algorithm>
#include <atomic>
#include <random>
#include <vector>

#include <gasworks/runtime/threads/index_set.hpp>

#include "support/catch.hpp"

namespace gasworks::detail {
namespace {

TEST_CASE("each chunk is dealt once") {
  const Threads threads(GENERATE(1U, 2U, 3U, 11U));
  for (const std::size_t chunks : {0, 1, 2, 7, 1000}) {
    std::vector<std::atomic<unsigned>> calls(chunks);
    threads.deal(
        chunks, [&](unsigned lane, std::size_t chunk) { calls.at(chunk) += lane < threads.count() ? 1 : 2; });
    CHECK(std::all_of(calls.begin(), calls.end(), [](const auto& count) { return count == 1; }));
  }
}

TEST_CASE("the lanes meet each member of a set once, however dense it is and however costly") {
  const Threads threads(GENERATE(1U, 2U, 3U, 11U));
  std::mt19937 random(threads.count());
  for (const std::size_t gap : {1, 3, 40, 3000}) {
    Active members(gap * 20000);
    std::vector<std::size_t> right;
    for (std::size_t item = 0; item < members.set.capacity(); item += 1 + random() % gap) {
      members.set.insert(item);
      right.push_back(item);
    }
    members.list();
    CHECK(members.count == right.size());
    for (const std::uint64_t work : {1, 5000, 1000000}) {
      CAPTURE(threads.count(), gap, work);
      std::vector<std::vector<std::size_t>> by_lane(threads.count());
      for_words(threads, members.lines, work, [&](unsigned lane, Words words) {
        words.for_each_block(members.set, [&](std::span<const std::size_t> items) {
          by_lane[lane].insert(by_lane[lane].end(), items.begin(), items.end());
        });
      });
      std::vector<std::size_t> found;
      for (const auto& items : by_lane) found.insert(found.end(), items.begin(), items.end());
      std::sort(found.begin(), found.end());
      CHECK((found == right));
    }
  }
}

}  // namespace
}  // namespace gasworks::detail


#include <gasworks/internal/engine/core/bucket_queue.hpp>
#include <gasworks/internal/program/combiners.hpp>

#include "support/catch.hpp"
#include "support/graphs.hpp"

namespace gasworks::detail {
namespace {

TEST_CASE("a mailbox loses no signal, whether its lanes share it, or have copies, or change over") {
  const Threads threads(GENERATE(1U, 2U, 4U, 8U));
  const Signalling signalling = GENERATE(Signalling::in_bulk, Signalling::thinly);
  using Mail = Sum<std::uint32_t>;
  Mailbox<Mail> mailbox(3000, threads.count(), signalling);
  std::vector<std::uint32_t> even(1000);
  std::generate(even.begin(), even.end(), [next = 0U]() mutable { return 2 * next++; });
  for (const std::uint32_t chunks : {1, 40, 40}) {
    threads.deal(chunks, [&](unsigned lane, std::size_t /*chunk*/) {
      const auto slot = mailbox.slot(lane);
      slot.send_scattered(0, even.data(), even.size(), Mail{1});
      slot.send_rising(1000, even.data(), even.size(), Mail{2});
      slot.send(1, [](Mail& mail) { mail += 5; });
    });
    Lines lines;
    mailbox.take_lines(lines);
    std::map<std::size_t, std::uint32_t> found;
    Words{lines.data(), 0, lines.size() * IndexSet::line_words}.for_each([&](std::size_t word) {
      for_bits(word, mailbox.take_word(word),
               [&](std::size_t item) { found[item] = std::exchange(mailbox.mail()[item], {}).value; });
    });
    std::map<std::size_t, std::uint32_t> right{{1, 5 * chunks}};
    for (const std::size_t item : even) {
      right[item] += chunks;
      right[item + 1000] += 2 * chunks;
    }
    CHECK((found == right));
  }
}

TEST_CASE("a bucket queue makes due just what the level has reached, while levels move both ways") {
  const Threads threads(2);
  const std::int64_t spread = GENERATE(5, 300, 1000000);
  std::mt19937 random(1);
  std::vector<std::int64_t> levels(3000);
  BucketQueue queue(levels.size(), true, threads.count());
  std::set<std::size_t> signalled;
  std::int64_t level = lowest_level;
  const auto file = [&](unsigned lane, std::size_t word, std::uint64_t bits) {
    queue.file(lane, word, bits, level, [&](std::size_t item) { return levels[item]; });
  };
  for (unsigned step = 0; step < 300 || !signalled.empty(); ++step) {
    for (unsigned signal = 0; step < 300 && signal < (step == 0 ? 2000 : 10); ++signal) {
      const std::size_t item = random() % levels.size();
      if (queue.due.set.contains(item)) continue;
      levels[item] = std::max(level, -spread) - 1 + static_cast<std::int64_t>(random() % spread);
      signalled.insert(item);
      file(0, item / 64, bit_of(item));
    }
    for (queue.list_due(); queue.due.count == 0; queue.list_due()) {
      REQUIRE(queue.lowest() != no_level);
      level = queue.lowest();
      queue.rise_to(level, threads, [&](unsigned lane, Words words, const BucketQueue::Search& search) {
        words.for_each([&](std::size_t word) {
          if (search.bits(word) != 0) file(lane, word, search.bits(word));
        });
      });
      REQUIRE(std::none_of(signalled.begin(), signalled.end(),
                           [&](std::size_t item) { return levels[item] < level; }));
    }
    const auto reached = std::erase_if(
        signalled, [&](std::size_t item) { return levels[item] <= level && queue.due.set.contains(item); });
    REQUIRE(reached == queue.due.count);
    REQUIRE(std::none_of(signalled.begin(), signalled.end(),
                         [&](std::size_t item) { return levels[item] <= level; }));
    queue.due.clear();
  }
}

}  // namespace
}  // namespace gasworks::detail

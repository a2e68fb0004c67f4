#include <algorithm>
#include <atomic>
#include <map>
#include <numeric>

#include <gasworks/internal/program/random.hpp>
#include <gasworks/internal/streams/edge_fold.hpp>
#include <gasworks/internal/streams/large_vector.hpp>
#include <gasworks/internal/streams/parallel.hpp>
#include <gasworks/internal/streams/sealed_file.hpp>
#include <gasworks/runtime/transport/in_process.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"

using namespace gasworks;

TEST_CASE("a fold gives each part every count, and one call at a time") {
  constexpr std::size_t ids = 512;
  std::vector<CountedEdge> edges(900'000);
  std::vector<std::uint64_t> expected(ids * ids);
  Random random(1);
  for (CountedEdge& edge : edges) {
    edge = {random.below(ids), random.below(ids), random.below(9)};
    expected[edge.source * ids + edge.target] += edge.count;
  }
  const Context context(GENERATE(1U, 3U));
  std::vector parts(2, std::vector<std::uint64_t>(ids * ids));
  std::vector<std::atomic<bool>> busy(parts.size());
  std::atomic<bool> overlapped = false;
  EdgeFold fold(context, parts.size(), [&](std::size_t part, std::span<const CountedEdge> batch) {
    if (busy[part].exchange(true)) overlapped = true;
    for (const CountedEdge& edge : batch) parts[part][edge.source * ids + edge.target] += edge.count;
    busy[part] = false;
  });
  for_each_task(context, 900, [&](unsigned lane, std::size_t task) {
    fold.add(lane, std::span(edges).subspan(task * 1000, 1000));
  });
  fold.finish();
  fold.finish();
  CHECK_FALSE(overlapped);
  CHECK(std::ranges::count(parts, expected) == 2);
}

TEST_CASE("a fold joins repeats, unless their counts would wrap") {
  constexpr std::uint64_t half = std::uint64_t{1} << 63U;
  std::vector<std::uint64_t> counts;
  EdgeFold fold(Context(1), 1, [&](std::size_t /*part*/, std::span<const CountedEdge> batch) {
    for (const CountedEdge& edge : batch) counts.push_back(edge.count);
  });
  fold.add(0, std::vector<CountedEdge>{{0, 0, half}, {0, 0, 5}, {0, 0, half}, {7, 8, 0}});
  fold.finish();
  CHECK(counts == std::vector{half + 5, half});
}

TEST_CASE("counters are summed over workers, whether or not they divide evenly") {
  const std::size_t size = GENERATE(0U, 2U, 600'001U);
  std::atomic<int> right = 0;
  run_in_process(3, 1, [&](const Context& context) {
    LargeVector<std::uint64_t> counters(size);
    std::iota(counters.begin(), counters.end(), context.rank());
    sum_counters_over_workers(context, counters);
    bool same = sum_over_workers(context, context.rank() + 1) == 6;
    for (std::size_t index = 0; index < size; ++index) same = same && counters[index] == 3 * index + 3;
    right += same ? 1 : 0;
  });
  CHECK(right == 3);
}

TEST_CASE("workers with different numbers of counters are refused") {
  const auto job = [](const Context& context) {
    std::vector<std::uint64_t> counters(context.rank());
    sum_counters_over_workers(context, counters);
  };
  CHECK_THROWS_WITH(run_in_process(2, 1, job), mentions("different numbers"));
}

TEST_CASE("a sealed file comes back whole, or says what is wrong") {
  const SealedFormat format{"TESTFILE", "test", 2};
  const test::TemporaryFolder folder;
  const std::string content(3'000'000, 'x');
  write_whole_file(folder.file("a"), seal(format, content));
  const std::string stored = read_sealed_file(format, folder.file("a"));
  CHECK((unseal(format, stored).content == content));

  const std::string bytes = seal({"TESTFILE", "test", 1}, "abc");
  CHECK(unseal(format, bytes).version == 1);
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    std::string changed = bytes;
    changed[index] ^= 4;
    CHECK_THROWS_AS(unseal(format, changed), Error);
    CHECK_THROWS_WITH(unseal(format, bytes.substr(0, index)),
                      mentions(index < 8 ? "not a test file" : "cut short"));
  }
  CHECK_THROWS_WITH(unseal(format, bytes + "x"), mentions("longer"));
  CHECK_THROWS_WITH(unseal(format, seal({"TESTFILE", "test", 3}, "")), mentions("newer release"));
  CHECK_THROWS_AS(seal({"SHORT", "test", 1}, ""), UsageError);
  CHECK_THROWS_WITH(read_sealed_file(format, folder.file("none")), mentions("No such file"));
  CHECK_THROWS_WITH(read_sealed_file(format, folder.path()), mentions("directory"));
  CHECK_THROWS_AS(write_whole_file(folder.file("none/a"), bytes), Error);
}

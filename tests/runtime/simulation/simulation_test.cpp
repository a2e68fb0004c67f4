#include <numeric>
#include <string>

#include <gasworks/runtime/simulation/simulate.hpp>
#include <gasworks/runtime/transport/clock.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

#include "support/catch.hpp"

namespace gasworks::detail {
namespace {

TEST_CASE("collective steps give the right values with any count of workers") {
  const unsigned workers = GENERATE(1U, 2U, 16U, 17U, 65U, 257U, 1024U);
  std::vector<unsigned> ranks(workers);
  std::iota(ranks.begin(), ranks.end(), 0U);
  const auto sends = [](unsigned from, unsigned to) { return (from * 7 + to * 3) % 41 == 0; };
  unsigned right = 0;
  simulate({.workers = workers}, [&](const Context& context) {
    const unsigned rank = context.rank();
    bool all_right = ranks == all_reduce(context, std::vector{rank}, [](auto& total, const auto& part) {
                       total.insert(total.end(), part.begin(), part.end());
                     });
    std::vector<Bytes> messages(workers);
    for (unsigned to = 0; to < workers; ++to) {
      if (sends(rank, to)) write(messages[to], rank * workers + to);
    }
    messages = exchange(context, std::move(messages));
    for (unsigned from = 0; from < workers; ++from) {
      all_right &= sends(from, rank) ? from_bytes<unsigned>(messages[from]) == from * workers + rank
                                     : messages[from].empty();
    }
    right += all_right ? 1 : 0;
  });
  CHECK(right == workers);
}

TEST_CASE("virtual time is the sum of work, transmission and latency") {
  const SimulationOptions options{
      .workers = 2,
      .conditions = {.latency_seconds = 3, .bytes_per_second = 1000, .stragglers = 1, .slowdown = 5},
      .seconds_per_edge = 1,
      .seconds_per_byte = 0,
      .seconds_per_message = 0};
  std::vector<double> ends(2);
  const SimulationTotals totals = simulate(options, [&](const Context& context) {
    const Clock clock(context);
    context.detail().virtual_time->charge(2, 0);
    all_gather(context, std::array<char, 500>{});
    ends[context.rank()] = clock.seconds();
  });
  CHECK(ends == std::vector{10 + 0.5 + 3, 10.0});
  CHECK(totals.simulated_seconds == 13.5);
  CHECK(totals.messages == 2);
  CHECK(totals.bytes == 1000);
}

TEST_CASE("a failure, a missing worker and bad options end a simulation with their reason") {
  CHECK_THROWS_WITH(simulate({.workers = 40},
                             [](const Context& context) {
                               all_sum(context, 1);
                               if (context.rank() == 7) throw Error("planned");
                               all_sum(context, 1);
                             }),
                    "planned");
  const auto only_first_sums = [](const Context& context) {
    if (context.rank() == 0) all_sum(context, 1);
  };
  CHECK_THROWS_WITH(simulate({.workers = 2}, only_first_sums), mentions("worker 1 ended"));
  CHECK_THROWS_AS(simulate({.workers = 1025}, only_first_sums), UsageError);
  CHECK_THROWS_AS(simulate({.conditions = {.latency_seconds = -1}}, only_first_sums), UsageError);
  CHECK_THROWS_AS(simulate({.conditions = {.stragglers = 2}}, only_first_sums), UsageError);
}

TEST_CASE("each simulated worker keeps the exception that it is handling") {
  std::string seen;
  simulate({.workers = 3}, [&](const Context& context) {
    try {
      try {
        throw Error(std::to_string(context.rank()));
      } catch (...) {
        all_sum(context, 1);
        throw;
      }
    } catch (const Error& error) {
      seen += error.what() == std::to_string(context.rank()) ? "y" : "n";
    }
  });
  CHECK(seen == "yyy");
}

}  // namespace
}  // namespace gasworks::detail

#include <limits>
#include <map>

#include <gasworks/internal/study/chart/chart.hpp>
#include <gasworks/internal/study/report/report.hpp>

#include "support/catch.hpp"

namespace gasworks::detail::study {
namespace {

using Ids = std::vector<std::uint64_t>;

ModeRuns timed(std::string name, const std::vector<double>& seconds, bool converged = true) {
  ModeRuns mode{.name = std::move(name)};
  for (const double time : seconds)
    mode.trials.push_back({.statistics = {.converged = converged, .run_seconds = time}});
  return mode;
}

std::string headline_of(std::vector<ModeRuns> modes, bool simulated = false) {
  const auto repeats = static_cast<unsigned>(modes[0].trials.size());
  return findings_of({.simulated = simulated, .repeats = repeats, .modes = std::move(modes)}).headline;
}

JobReport rows_of(Ids vertices, Table::Values values, Table::Style style = Table::Style::plain) {
  Table table = Table::of_vertices(std::move(vertices));
  table.add("x", std::move(values), style);
  return {.rows = std::move(table)};
}

std::vector<std::string> labels_of(const Scale& scale) {
  std::vector<std::string> labels;
  std::ranges::transform(scale.ticks(), std::back_inserter(labels), &Scale::Tick::label);
  return labels;
}

TEST_CASE("the headline claims only what the ranges bear out") {
  CHECK(headline_of({timed("sync", {4, 3, 5}), timed("async", {1, 2, 2.5})}) ==
        "async was the fastest: it took 2 s (1 to 2.5), while sync took 4 s (3 to 5), 2 times as long.");
  CHECK(headline_of({timed("sync", {4, 3, 5}), timed("async", {1, 2, 3.5})}, true) ==
        "No mode was clearly the fastest: async took 2 s (1 to 3.5) of simulated time and sync took 4 s (3 "
        "to 5), "
        "and the ranges overlap.");
  CHECK(headline_of({timed("sync", {8, 9}), timed("async", {1, 3}), timed("stale", {2, 4})})
            .starts_with("async and stale were the fastest, too close to tell apart"));
  CHECK(headline_of({timed("sync", {1}), timed("async", {2})})
            .starts_with("sync was the fastest in a single run"));
  CHECK(headline_of({timed("sync", {1}, false), timed("async", {2})}) ==
        "Only async converged. It took 2 s.");
  CHECK(headline_of({timed("sync", {1}, false)}) == "No mode converged.");
}

TEST_CASE("where sync wins it is set against async, in time and in waiting") {
  Study study{.workers = 2, .modes = {timed("sync", {1}), timed("async", {2}), timed("async-edge", {9})}};
  study.modes[0].trials[0].waiting = 0.5;
  study.modes[1].trials[0].waiting = 0.25;
  const Findings findings = findings_of(study);
  CHECK(findings.headline.ends_with("while async took 2 s, 2 times as long."));
  CHECK(findings.details.at(0) ==
        "Under sync, workers waited for each other 50% of the time; under async, 25%.");
}

TEST_CASE("short runs share a time axis, whatever the longest") {
  Study study;
  for (const auto& [name, seconds] : {std::pair("a", 3.0), {"b", 6.0}, {"c", 100.0}})
    study.modes.emplace_back(timed(name, {seconds})).record.runs = {{.end = seconds}};
  std::string ends;
  for (const Section& section : sections_of(study)) {
    for (const Chart& chart : section.charts) {
      if (chart.name.starts_with("timeline-"))
        ends += chart.svg.find(">6</text>") != std::string::npos ? '6' : '-';
    }
  }
  CHECK(ends == "66-");
}

TEST_CASE("a stopped run has no quality, and does not seem to settle") {
  Study study{.modes = {timed("sync", {1}, false), timed("async", {1})}};
  for (ModeRuns& mode : study.modes) mode.trials[0].quality = {{"colors", Better::lower, 3}};
  study.modes[0].record = {.runs = {{.end = 1}}, .slices = {{.end = 0.9, .active = 40, .updates = 40}}};
  const auto table = table_of(study);
  const auto column = static_cast<std::size_t>(std::ranges::find(table[0], "colors") - table[0].begin());
  CHECK(table[1].at(column) + table[2].at(column) == "-3");
  std::map<std::string, std::string> charts;
  for (const Section& section : sections_of(study)) {
    for (const Chart& chart : section.charts) charts[chart.name] = chart.svg;
  }
  CHECK_THAT(charts.at("quality-1"), !mentions(">sync<"));
  CHECK_THAT(charts.at("activity"), mentions("sync (stopped): 40 at"));
}

TEST_CASE("quality is ranked in its own direction") {
  for (const Better better : {Better::higher, Better::lower}) {
    Study study{.modes = {timed("sync", {1}), timed("async", {1})}};
    study.modes[0].trials[0].quality = {{"score", better, 3}};
    study.modes[1].trials[0].quality = {{"score", better, 5}};
    study.modes[1].trials[0].difference = {.differing = 1, .rows = 2};
    const Findings findings = findings_of(study);
    CHECK_FALSE(findings.disagreement);
    CHECK(findings.details.back() ==
          (better == Better::higher
               ? "On score, where higher is better, async did best: async has 5 and sync has 3."
               : "On score, where lower is better, sync did best: sync has 3 and async has 5."));
  }
}

TEST_CASE("answers are compared by key, whatever the workers, order and width") {
  constexpr auto infinite = Table::Style::largest_is_infinite;
  const Answer whole({rows_of({9, 2, 5}, Ids{90, ~std::uint64_t{0}, 50}, infinite)}, nullptr);
  const auto parts = [&](std::uint32_t at_five) {
    using Narrow = std::vector<std::uint32_t>;
    return Answer({rows_of({5, 9}, Narrow{at_five, 90}, infinite), rows_of({2}, Narrow{~0U}, infinite)},
                  nullptr);
  };
  CHECK(whole.compare(parts(50), 0).differing == 0);
  const Answer::Difference difference = whole.compare(parts(~0U), 0.5);
  CHECK(std::tuple(difference.differing, difference.rows) == std::tuple(1, 3));
  CHECK(std::tuple(difference.place, difference.expected, difference.found) ==
        std::tuple("vertex 5", "x 50", "x inf"));

  const Answer::Difference lacking =
      whole.compare(Answer({rows_of({9, 11}, Ids{90, 1}, infinite)}, nullptr), 0);
  CHECK(std::tuple(lacking.differing, lacking.rows, lacking.place, lacking.found) ==
        std::tuple(3, 4, "vertex 2", "no row"));
}

TEST_CASE("floating-point values agree within the tolerance, and never with infinity or NaN") {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  constexpr double inf = std::numeric_limits<double>::infinity();
  const auto differing = [](double expected, double found) {
    const auto answer = [](double value) {
      return Answer({rows_of({1, 2, 3}, std::vector{1.0, 1.0, value})}, nullptr);
    };
    return answer(expected).compare(answer(found), 1e-4).differing;
  };
  CHECK(differing(1, 1.00005) == 0);
  CHECK(differing(1, 1.0002) == 1);
  CHECK(differing(0, 1e-17) == 0);
  CHECK(differing(0, 1e-7) == 1);
  CHECK(differing(nan, nan) + differing(inf, inf) == 0);
  CHECK(differing(1, nan) + differing(nan, 1) + differing(inf, 1) + differing(inf, -inf) == 4);
  CHECK(differing(1.7e308, -1.7e308) == 1);
}

TEST_CASE("sets are compared whatever their order, and results stand in for missing rows") {
  const auto sets = [](std::vector<Ids> members) {
    return Answer({JobReport{.sets = std::move(members)}}, nullptr);
  };
  CHECK(sets({{1, 2}, {4, 3, 2}}).compare(sets({{2, 3, 4}, {2, 1}}), 0).differing == 0);
  CHECK(sets({{1, 2}, {3, 4}}).compare(sets({{1, 4}, {3, 2}}), 0).differing == 4);
  CHECK(sets({{1, 2, 3}, {1, 4, 5}}).compare(sets({{1, 2, 4}, {1, 3, 5}}), 0).differing == 5);

  const auto counted = [](int count) {
    return Answer({JobReport{.result = Figure::object({{"count", count}})}}, nullptr);
  };
  CHECK(counted(1).compare(counted(1), 0).differing == 0);
  CHECK(counted(1).compare(counted(2), 0).found == "result.count 2");
  CHECK(Answer({JobReport{}}, nullptr).compare(Answer({JobReport{}}, nullptr), 0).rows == 0);
}

TEST_CASE("quantities and axes carry their units") {
  CHECK(quantity(0.01234, Unit::seconds) == "12.3 ms");
  CHECK(quantity(0.9999, Unit::seconds) == "1 s");
  CHECK(quantity(123456, Unit::count) == "123,456");
  CHECK(quantity(Spread::of({2.5e6, 0.9e6, 1e6, 3e6}), Unit::bytes) == "1.75 MB (0.9 to 3)");

  const Scale linear({"Time", Unit::seconds}, {0.011, 0.027});
  CHECK(linear.title() == "Time (ms)");
  CHECK(labels_of(linear) == std::vector<std::string>{"0", "5", "10", "15", "20", "25", "30"});
  CHECK(std::abs(linear.place(0.015) - 0.5) < 1e-12);
  const Scale decades({"Error", Unit::plain, true}, {0, 2e-5, 0.03});
  CHECK(labels_of(decades) == std::vector<std::string>{"10⁻¹", "10⁻²", "10⁻³", "10⁻⁴", "10⁻⁵"});
  CHECK(std::abs(decades.place(1e-4) - 0.25) < 1e-12);
}

TEST_CASE("no value breaks a chart") {
  const double value = GENERATE(0.0, -3.0, 1e-320, 1e308, std::numeric_limits<double>::infinity(),
                                std::numeric_limits<double>::quiet_NaN());
  const Spread spread{value, value, value};
  const Axis axis{"y", Unit::plain, GENERATE(false, true)};
  const std::string svg = line_chart({"t"}, axis, axis, {{"a", 0, {{value, spread}, {1, spread}}}}) +
                          bar_chart({"t"}, {"x"}, {{"a", 0, spread}});
  CAPTURE(svg);
  CHECK(std::min(svg.find("nan"), svg.find("inf")) == std::string::npos);
}

TEST_CASE("users' text stays text") {
  CHECK(escaped("<a b='é'>&\"") == "&#60;a b=&#39;é&#39;&#62;&#38;&#34;");
  CHECK(escaped("a\x01\xff\xc0\xbc\xe2\x82") == "a\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD");
  CHECK(csv_cell("a,\"b\"") == R"("a,""b""")");
  CHECK(csv_cell("@SUM(A1)") == R"x("'@SUM(A1)")x");
  CHECK(shell_word("it's $x") == R"('it'\''s $x')");
  CHECK(terminal_text({.graph_name = "\x1b[2J", .modes = {timed("sync", {1})}}).find('\x1b') ==
        std::string::npos);
}

}  // namespace
}  // namespace gasworks::detail::study

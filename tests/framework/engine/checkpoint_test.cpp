#include <filesystem>

#include "programs.hpp"
#include "support/catch.hpp"
#include "support/data.hpp"

namespace gasworks::test {
namespace {

struct Attempt {
  std::map<VertexId, double> distances;
  std::uint64_t reached;
  std::vector<std::string> notices;
};

/// A job of two runs: from one source, and then from another.
Attempt attempt(const Layout& layout, const EdgeList& edges, RunOptions options) {
  std::vector<std::string> notices;
  options.on_notice = [&](const std::string& notice) { notices.push_back(notice); };
  Attempt result = on_layout(layout, edges, false, [&](const Graph<>& structure) {
    auto graph = graph_for<Distances>(structure);
    run(Distances{.source = 3}, graph, options);
    Distances second{.source = 10};
    run(second, graph, options);
    return Attempt{by_id(graph), second.reached, {}};
  });
  result.notices = notices;
  return result;
}

TEST_CASE("a failed job resumes to the same result, also on other workers") {
  const EdgeList edges = random_edges(10, 300, 900);
  const Attempt right = attempt({}, edges, {});
  std::size_t resumed = 0;
  for (unsigned seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    const TemporaryFolder folder;
    RunOptions options = engines[seed % engines.size()];
    options.checkpoint = {.directory = folder.path(), .every_seconds = 0, .resume = true};
    applies_until_failure = 60 + 45 * seed;
    CHECK_THROWS_WITH(attempt(layouts[seed % 5], edges, options), mentions("planned"));
    options.checkpoint.every_seconds = 1000;
    const Attempt found = attempt(layouts[(seed + 2) % 5], edges, options);
    CHECK((found.distances == right.distances));
    CHECK(found.reached == right.reached);
    REQUIRE(found.notices.size() == 1);
    resumed += found.notices[0].starts_with("resuming") ? 1 : 0;
  }
  CHECK(resumed >= 10);
}

TEST_CASE("a checkpoint of another graph or other options is refused, and none means afresh") {
  const TemporaryFolder folder;
  RunOptions options{.checkpoint = {.directory = folder.path(), .every_seconds = 0, .resume = true}};
  CHECK_THAT(attempt({}, path_edges(12), options).notices.at(0), mentions("starting afresh"));
  CHECK_THROWS_WITH(attempt({}, path_edges(13), options), mentions("graph"));
  options.seed = 5;
  CHECK_THROWS_WITH(attempt({}, path_edges(12), options), mentions("--seed"));
}

TEST_CASE("a run that stops at its limit saves all that it has left to do, under every engine") {
  const EdgeList edges = random_edges(11, 300, 600);
  const auto right = dijkstra(PlainGraph(edges, false), 3);
  for (std::size_t number = 0; number < 2 * engines.size(); ++number) {
    RunOptions options = engines[number % engines.size()];
    CAPTURE(text_of(options), number);
    const TemporaryFolder folder;
    options.checkpoint = {.directory = folder.path(), .resume = true};
    std::vector<std::string> notices;
    options.on_notice = [&](const std::string& notice) { notices.push_back(notice); };
    const auto go = [&](const Layout& layout, std::uint64_t limit) {
      options.max_supersteps = limit;
      return on_layout(layout, edges, false, [&](const Graph<>& structure) {
        auto graph = graph_for<Distances>(structure);
        const bool converged = run(Distances{.source = 3}, graph, options).converged;
        return std::pair(converged, by_id(graph));
      });
    };
    CHECK_FALSE(go(layouts[number % 5], 1).first);
    CHECK_FALSE(go(layouts[(number + 1) % 5], 1).first);
    CHECK((go(layouts[(number + 2) % 5], 0) == std::pair(true, right)));
    CHECK_THAT(notices.back(), mentions("resuming"));
  }
}

TEST_CASE("what was built on a run that met its limit is not resumed once that limit is gone") {
  const double every_seconds = GENERATE(0.0, 1000.0);
  const TemporaryFolder folder;
  RunOptions options{.max_supersteps = 4, .checkpoint = {folder.path(), every_seconds, true}};
  attempt({}, path_edges(30), options);
  options.max_supersteps = 0;
  const Attempt found = attempt({}, path_edges(30), options);
  CHECK((found.distances == dijkstra(PlainGraph(path_edges(30), false), 10)));
  CHECK_THAT(found.notices.at(0), mentions(every_seconds == 0 ? "another limit" : "resuming"));
}

namespace elsewhere {
struct Renamed : Distances {
  static constexpr auto checkpoint_name = "Distances";
};
struct Distances {
  using VertexData = float;
  std::string checkpoint_name;
};
}  // namespace elsewhere

TEST_CASE("a checkpoint knows its program by its name and by the shape of its data") {
  const auto identity = detail::identity_of<Distances, double, None>();
  const auto renamed = detail::identity_of<elsewhere::Renamed, double, None>();
  const auto reshaped = detail::identity_of<elsewhere::Distances, float, None>();
  const std::string stored = "Distances(f8 n0 n0 n0 b8 n0 n0 b8)";
  CHECK(identity.text() == stored);
  CHECK(renamed.matches(stored, 2));
  CHECK(reshaped.text() == "Distances(f4 n0 n0 n0 n0 n0 n0 n0)");
  CHECK_FALSE(reshaped.matches(stored, 2));

  // RunState<(anonymous namespace)::Distances, double, None>, as version 1 has it.
  const std::string mangled = "N8gasworks6detail8RunStateIN12_GLOBAL__N_19DistancesEdNS_4NoneEEE";
  CHECK(identity.matches(mangled, 1));
  CHECK(renamed.matches(mangled, 1));
  CHECK_FALSE(reshaped.matches(mangled, 1));
  CHECK_FALSE(identity.matches("N8gasworks6detail8RunStateIN12_GLOBAL__N_16LevelsEdNS_4NoneEEE", 1));
  CHECK_FALSE(identity.matches("", 1));
}

}  // namespace
}  // namespace gasworks::test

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

}  // namespace
}  // namespace gasworks::test

// Edge cases, refusals, and the faults that users of similar tools reported.
#include "algorithms/classic/answers.hpp"
#include "support/catch.hpp"
#include "support/data.hpp"

namespace gasworks::test {
namespace {

TEST_CASE("graphs with no edge have answers") {
  for (const RunOptions& options : engines) {
    const Graph<> empty = make_graph({});
    CHECK(answer_of(pagerank(empty, {}, options)).empty());
    CHECK(components(empty, options).components == 0);
    CHECK(triangles(empty, options).triangles == 0);
    CHECK(lcc(empty, options).mean == 0);
    CHECK(core(empty, options).largest_core == 0);
    CHECK(color(empty, options).colors == 0);

    const Graph<> lone = make_graph({{7, 7}});
    CHECK(answer_of(pagerank(lone, {}, options)) == Answer{{7, 1}});
    CHECK(answer_of(bfs(lone, 7, options)) == Answer{{7, 0}});
    CHECK(answer_of(sssp(lone, 7, {}, options)) == Answer{{7, 0}});
    CHECK(answer_of(components(lone, options)) == Answer{{7, 7}});
    CHECK(answer_of(core(lone, options)) == Answer{{7, 0}});
    CHECK(color(lone, options).colors == 1);
  }
  CHECK(answer_of(pagerank(make_graph({}), {.iterations = 3})).empty());
  CHECK(answer_of(pagerank(make_graph({{1, 2}}), {.iterations = 0})) == Answer{{1, 0.5}, {2, 0.5}});
  CHECK(cdlp(make_graph({})).ending == CdlpEnding::stable);
}

TEST_CASE("repeats and mutual arcs are one edge") {
  const Graph<> twice = make_graph(clique_edges(0, 3) + clique_edges(0, 3));
  CHECK(triangles(twice).triangles == 1);
  CHECK(core(twice).largest_core == 2);
  const EdgeList mutual{{1, 2}, {2, 1}, {2, 3}, {3, 1}};
  CHECK(answer_of(lcc(make_graph(mutual))) == Answer{{1, 1}, {2, 1}, {3, 1}});
  CHECK(answer_of(lcc(make_graph(mutual, {.directed = true}))) == Answer{{1, 0.5}, {2, 0.5}, {3, 1}});
}

TEST_CASE("labels that swap for ever end, and say why") {
  const Graph<> pair = make_graph({{1, 2}});
  for (const std::uint64_t iterations : {1'000'000'000'000, 1'000'000'000'001}) {
    const CdlpResult result = cdlp(pair, {iterations});
    CHECK(result.ending == CdlpEnding::alternating);
    CHECK(answer_of(result) == (iterations % 2 == 0 ? Answer{{1, 1}, {2, 2}} : Answer{{1, 2}, {2, 1}}));
  }
  CHECK(cdlp(pair, {1}).ending == CdlpEnding::changing);
}

TEST_CASE("a barbell is two communities") {
  const CdlpResult result = cdlp(make_graph(clique_edges(0, 5) + clique_edges(5, 5) + EdgeList{{4, 5}}));
  CHECK(result.ending == CdlpEnding::stable);
  for (const auto& row : result.graph.vertices()) CHECK(row.data == row.id / 5 * 5);
}

TEST_CASE("components keep isolated vertices and exact ids, and ignore direction") {
  const ComponentsResult listed = components(make_graph({{0, 1}, {3, 1}}, {.vertices = {0, 1, 2, 3}}));
  CHECK(listed.components == 2);
  CHECK(answer_of(listed) == Answer{{0, 0}, {1, 0}, {2, 2}, {3, 0}});
  CHECK(components(make_graph({{2, 1}, {3, 1}}, {.directed = true})).components == 1);
  constexpr VertexId large = 9007199254740993;
  constexpr VertexId last = std::numeric_limits<VertexId>::max();
  const auto labels = by_id(components(make_graph(clique_edges(1, 3) + EdgeList{{last, large}})).graph);
  CHECK(labels == std::map<VertexId, VertexId>{{1, 1}, {2, 1}, {3, 1}, {large, large}, {last, large}});
}

TEST_CASE("labels do not crawl along a path with sorted ids") {
  EdgeList edges = clique_edges(0, 4);
  for (VertexId id = 4096; id < 8191; ++id) edges.push_back({id, id + 1});
  const ComponentsResult result = components(make_graph(edges));
  CHECK(result.components == 2);
  CHECK(result.statistics.updates < 4096 * 30);
}

TEST_CASE("a search of a long path is not cut short, unless a limit says so") {
  const Graph<> path = make_graph(path_edges(5000));
  const BfsResult whole = bfs(path, 0);
  CHECK(whole.farthest == 4999);
  CHECK(whole.reached == 5000);
  CHECK(!bfs(path, 0, {.max_supersteps = 100}).statistics.converged);
}

TEST_CASE("K6 has 20 triangles on any count of workers") {
  for (const unsigned workers : {1, 2, 3, 7}) {
    CHECK(on_layout({workers}, clique_edges(0, 6), false,
                    [](const Graph<>& graph) { return triangles(graph).triangles; }) == 20);
  }
}

TEST_CASE("a hub whose list the threads share has the same answers") {
  EdgeList wheel;
  for (VertexId rim = 1; rim <= 9000; ++rim) wheel.insert(wheel.end(), {{0, rim}, {rim, rim % 9000 + 1}});
  const Graph<> graph = make_graph(wheel, {}, Context(2));
  CHECK(triangles(graph).graph.find(0) == 9000U);
  CHECK(core(graph).graph.find(0) == 3U);
  CHECK(bfs(graph, 1).farthest == 2);
  CHECK(cdlp(graph, {1}).graph.find(0) == 1U);
}

TEST_CASE("ranks resume from a checkpoint, on other workers") {
  const EdgeList edges = random_edges(1, 60, 150);
  for (const PageRankOptions& options : {PageRankOptions{.iterations = 12}, PageRankOptions{}}) {
    const TemporaryFolder folder;
    const CheckpointOptions checkpoint{.directory = folder.path(), .every_seconds = 0, .resume = true};
    const Graph<> graph = make_graph(edges, {.directed = true});
    CHECK(!pagerank(graph, options, {.max_supersteps = 5, .checkpoint = checkpoint}).statistics.converged);
    std::string notice;
    const RunOptions resuming{.checkpoint = checkpoint,
                              .on_notice = [&](const std::string& text) { notice = text; }};
    const Answer found = on_layout(
        {2}, edges, true, [&](const Graph<>& part) { return answer_of(pagerank(part, options, resuming)); });
    CHECK_THAT(notice, mentions("resuming"));
    CHECK(difference(found, answer_of(pagerank(graph, options)), 1e-9).empty());
  }
}

TEST_CASE("bad arguments are refused, with the cause") {
  const Graph<> graph = make_graph({{1, 2, 3}, {2, 3, -1}}, {.directed = true});
  CHECK_THROWS_WITH(bfs(graph, 9), mentions("source 9"));
  CHECK_THROWS_WITH(sssp(graph, 9), mentions("source 9"));
  CHECK_THROWS_WITH(sssp(graph, 1), mentions("edge 2 3 is negative"));
  CHECK_THROWS_WITH(sssp(make_graph({{1, 2, 1e308}, {2, 3, 1e308}}), 1), mentions("overflow"));
  CHECK_THROWS_AS(sssp(graph, 1, {.delta = -1}), UsageError);
  for (const double damping : {-0.1, 1.0, std::nan("")})
    CHECK_THROWS_AS(pagerank(graph, {.damping = damping}), UsageError);
  CHECK_THROWS_AS(pagerank(graph, {.tolerance = 0}), UsageError);
  CHECK_THROWS_WITH(pagerank(graph, {.iterations = 3}, {.engine = Engine::async}), mentions("--tolerance"));
  CHECK_THROWS_WITH(cdlp(graph, {}, {.engine = Engine::async}), mentions("round by round"));
}

}  // namespace
}  // namespace gasworks::test

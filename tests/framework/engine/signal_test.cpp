#include "programs.hpp"
#include "support/catch.hpp"

namespace gasworks::test {
namespace {

TEST_CASE("messages and levels give shortest paths under every engine") {
  const bool directed = GENERATE(false, true);
  const EdgeList edges = edges_with_hub(4) + EdgeList{{100000, 100001}};
  const auto right = dijkstra(PlainGraph(edges, directed), 10);
  const auto reached = static_cast<std::uint64_t>(
      std::count_if(right.begin(), right.end(), [](auto entry) { return entry.second != unreached; }));
  std::set<std::pair<std::uint64_t, std::uint64_t>> sync_counts;
  for (const Layout& layout : layouts) {
    for (const RunOptions& options : engines) {
      CAPTURE(directed, layout.text(), text_of(options));
      const auto [found, program, statistics] =
          on_layout(layout, edges, directed, [&](const Graph<>& structure) {
            auto graph = graph_for<Distances>(structure);
            Distances distances{.source = 10};
            const RunStatistics figures = run(distances, graph, options);
            return std::tuple(by_id(graph), distances, figures);
          });
      CHECK((found == right));
      CHECK(program.reached == reached);
      CHECK(statistics.converged);
      if (options.engine == Engine::sync) sync_counts.emplace(statistics.supersteps, statistics.updates);
    }
  }
  CHECK(sync_counts.size() == 1);
}

TEST_CASE("200 asynchronous runs on 4 workers all end, with the right answer") {
  for (unsigned seed = 0; seed < 200; ++seed) {
    const EdgeList edges = seed % 2 == 0 ? path_edges(20 + seed / 8) : random_edges(seed, 30, 60);
    const RunOptions& options = engines[1 + seed / 5 % (engines.size() - 1)];
    CAPTURE(seed);
    const auto found = on_layout({4, 1 + seed % 5 / 4, static_cast<Placement>(seed % 5)}, edges, false,
                                 [&](const Graph<>& structure) {
                                   auto graph = graph_for<Distances>(structure);
                                   run(Distances{.source = edges[0].source}, graph, options);
                                   return by_id(graph);
                                 });
    REQUIRE(found == dijkstra(PlainGraph(edges, false), edges[0].source));
  }
}

TEST_CASE("an exception in a hook reaches the caller, naming the vertex") {
  for (const RunOptions& options : engines) {
    auto graph = graph_for<Distances>(make_graph({{5, 17}}, {}, Context(2)));
    applies_until_failure = 2;
    try {
      run(Distances{.source = 5}, graph, options);
      FAIL("nothing was thrown");
    } catch (const HookError& error) {
      CHECK(error.what() == std::string("`apply` failed at vertex 17: planned"));
      CHECK_THROWS_AS(std::rethrow_if_nested(error), std::range_error);
    }
  }
}

struct Depths {
  using VertexData = double;
  using Message = Min<double>;
  static constexpr bool first_signal_suffices = true;
  static constexpr auto sync_only = "a superstep is a depth";

  bool settled(auto vertex) const { return vertex.data() != unreached; }
  bool apply(auto vertex) const {
    if (settled(vertex)) return false;
    vertex.data() = vertex.superstep() == 0 ? 0 : vertex.message().value;
    return true;
  }
  void scatter(auto edge) const {
    if (!settled(edge.other())) edge.other().signal(edge.self().data() + 1);
  }
};

auto depths_from(VertexId source, const Graph<>& structure, const RunOptions& options) {
  auto graph = structure.map_vertices([](auto /*vertex*/) { return unreached; });
  const RunStatistics statistics =
      run(Depths{}, graph, graph.select([&](auto vertex) { return vertex.id() == source; }), options);
  return std::pair(by_id(graph), statistics);
}

TEST_CASE("pushing and pulling give the same depths, from a start set") {
  const bool directed = GENERATE(false, true);
  const EdgeList edges = GENERATE(0, 1) == 0 ? edges_with_hub(5) : random_edges(6, 3000, 30000);
  const auto right = dijkstra(PlainGraph(edges, directed), 10, false);
  for (const Layout& layout : layouts) {
    CAPTURE(directed, layout.text());
    CHECK((right == on_layout(layout, edges, directed,
                              [](const Graph<>& graph) { return depths_from(10, graph, {}).first; })));
  }
}

/// All but every `silent`th vertex scatter once, and each vertex notes whether that made it run.
struct Wakes {
  using VertexData = bool;
  static constexpr auto scatter_edges = Edges::out;
  static constexpr auto sync_only = "it tells supersteps apart";

  bool apply(auto vertex) const {
    vertex.data() = vertex.superstep() == 1;
    return vertex.superstep() == 0 && vertex.id() % silent != 0;
  }
  void scatter(auto edge) const {
    if (picky == 1 && edge.other().id() % 2 == 0) return;
    if (picky == 2 && edge.self().id() % 2 == 0) return;
    if (picky != 3) edge.other().signal();
  }

  VertexId silent;
  int picky;
};

TEST_CASE("when nearly all scatter, just those that a hook signals run next") {
  const bool directed = GENERATE(false, true);
  const Wakes program{GENERATE(3U, 20U), GENERATE(0, 1, 2, 3)};
  const EdgeList edges = random_edges(7, 6000, 7000);
  const PlainGraph plain(edges, directed);
  std::map<VertexId, bool> right;
  for (const auto& [vertex, others] : plain.out) {
    right.try_emplace(vertex);
    if (vertex % program.silent == 0 || (program.picky == 2 && vertex % 2 == 0) || program.picky == 3)
      continue;
    for (const auto& [other, weight] : others) right[other] = program.picky != 1 || other % 2 != 0;
  }
  for (const Layout& layout : layouts) {
    CAPTURE(directed, program.silent, program.picky, layout.text());
    CHECK((right == on_layout(layout, edges, directed, [&](const Graph<>& structure) {
             auto graph = graph_for<Wakes>(structure);
             run(program, graph);
             return by_id(graph);
           })));
  }
}

TEST_CASE("a search finds every depth on a grid, whose vertices are ordered in patches") {
  constexpr VertexId side = 150;
  EdgeList edges{{side * side, side * side + 1}};
  std::map<VertexId, double> right{{side * side, unreached}, {side * side + 1, unreached}};
  for (VertexId vertex = 0; vertex < side * side; ++vertex) {
    if (vertex % side != 0) edges.push_back({vertex - 1, vertex});
    if (vertex >= side) edges.push_back({vertex - side, vertex});
    const VertexId steps = vertex % side + vertex / side;
    right[vertex] = static_cast<double>(steps);
  }
  CHECK((right == depths_from(0, make_graph(edges), {}).first));
}

TEST_CASE("only a limit that was asked for cuts a run short, and it says so") {
  const Graph<> path = make_graph(path_edges(5000));
  const auto [depths, statistics] = depths_from(0, path, {});
  CHECK(depths.at(4999) == 4999);
  CHECK(statistics.converged);
  CHECK(depths_from(0, path, {.max_supersteps = 5000}).second.converged);
  CHECK_FALSE(depths_from(0, path, {.max_supersteps = 4999}).second.converged);
}

}  // namespace
}  // namespace gasworks::test

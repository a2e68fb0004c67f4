#include <gasworks/internal/program/histogram.hpp>

#include "support/catch.hpp"
#include "support/graphs.hpp"

using namespace gasworks;
using namespace gasworks::test;

TEST_CASE("a graph holds each edge once, with its smallest weight and true degrees") {
  const bool directed = GENERATE(false, true);
  // The large one is built by several threads.
  const EdgeList edges =
      GENERATE(as<unsigned>(), 0, 1) == 0 ? random_edges(1, 40, 300) : random_edges(2, 3000, 40000);
  const PlainGraph plain(edges, directed);
  std::map<Ends, double> weights;
  std::map<VertexId, std::uint64_t> degrees;
  for (const auto& [source, targets] : plain.out) {
    degrees[source] = targets.size() * 100000 + plain.in.at(source).size();
    for (const auto& [target, weight] : targets) {
      if (directed || source < target) weights[{source, target}] = weight;
    }
  }
  const auto loops = static_cast<std::uint64_t>(std::count_if(
      edges.begin(), edges.end(), [](const InputEdge& edge) { return edge.source == edge.target; }));
  for (const Layout& layout : layouts) {
    CAPTURE(directed, layout.text());
    const auto [info, found_weights, found_degrees] =
        on_layout(layout, edges, directed, [](const Graph<>& graph) {
          return std::tuple(graph.info(), by_ends(graph.map_edges([](auto edge) { return edge.weight(); })),
                            by_id(graph.map_vertices([](auto vertex) {
                              return vertex.out_degree() * std::uint64_t{100000} + vertex.in_degree();
                            })));
        });
    CHECK((found_weights == weights));
    CHECK((found_degrees == degrees));
    CHECK(info.vertices == degrees.size());
    CHECK(info.edges == weights.size());
    CHECK(info.dropped_loops == loops);
    CHECK(info.dropped_repeats == edges.size() - loops - weights.size());
    CHECK((info.replication_factor > 1) == (layout.workers > 1));
  }
}

TEST_CASE("any 64-bit ids come back exactly") {
  const EdgeList edges{{1, 4'000'000'000}, {4'000'000'000, 9'007'199'254'740'993}, {0, ~VertexId{0}}};
  for (const Layout& layout : layouts) {
    const auto found = on_layout(layout, edges, false, [](const Graph<>& graph) {
      return by_id(graph.map_vertices([](auto vertex) { return vertex.degree(); }));
    });
    CHECK(found == std::map<VertexId, std::uint32_t>{
                       {0, 1}, {1, 1}, {4'000'000'000, 2}, {9'007'199'254'740'993, 1}, {~VertexId{0}, 1}});
  }
}

TEST_CASE("a listed vertex exists once, and is mirrored only where it has edges") {
  GraphInfo info;
  run_in_process(4, 1, [&](const Context& context) {
    const Graph<> graph = make_graph({{0, 1}}, {.vertices = {0, 1, 2, 3, 3}}, context);
    if (context.rank() == 0) info = graph.info();
  });
  CHECK(info.vertices == 4);
  CHECK(info.isolated_vertices == 2);
  CHECK(info.replication_factor == 1);
}

TEST_CASE("transforms, map-reduces and vertex sets see each vertex once") {
  for (const Layout& layout : layouts) {
    CAPTURE(layout.text());
    const auto found = on_layout(layout, path_edges(10000), false, [](const Graph<>& structure) {
      auto graph = structure.with_data<std::uint64_t, std::uint64_t>();
      const VertexSet even = graph.select([](auto vertex) { return vertex.id() % 2 == 0; });
      const VertexSet low = graph.select([](auto vertex) { return vertex.id() < 10; });
      graph.transform_vertices([](auto vertex) { vertex.data() += 1; });
      graph.transform_vertices(even, [](auto vertex) { vertex.data() += 10; });
      graph.transform_edges([](auto edge) { edge.data() = edge.source().data() + edge.target().data(); });
      const auto data_of = [](auto item) { return item.data(); };
      return std::vector<std::uint64_t>{
          graph.map_reduce_edges<Sum<std::uint64_t>>(data_of).value,
          graph.map_reduce_vertices<Histogram<std::uint64_t>>(data_of).count(11),
          graph.map_reduce_vertices<Max<std::uint64_t>>(low - even, data_of).value,
          (even & low).size(),
          (even | low).size(),
          graph.find(4).value_or(0),
          graph.find(10000).value_or(99),
          graph.contains(9999) && !graph.contains(10000) ? 1U : 0U};
    });
    CHECK(found == std::vector<std::uint64_t>{12 * 9999, 5000, 1, 5, 5005, 11, 99, 1});
  }
}

TEST_CASE("a vertex set is refused by another graph") {
  const Graph<> first = make_graph(path_edges(3));
  Graph<> second = make_graph(path_edges(300));
  CHECK_THROWS_WITH(second.transform_vertices(first.select([](auto) { return true; }), [](auto) {}),
                    mentions("another graph"));
}

TEST_CASE("the undirected form counts the arcs of each edge") {
  for (const Layout& layout : layouts) {
    const auto found = on_layout(layout, {{1, 2}, {2, 1}, {3, 2}, {4, 4}}, true, [](const Graph<>& graph) {
      const Graph<> undirected = make_undirected(graph);
      return std::pair(undirected.info().vertices,
                       by_ends(undirected.map_edges([](auto edge) { return edge.weight(); })));
    });
    CHECK(found.first == 4);
    CHECK(found.second == std::map<Ends, double>{{{1, 2}, 2}, {{2, 3}, 1}});
  }
}

TEST_CASE("a histogram counts as a map does, also when it is used again") {
  std::mt19937 random(3);
  Histogram<int> histogram;
  for (const int keys : {1000, 3, 200, 1}) {
    histogram.clear();
    std::map<int, std::uint64_t> right;
    for (int draw = 0; draw < 2000; ++draw) {
      const int key = static_cast<int>(random() % keys);
      histogram += key;
      ++right[key];
    }
    std::map<int, std::uint64_t> found;
    for (const auto& [key, count] : histogram) found[key] = count;
    CHECK(found == right);
    Histogram<int> copy = histogram;
    copy += histogram;
    for (const auto& [key, count] : right) CHECK(copy.count(key) == 2 * count);
    CHECK(histogram.most_common().key ==
          std::max_element(right.begin(), right.end(), [](auto left, auto other) {
            return left.second < other.second;
          })->first);
  }
}

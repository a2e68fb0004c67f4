#include <gasworks/algorithms/truss/truss.hpp>
#include <gasworks/runtime/vector/kernels.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/graphs.hpp"

namespace gasworks::test {
namespace {

using Numbers = std::map<Ends, std::uint32_t>;
using Classes = std::map<std::uint32_t, std::uint64_t>;

/// By the definition: for each k, drop edges with too few triangles until none is left.
Numbers by_definition(const EdgeList& edges) {
  auto rest = PlainGraph(edges, false).out;
  Numbers numbers;
  std::set<Ends> live;
  for (const auto& [source, targets] : rest) {
    for (const auto& entry : targets) live.insert(std::minmax(source, entry.first));
  }
  for (std::uint32_t k = 3; !live.empty();) {
    const auto dropped = std::erase_if(live, [&](const Ends& ends) {
      auto [few, many] = ends;
      if (rest[few].size() > rest[many].size()) std::swap(few, many);
      std::uint32_t support = 0;
      for (const auto& entry : rest[few]) support += rest[many].contains(entry.first) ? 1 : 0;
      if (support + 2 >= k) return false;
      rest[few].erase(many);
      rest[many].erase(few);
      numbers[ends] = k - 1;
      return true;
    });
    if (dropped == 0) ++k;
  }
  return numbers;
}

Numbers numbers_of(const EdgeList& edges, const Layout& layout, TrussMethod method,
                   const RunOptions& options = {}) {
  return on_layout(layout, edges, false, [&](const Graph<>& graph) {
    return by_ends(truss(graph, {.method = method}, options).graph);
  });
}

/// A random graph with cliques, and a hub long enough to be searched instead of marked.
EdgeList mixed_edges(unsigned seed) {
  EdgeList edges =
      random_edges(seed, 50 + 40 * seed, 700 + 300 * seed) + clique_edges(0, 5 + seed) + clique_edges(3, 12);
  for (VertexId leaf = 1000; leaf < 1600; leaf += 2)
    edges = std::move(edges) + EdgeList{{3, leaf}, {leaf, leaf + 1 + 2 * (leaf % 7 % 2)}, {3, leaf + 1}};
  return edges;
}

TEST_CASE("each edge's number is the serial reference's, for each method, engine and count of threads") {
  for (unsigned seed = 0; seed < 4; ++seed) {
    const EdgeList edges = mixed_edges(seed);
    const Numbers right = by_definition(edges);
    for (const Layout& layout : layouts) {
      CAPTURE(seed, layout.text());
      CHECK((numbers_of(edges, layout, TrussMethod::peel) == right));
      for (const RunOptions& options : engines) {
        CAPTURE(text_of(options));
        CHECK((numbers_of(edges, layout, TrussMethod::h_index, options) == right));
      }
    }
  }
}

TEST_CASE("a superstep may remove more edges than are sorted at a time") {
  // Each ear's two edges go at the first level, and take a triangle from an edge of a K4.
  constexpr std::uint64_t cliques = 6000;
  EdgeList edges;
  for (VertexId first = 0; first < 10 * cliques; first += 10) {
    VertexId ear = first + 4;
    for (const InputEdge& edge : clique_edges(first, 4)) {
      edges.insert(edges.end(), {edge, {ear, edge.source}, {ear, edge.target}});
      ++ear;
    }
  }
  for (const Layout& layout : {Layout{1, 2}, Layout{2, 1}}) {
    CHECK(on_layout(layout, edges, false, [](const Graph<>& graph) { return truss(graph).classes; }) ==
          Classes{{3, 12 * cliques}, {4, 6 * cliques}});
  }
}

TEST_CASE("every vector path gives the same numbers") {
  const EdgeList edges = mixed_edges(5);
  const Numbers right = by_definition(edges);
  for (const detail::Kernels& path : detail::runnable_kernels()) {
    CAPTURE(path.name);
    detail::use_kernels(path);
    CHECK((numbers_of(edges, {1, 2}, TrussMethod::peel) == right));
  }
  detail::use_kernels(detail::runnable_kernels().front());
}

TEST_CASE("workers agree for every placement, also when they outnumber the edges") {
  for (const EdgeList& edges : {mixed_edges(1), clique_edges(0, 3)}) {
    const Numbers right = by_definition(edges);
    for (const unsigned workers : {2, 3, 7, 15}) {
      for (const Placement placement :
           {Placement::hash, Placement::grid, Placement::greedy, Placement::hdrf, Placement::hybrid}) {
        const Layout layout{workers, 1, placement};
        CAPTURE(layout.text());
        CHECK((numbers_of(edges, layout, TrussMethod::peel) == right));
        CHECK((numbers_of(edges, layout, TrussMethod::h_index, engines[workers % 2]) == right));
      }
    }
  }
}

TEST_CASE("the small cases that other tools got wrong") {
  const auto method = GENERATE(TrussMethod::peel, TrussMethod::h_index);
  const auto classes = [&](const EdgeList& edges, bool directed = false) {
    return truss(make_graph(edges, {.directed = directed}), {.method = method}).classes;
  };
  const EdgeList triangle = clique_edges(0, 3);
  CHECK(classes({}).empty());
  CHECK(classes({{1, 2}}) == Classes{{2, 1}});
  CHECK(classes(clique_edges(0, 4) + EdgeList{{3, 4}}) == Classes{{2, 1}, {4, 6}});
  CHECK(classes(triangle + EdgeList{{0, 0}}) == Classes{{3, 3}});
  CHECK(classes(triangle + triangle) == Classes{{3, 3}});
  CHECK(truss(make_graph(triangle + triangle)).triangles == 1);
  CHECK(classes(triangle + EdgeList{{1, 0}}, true) == Classes{{3, 3}});
  CHECK(classes(clique_edges(0, 4) + clique_edges(4, 3) + clique_edges(7, 2)) ==
        Classes{{2, 1}, {3, 3}, {4, 6}});
  EdgeList shuffled = clique_edges(0, 5);
  std::mt19937 random(1);
  std::shuffle(shuffled.begin(), shuffled.end(), random);
  for (std::size_t edge = 0; edge < shuffled.size(); edge += 2)
    std::swap(shuffled[edge].source, shuffled[edge].target);
  CHECK(classes(shuffled) == Classes{{5, 10}});
  for (const unsigned workers : {1, 2, 3, 7}) {
    CHECK(on_layout({workers}, clique_edges(0, 6), false,
                    [](const Graph<>& graph) { return truss(graph).triangles; }) == 20);
  }
}

TEST_CASE("peeling that stopped at a limit resumes from its checkpoint on other workers") {
  const EdgeList edges = mixed_edges(2);
  const Numbers right = by_definition(edges);
  for (const unsigned limit : {2, 5, 9}) {
    const TemporaryFolder folder;
    RunOptions options{.max_supersteps = limit,
                       .checkpoint = {.directory = folder.path(), .every_seconds = 0, .resume = true}};
    CHECK((numbers_of(edges, {1 + limit % 3, 2}, TrussMethod::peel, options) != right));
    options.max_supersteps = 0;
    options.checkpoint.every_seconds = 1000;
    std::string notice;
    options.on_notice = [&](const std::string& text) { notice = text; };
    CHECK((numbers_of(edges, {1 + limit % 2, 1}, TrussMethod::peel, options) == right));
    CHECK_THAT(notice, mentions("resuming"));
  }
}

TEST_CASE("peeling refuses the asynchronous engine, with the reason") {
  CHECK_THROWS_WITH(truss(make_graph(clique_edges(0, 3)), {}, {.engine = Engine::async}),
                    mentions("finish a level"));
}

}  // namespace
}  // namespace gasworks::test

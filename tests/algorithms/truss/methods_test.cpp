// The published methods against peeling, which truss_test.cpp checks by the definition; and what follows from
// the numbers.
#include <gasworks/algorithms/truss/truss.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/graphs.hpp"

namespace gasworks::test {
namespace {

using Sizes = std::map<std::uint32_t, TrussSize>;

EdgeList clustered_edges(unsigned seed) {
  return random_edges(seed, 40 + 60 * seed, 500 + 200 * seed) + clique_edges(0, 9) + clique_edges(8, 6) +
         clique_edges(5000, 7);
}

std::vector<std::uint32_t> numbers_in_order(const TrussResult& result) {
  std::vector<std::uint32_t> numbers;
  result.graph.for_each_edge([&](auto edge) { numbers.push_back(edge.data()); });
  return numbers;
}

TrussSize size_by_search(const EdgeEnds& ends) {
  EdgeList edges;
  for (const auto& [source, target] : ends) edges.push_back({source, target});
  auto unseen = PlainGraph(edges, false).out;
  TrussSize size{ends.size(), unseen.size()};
  for (; !unseen.empty(); ++size.pieces) {
    for (std::vector<VertexId> stack{unseen.begin()->first}; !stack.empty();) {
      const auto node = unseen.extract(stack.back());
      stack.pop_back();
      if (node.empty()) continue;
      for (const auto& entry : node.mapped()) stack.push_back(entry.first);
    }
  }
  return size;
}

TEST_CASE("the four methods give the same rows on random graphs, on every layout") {
  std::vector<Layout> all = layouts;
  all.insert(all.end(), {{7, 1, Placement::grid}, {3, 1, Placement::hdrf}, {2, 1, Placement::greedy}});
  for (const EdgeList& edges :
       {EdgeList{}, EdgeList{{1, 2}}, clustered_edges(0), clustered_edges(1), clustered_edges(2)}) {
    const auto right = by_ends(truss(make_graph(edges)).graph);
    for (const Layout& layout : all) {
      for (const TrussMethod method :
           {TrussMethod::h_index, TrussMethod::gastruss, TrussMethod::triangle_index}) {
        CAPTURE(edges.size(), layout.text(), method);
        CHECK((on_layout(layout, edges, layout.threads == 2, [&](const Graph<>& graph) {
                 return by_ends(truss(graph, {method}).graph);
               }) == right));
      }
    }
  }
}

TEST_CASE("the four methods give the same rows on com-dblp") {
  NEEDS_SHARED_DATA("graphs/com-dblp.txt.gz");
  const Graph<> graph = load_graph(shared_data("graphs/com-dblp.txt.gz"));
  const TrussResult peeled = truss(graph);
  for (const TrussMethod method :
       {TrussMethod::h_index, TrussMethod::gastruss, TrussMethod::triangle_index}) {
    CAPTURE(method);
    CHECK((numbers_in_order(truss(graph, {method})) == numbers_in_order(peeled)));
  }
  CHECK(truss_sizes(peeled).at(2) == TrussSize{1'049'866, 317'080, 1});
}

TEST_CASE("one pass for each k, as the paper prints it, is wrong") {
  // Two triangles on the edge 1 2. The pass for k = 4 takes the outer edges, and leaves that one with none.
  const EdgeList edges{{1, 2}, {1, 3}, {2, 3}, {1, 4}, {2, 4}};
  auto live = PlainGraph(edges, false).out;
  std::map<Ends, std::uint32_t> printed;
  for (std::uint32_t k = 3; printed.size() < edges.size(); ++k) {
    const auto gathered = live;
    for (const InputEdge& edge : edges) {
      std::uint32_t support = 0;
      for (const auto& entry : gathered.at(edge.source))
        support += gathered.at(edge.target).contains(entry.first) ? 1 : 0;
      if (support + 2 >= k || !printed.try_emplace({edge.source, edge.target}, k - 1).second) continue;
      live[edge.source].erase(edge.target);
      live[edge.target].erase(edge.source);
    }
  }
  CHECK(printed.at({1, 2}) == 4);

  for (const TrussMethod method : {TrussMethod::gastruss, TrussMethod::triangle_index}) {
    const TrussResult result = truss(make_graph(edges), {method});
    CHECK(result.classes == std::map<std::uint32_t, std::uint64_t>{{3, 5}});
    CHECK(result.rounds == 2);
  }
}

TEST_CASE("each k-truss has the edges, vertices and pieces that a search finds") {
  EdgeList sparse_ids = clustered_edges(3);
  sparse_ids.push_back({1, 9007199254740993});
  for (const EdgeList& edges :
       {sparse_ids, clique_edges(0, 4) + clique_edges(4, 4) + EdgeList{{3, 4}, {9, 9}}}) {
    const TrussResult whole = truss(make_graph(edges));
    Sizes right;
    for (const auto& [k, count] : whole.classes) {
      right[k] = size_by_search(k_truss(whole, k));
      CHECK(k_class(whole, k).size() == count);
    }
    CHECK(k_truss(whole, whole.largest_k + 1).empty());
    for (const Layout& layout : layouts) {
      CAPTURE(layout.text());
      CHECK((on_layout(layout, edges, false,
                       [](const Graph<>& graph) { return truss_sizes(truss(graph)); }) == right));
    }
  }
  CHECK(truss_sizes(truss(make_graph({}))).empty());
  const TrussResult pendant = truss(make_graph(clique_edges(0, 4) + EdgeList{{4, 3}}));
  CHECK(k_class(pendant, 2) == EdgeEnds{{3, 4}});
  CHECK(truss_sizes(pendant) == Sizes{{2, {7, 5, 1}}, {4, {6, 4, 1}}});
}

TEST_CASE("the triangle index finds one k-truss alone") {
  const EdgeList edges = clustered_edges(0);
  const TrussResult whole = truss(make_graph(edges), {TrussMethod::triangle_index});
  for (const std::uint32_t k : {2U, 3U, 6U, 7U, 9U, 30U, 4'294'967'295U}) {
    for (const unsigned workers : {1, 3}) {
      CAPTURE(k, workers);
      const auto found = on_layout({workers}, edges, false, [&](const Graph<>& graph) {
        const TrussResult one = truss(graph, {TrussMethod::triangle_index, k});
        return std::tuple(k_truss(one, k), truss_sizes(one), one.rounds);
      });
      CHECK((std::get<0>(found) == k_truss(whole, k)));
      CHECK(std::get<1>(found) == Sizes{{k, size_by_search(k_truss(whole, k))}});
      CHECK(std::get<2>(found) < whole.rounds);
      CHECK((std::get<2>(found) == 0) == (std::get<0>(found).size() == whole.graph.info().edges));
    }
  }
  const TrussResult one = truss(make_graph(edges), {TrussMethod::triangle_index, 4});
  CHECK_THROWS_WITH(k_truss(one, 5), mentions("only the 4-truss"));
  CHECK_THROWS_WITH(k_class(one, 4), mentions("only the 4-truss"));
}

TEST_CASE("the triangle index says what it needs, and refuses what will not fit") {
  const EdgeList edges = clique_edges(0, 20);
  std::string notice;
  const TrussResult result = truss(make_graph(edges), {TrussMethod::triangle_index},
                                   {.on_notice = [&](const std::string& text) { notice = text; }});
  CHECK(result.index_bytes == 1140 * 24 + 190 * 16);
  CHECK(notice == "the triangle index needs 29.7 KiB");
  for (const unsigned workers : {1, 3}) {
    CHECK_THROWS_WITH(
        on_layout({workers}, edges, false,
                  [](const Graph<>& graph) {
                    return truss(graph, {.method = TrussMethod::triangle_index, .memory_limit = 2048}).rounds;
                  }),
        mentions("but the memory limit is 2.0 KiB"));
  }
}

TEST_CASE("the published methods resume from a checkpoint, and need supersteps") {
  const TrussMethod method = GENERATE(TrussMethod::gastruss, TrussMethod::triangle_index);
  const EdgeList edges = clustered_edges(1);
  const Graph<> graph = make_graph(edges);
  for (const unsigned limit : {5, 6}) {
    const TemporaryFolder folder;
    CheckpointOptions checkpoint{.directory = folder.path(), .every_seconds = 0, .resume = true};
    const TrussResult stopped =
        truss(make_graph(edges), {method}, {.max_supersteps = limit, .checkpoint = checkpoint});
    CHECK_THROWS_WITH(truss_sizes(stopped), mentions("stopped at a limit"));
    checkpoint.every_seconds = 1000;
    CHECK((on_layout({2}, edges, false, [&](const Graph<>& part) {
             return by_ends(truss(part, {method}, {.checkpoint = checkpoint}).graph);
           }) == by_ends(truss(graph).graph)));
  }
  CHECK_THROWS_WITH(truss(graph, {method}, {.engine = Engine::async}), mentions("needs --engine sync"));
}

}  // namespace
}  // namespace gasworks::test

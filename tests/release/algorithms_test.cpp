// The bundled algorithms, as the manual of release 0.1.0 calls them.
#include <gasworks/algorithms/block/partition.hpp>
#include <gasworks/algorithms/block/programs.hpp>
#include <gasworks/algorithms/classic/classic.hpp>
#include <gasworks/algorithms/community/communities.hpp>
#include <gasworks/algorithms/sketch/reach.hpp>
#include <gasworks/algorithms/truss/truss.hpp>
#include <gasworks/block/whole_graph.hpp>
#include <gasworks/graph/make_graph.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"

namespace {

/// A triangle with a tail.
gasworks::Graph<> paw() { return gasworks::make_graph({{1, 2, 0.5}, {2, 3, 2.0}, {1, 3, 4.0}, {3, 4, 1.0}}); }

template <class Data>
std::vector<Data> values_of(const gasworks::Graph<Data>& graph) {
  std::vector<Data> values;
  for (const auto& [id, value] : graph.vertices()) values.push_back(value);
  return values;
}

}  // namespace

TEST_CASE("the classic kernels") {
  const gasworks::Graph<> graph = paw();
  const gasworks::SsspResult paths =
      gasworks::sssp(graph, 1, {.delta = 1}, {.engine = gasworks::Engine::async});
  CHECK(values_of(paths.graph) == std::vector{0.0, 0.5, 2.5, 3.5});
  CHECK((paths.reached == 4 && paths.farthest == 3.5 && paths.statistics.converged));
  CHECK(std::isinf(gasworks::SsspResult::unreachable));
  CHECK(values_of(gasworks::bfs(gasworks::make_graph({{1, 2}}, {.directed = true}), 2).graph) ==
        std::vector<std::uint32_t>{gasworks::BfsResult::unreachable, 0});
  CHECK_THROWS_AS(gasworks::bfs(graph, 9), gasworks::Error);
  CHECK(gasworks::pagerank(graph, {.damping = 0.5, .iterations = 1}).graph.find(4).value() ==
        Approx(0.125 + 0.125 / 3));
  CHECK(gasworks::pagerank(graph, {.tolerance = 1e-3}).statistics.converged);
  CHECK(gasworks::components(graph).components == 1);
  CHECK(values_of(gasworks::cdlp(graph, {.iterations = 1}).graph) ==
        std::vector<gasworks::VertexId>{2, 1, 1, 3});
  CHECK(gasworks::cdlp(gasworks::make_graph({{1, 2}})).ending == gasworks::CdlpEnding::alternating);
  CHECK(gasworks::triangles(graph).triangles == 1);
  CHECK(gasworks::lcc(graph).mean == Approx((2 + 1.0 / 3) / 4));
  CHECK(gasworks::core(graph).largest_core == 2);
  CHECK(gasworks::color(graph).colors == 3);
}

TEST_CASE("trusses") {
  using gasworks::TrussMethod;
  for (const auto method :
       {TrussMethod::peel, TrussMethod::h_index, TrussMethod::gastruss, TrussMethod::triangle_index}) {
    const gasworks::TrussResult result = gasworks::truss(paw(), {.method = method});
    for (const auto& [u, v, number] : result.graph.edges()) CHECK(number == (u == 3 && v == 4 ? 2 : 3));
    CHECK((result.triangles == 1 && result.largest_k == 3 && result.classes.at(3) == 3));
    CHECK(gasworks::truss_sizes(result).at(3) == gasworks::TrussSize{.edges = 3, .vertices = 3, .pieces = 1});
    CHECK(gasworks::k_truss(result, 3).size() == 3);
    CHECK(gasworks::k_class(result, 2) == gasworks::EdgeEnds{{3, 4}});
  }
  const gasworks::TrussOptions one{.method = TrussMethod::triangle_index, .only_k = 3};
  CHECK(gasworks::k_truss(gasworks::truss(paw(), one), 3).size() == 3);
}

TEST_CASE("communities") {
  const auto graph = gasworks::make_graph({{1, 2}, {2, 3}, {1, 3}, {4, 5}, {5, 6}, {4, 6}});
  const gasworks::Cover right{{1, 2, 3}, {4, 5, 6}};
  const auto refined = gasworks::communities(graph, {.threshold = 0.2}, {.seed = 1});
  CHECK(refined.communities == right);
  CHECK(refined.modularity == Approx(gasworks::overlapping_modularity(graph, right)));
  CHECK(gasworks::communities(graph, gasworks::CommunityOptions::paper()).covered_vertices == 6);
  CHECK(gasworks::communities(graph, {.method = gasworks::CommunityMethod::truss, .k = 3}).communities ==
        right);
  CHECK(gasworks::compare_covers(right, right).nmi == Approx(1));
  const gasworks::Membership last = gasworks::membership_strengths(graph, right).back();
  CHECK((last.vertex == 6 && last.community == 1 && last.strength == 1));
}

TEST_CASE("partitions and block programs") {
  const gasworks::Graph<> graph = paw();
  const gasworks::PartitionResult made = gasworks::partition(graph, {.parts = 2});
  CHECK((made.report.parts == 2 && made.report.largest_part == 2));
  const gasworks::test::TemporaryFolder folder;
  const gasworks::Blocks blocks(gasworks::read_partition(graph, folder.write("parts", "0\n0\n1\n1\n")));
  CHECK(blocks.count() == 2);
  CHECK(gasworks::blocks_for(graph, {.partition = folder.file("parts")}).count() == 2);
  CHECK(gasworks::bfs(graph, blocks, 1).farthest == 2);
  CHECK(gasworks::sssp(graph, blocks, 1).farthest == 3.5);
  CHECK(gasworks::components(graph, gasworks::Blocks(made.parts)).components == 1);
  CHECK(gasworks::pagerank(graph, blocks, {.iterations = 1}).graph.find(4).value() ==
        Approx(0.0375 + 0.85 / 12));

  const gasworks::WholeGraph whole(graph);
  CHECK(whole.ids() == std::vector<gasworks::VertexId>{1, 2, 3, 4});
  CHECK(whole.lists().offsets == std::vector<std::uint32_t>{0, 2, 4, 7, 8});
  CHECK(whole.collect(whole.spread({5, 6, 7, 8})) == std::vector<std::uint32_t>{5, 6, 7, 8});
}

TEST_CASE("sketches") {
  const gasworks::test::TemporaryFolder folder;
  const gasworks::Context context;
  auto sketch =
      gasworks::Sketch::of_stream(folder.write("today", "2 7\n2 7\n7 9\n"), {.width = 50}, {}, context);
  sketch.write(folder.file("yesterday"));
  sketch += gasworks::Sketch::read(folder.file("yesterday"));
  sketch.add(1, 2, 50);
  sketch += sketch.hashes().edge(1, 2, 4);
  CHECK((sketch.total() == 60 && sketch.edge(2, 7).value == 4 && sketch.vertex(7).value == 6));
  CHECK(gasworks::heavy_edges(sketch, 3).size() == 2);
  CHECK(gasworks::heavy_vertices(sketch, 55) == std::vector<gasworks::HeavyVertex>{{2, 58}});
  const gasworks::Graph<> heavy = gasworks::heavy_subgraph(sketch, 3, context);
  CHECK(gasworks::reachable(heavy, 1, 7).reachable);
  CHECK_FALSE(gasworks::reachable(heavy, 1, 9).reachable);
  CHECK(gasworks::ThresholdTooLow(1, 2).workable() == 2);
}

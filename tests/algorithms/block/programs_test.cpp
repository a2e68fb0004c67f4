#include <cmath>

#include <gasworks/algorithms/block/partition.hpp>
#include <gasworks/algorithms/block/programs.hpp>

#include "shapes.hpp"
#include "support/catch.hpp"

namespace gasworks::test {
namespace {

struct Answers {
  std::map<VertexId, VertexId> components;
  std::map<VertexId, std::uint32_t> depths;
  std::map<VertexId, double> distances;
  std::map<VertexId, double> ranks_in_rounds;
  std::map<VertexId, double> ranks;
};

double largest_relative_error(const std::map<VertexId, double>& found,
                              const std::map<VertexId, double>& right) {
  double largest = 0;
  for (const auto& [vertex, rank] : right) largest = std::max(largest, std::abs(found.at(vertex) / rank - 1));
  return largest;
}

TEST_CASE("block programs give the vertex programs' answers on 1, 2 and 5 workers") {
  constexpr double tolerance = 1e-5;
  for (const EdgeList& edges :
       {street_edges(20), random_edges(1, 400, 900), star_edges(60), tiny_components(40)}) {
    for (const bool directed : {false, true}) {
      const VertexId source = edges[0].source;
      const Answers right = on_layout({}, edges, directed, [&](const Graph<>& graph) {
        return Answers{by_id(components(graph).graph), by_id(bfs(graph, source).graph),
                       by_id(sssp(graph, source).graph), by_id(pagerank(graph, {.iterations = 7}).graph),
                       by_id(pagerank(graph, {.iterations = 200}).graph)};
      });
      for (const Layout& layout : {Layout{1, 3}, Layout{2, 2, Placement::hybrid}, Layout{5, 1}}) {
        for (const PartitionMethod method : {PartitionMethod::diameter, PartitionMethod::hash}) {
          CAPTURE(edges.size(), directed, layout.text(), method);
          const Answers found = on_layout(layout, edges, directed, [&](const Graph<>& graph) {
            const Blocks blocks(partition(graph, {.parts = directed ? 3U : 8U, .method = method}).parts);
            return Answers{by_id(components(graph, blocks).graph), by_id(bfs(graph, blocks, source).graph),
                           by_id(sssp(graph, blocks, source).graph),
                           by_id(pagerank(graph, blocks, {.iterations = 7}).graph),
                           by_id(pagerank(graph, blocks, {.tolerance = tolerance}).graph)};
          });
          CHECK((found.components == right.components));
          CHECK((found.depths == right.depths));
          CHECK((found.distances == right.distances));
          CHECK(largest_relative_error(found.ranks_in_rounds, right.ranks_in_rounds) < 1e-12);
          CHECK(largest_relative_error(found.ranks, right.ranks) <= tolerance);
        }
      }
    }
  }
}

TEST_CASE("supersteps follow the block graph's diameter") {
  const Graph<> graph = make_graph(path_edges(5000));
  const PartitionResult cut = partition(graph, {.parts = 10});
  const Blocks blocks(cut.parts);
  CHECK(blocks.count() == cut.report.blocks);
  const BfsResult search = bfs(graph, blocks, 0);
  CHECK(search.farthest == 4999);
  // One to start, and one in which the last signals change nothing.
  CHECK(search.statistics.supersteps == cut.report.diameter + 2);
  CHECK(components(graph, blocks).statistics.supersteps == cut.report.diameter + 2);
}

TEST_CASE("block programs refuse what vertex programs do") {
  const Graph<> graph = make_graph({{1, 2, -1}});
  const Blocks blocks = blocks_for(graph);
  CHECK_THROWS_WITH(bfs(graph, blocks, 9), mentions("not a vertex"));
  CHECK_THROWS_WITH(sssp(graph, blocks, 1), mentions("negative"));
  CHECK_THROWS_AS(pagerank(graph, blocks, {.damping = 1}), UsageError);
}

}  // namespace
}  // namespace gasworks::test

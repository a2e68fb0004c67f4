#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include <gasworks/internal/generate/generate.hpp>
#include <gasworks/runtime/core/error.hpp>

#include "support/catch.hpp"

namespace gasworks {
namespace {

using EdgeList = std::vector<GeneratedEdge>;

/// How often each distinct edge occurs, the most frequent first.
std::vector<double> frequencies(const EdgeList& edges) {
  std::map<std::pair<VertexId, VertexId>, double> counts;
  for (const auto [source, target] : edges) ++counts[{source, target}];
  std::vector<double> result;
  result.reserve(counts.size());
  for (const auto& entry : counts) result.push_back(entry.second);
  std::sort(result.rbegin(), result.rend());
  return result;
}

VertexId largest_id(const EdgeList& edges) {
  VertexId largest = 0;
  for (const auto [source, target] : edges) largest = std::max({largest, source, target});
  return largest;
}

/// Five standard deviations around the expected count.
Approx about(double count) { return Approx(count).margin(5 * std::sqrt(count)); }

TEST_CASE("the regular shapes have exactly their edges") {
  CHECK(generated_edges(StarGraph{4}) == EdgeList{{0, 1}, {0, 2}, {0, 3}});
  CHECK(generated_edges(PathGraph{4}) == EdgeList{{0, 1}, {1, 2}, {2, 3}});
  CHECK(generated_edges(CliqueGraph{3}) == EdgeList{{0, 1}, {0, 2}, {1, 2}});
  // 0 - 1 - 2
  // |   |   |
  // 3 - 4 - 5
  CHECK(generated_edges(GridGraph{2, 3}) == EdgeList{{0, 1}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {4, 5}});
  for (const std::uint64_t size : {0, 1}) {
    CHECK(generated_edges(StarGraph{size}).empty());
    CHECK(generated_edges(PathGraph{size}).empty());
    CHECK(generated_edges(CliqueGraph{size}).empty());
    CHECK(generated_edges(GridGraph{size, size}).empty());
  }
  CHECK(generated_edges(GridGraph{.keep = 0.7}).size() == about(0.7 * 2 * 100 * 99));
}

TEST_CASE("edges come in bounded batches, and none is lost between them") {
  std::size_t batches = 0;
  VertexId next = 0;
  generate(PathGraph{100'001}, [&](auto batch) {
    ++batches;
    for (const auto edge : batch) next += edge == GeneratedEdge{next, next + 1} ? 1 : 0;
  });
  CHECK(next == 100'000);
  CHECK(batches > 1);
}

TEST_CASE("the seed decides the edges") {
  const auto check = [](auto kind) {
    const EdgeList first = generated_edges(kind);
    CHECK((generated_edges(kind) == first));
    ++kind.seed;
    CHECK((generated_edges(kind) != first));
  };
  check(RmatGraph{.scale = 6});
  check(GridGraph{.keep = 0.5});
  check(PlantedGraph{.vertices = 200});
  check(ZipfStream{.length = 1000});
}

TEST_CASE("R-MAT picks each level's quadrant with the given chances") {
  RmatGraph graph{.scale = 9, .edge_factor = 60, .a = 0.5, .b = 0.3, .c = 0.15, .shuffle_ids = false};
  const EdgeList edges = generated_edges(graph);
  REQUIRE(edges.size() == 60 * 512);
  const std::array chances{0.5, 0.3, 0.15, 0.05};
  for (unsigned level = 0; level < graph.scale; ++level) {
    std::array<double, 4> counts{};
    for (const auto [source, target] : edges)
      ++counts[2 * ((source >> level) & 1U) + ((target >> level) & 1U)];
    for (std::size_t index = 0; index < 4; ++index) CHECK(counts[index] == about(chances[index] * 60 * 512));
  }

  graph.shuffle_ids = true;
  const EdgeList shuffled = generated_edges(graph);
  CHECK((shuffled != edges));
  CHECK(frequencies(shuffled) == frequencies(edges));
  CHECK(largest_id(shuffled) < 512);
  CHECK(generated_edges(RmatGraph{.scale = 0, .edge_factor = 1}) == EdgeList{{0, 0}});
}

TEST_CASE("a Zipf stream follows its law") {
  for (const double skew : {0.0, 0.6, 1.0, 1.4}) {
    const EdgeList edges = generated_edges(ZipfStream{.length = 30'000, .ids = 5, .skew = skew});
    CHECK(largest_id(edges) == 4);
    CHECK(std::none_of(edges.begin(), edges.end(), [](auto edge) { return edge.source == edge.target; }));
    const std::vector<double> counts = frequencies(edges);
    REQUIRE(counts.size() == 20);
    double total = 0;
    for (int rank = 1; rank <= 20; ++rank) total += std::pow(rank, -skew);
    for (int rank = 1; rank <= 20; ++rank)
      CHECK(counts[rank - 1] == about(30'000 * std::pow(rank, -skew) / total));
  }
  const EdgeList wide = generated_edges(ZipfStream{.length = 5000, .ids = 1ULL << 32U, .distinct_edges = 50});
  CHECK(frequencies(wide).size() == 50);
  CHECK(largest_id(wide) >> 31U == 1);
}

TEST_CASE("a planted graph is simple, and agrees with its truth") {
  const PlantedGraph graph{.vertices = 3000, .degree = 16, .mixing = 0.25, .overlap = 0.2};
  std::vector<std::set<std::size_t>> homes(graph.vertices);
  const auto communities = planted_communities(graph);
  for (std::size_t index = 0; index < communities.size(); ++index) {
    CHECK(communities[index].size() >= graph.min_size);
    for (const VertexId member : communities[index]) homes.at(member).insert(index);
  }
  std::map<std::size_t, int> by_count;
  for (const auto& home : homes) ++by_count[home.size()];
  CHECK(by_count == std::map<std::size_t, int>{{1, 2400}, {2, 600}});

  const EdgeList edges = generated_edges(graph);
  CHECK(std::all_of(edges.begin(), edges.end(), [](auto edge) { return edge.source < edge.target; }));
  CHECK(frequencies(edges).front() == 1);
  CHECK(edges.size() == about(24'000));
  const auto between = std::count_if(edges.begin(), edges.end(), [&](auto edge) {
    const auto& home = homes.at(edge.source);
    return std::none_of(home.begin(), home.end(),
                        [&](auto index) { return homes.at(edge.target).contains(index); });
  });
  CHECK(between == about(6000));
}

TEST_CASE("planted communities at full degree are cliques") {
  const PlantedGraph graph{
      .vertices = 20, .degree = 4, .mixing = 0, .overlap = 0, .min_size = 5, .max_size = 5};
  CHECK(generated_edges(graph).size() == 4 * 10);
}

TEST_CASE("options that make no sense are refused") {
  CHECK_THROWS_AS(generated_edges(RmatGraph{.scale = 64}), UsageError);
  CHECK_THROWS_AS(generated_edges(RmatGraph{.scale = 62}), UsageError);
  CHECK_THROWS_WITH(generated_edges(RmatGraph{.a = 0.9}), mentions("more than 1"));
  CHECK_THROWS_AS(generated_edges(GridGraph{.keep = NAN}), UsageError);
  CHECK_THROWS_AS(generated_edges(GridGraph{1ULL << 40U, 1ULL << 40U}), UsageError);
  CHECK_THROWS_AS(generated_edges(ZipfStream{.ids = 1}), UsageError);
  CHECK_THROWS_WITH(generated_edges(ZipfStream{.skew = -1}), mentions("skew"));
  CHECK_THROWS_WITH(generated_edges(ZipfStream{.ids = 3, .distinct_edges = 7}), mentions("distinct"));
  CHECK_THROWS_WITH(generated_edges(PlantedGraph{.degree = 50}), mentions("cannot hold"));
  CHECK_THROWS_AS(planted_communities(PlantedGraph{.vertices = 10}), UsageError);
  CHECK_THROWS_AS(planted_communities(PlantedGraph{.overlap = 2}), UsageError);
}

}  // namespace
}  // namespace gasworks

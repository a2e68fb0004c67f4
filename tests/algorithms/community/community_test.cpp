#include <cmath>
#include <numeric>

#include <gasworks/algorithms/community/communities.hpp>
#include <gasworks/algorithms/community/steps.hpp>
#include <gasworks/algorithms/community/tidy.hpp>
#include <gasworks/internal/generate/generate.hpp>

#include "support/catch.hpp"
#include "support/graphs.hpp"

namespace gasworks::test {
namespace {

namespace steps = community_steps;
using Members = std::vector<VertexId>;

bool near(double left, double right, double tolerance = 1e-9) { return std::abs(left - right) < tolerance; }

std::size_t shared(const Members& left, const Members& right) {
  return std::ranges::count_if(left, [&](VertexId id) { return std::ranges::binary_search(right, id); });
}

/// Every vertex is covered, and each community is connected and in no other.
void require_sound(const Cover& cover, const EdgeList& edges) {
  const PlainGraph plain(edges, false);
  std::set<VertexId> covered;
  std::size_t containing = 0;
  for (const Members& members : cover) {
    covered.insert(members.begin(), members.end());
    std::set<VertexId> unreached(members.begin() + 1, members.end());
    for (Members reached{members.front()}; !reached.empty();) {
      const auto& neighbours = plain.out.at(reached.back());
      reached.pop_back();
      for (const auto& [next, weight] : neighbours) {
        if (unreached.erase(next) != 0) reached.push_back(next);
      }
    }
    REQUIRE(unreached.empty());
    for (const Members& other : cover) containing += std::ranges::includes(other, members) ? 1 : 0;
  }
  REQUIRE(containing == cover.size());
  REQUIRE(covered.size() == plain.out.size());
}

const PlantedGraph planted{.vertices = 600, .degree = 16, .min_size = 20, .max_size = 70};

EdgeList planted_edges() {
  EdgeList edges;
  for (const auto [source, target] : generated_edges(planted)) edges.push_back({source, target});
  return edges;
}

const std::vector<CommunityOptions> methods{{},
                                            CommunityOptions::paper(),
                                            {.threshold = 0.1, .hub_batch = 8, .refine = false},
                                            {.method = CommunityMethod::slpa},
                                            {.method = CommunityMethod::lpa}};

std::vector<Cover> by_each_method(const Layout& layout, const EdgeList& edges, const RunOptions& run) {
  return on_layout(layout, edges, false, [&](const Graph<>& graph) {
    std::vector<Cover> covers;
    covers.reserve(methods.size());
    for (const auto& options : methods) covers.push_back(communities(graph, options, run).communities);
    return covers;
  });
}

TEST_CASE("a seed gives one sound result on all threads and workers") {
  for (const EdgeList& edges : {planted_edges(), random_edges(1, 700, 900)}) {
    const auto expected = by_each_method({}, edges, {.seed = 7});
    for (const Cover& cover : expected) require_sound(cover, edges);
    for (const Layout& layout : layouts) {
      INFO(layout.text());
      REQUIRE(by_each_method(layout, edges, {.seed = 7}) == expected);
    }
    REQUIRE(by_each_method({}, edges, {.seed = 8}) != expected);
  }
}

TEST_CASE("threads that share the work agree with one") {
  const EdgeList edges = random_edges(2, 12000, 40000);
  const auto found = [](const Graph<>& graph) { return communities(graph).communities; };
  REQUIRE(on_layout({1, 3}, edges, false, found) == on_layout({}, edges, false, found));
}

TEST_CASE("every engine finds planted communities") {
  const EdgeList edges = planted_edges();
  for (const RunOptions& engine : engines) {
    for (const Layout& layout : {Layout{1, 2}, Layout{2, 1}}) {
      INFO(text_of(engine) + ", " + layout.text());
      const auto covers = by_each_method(layout, edges, engine);
      for (const Cover& cover : covers) require_sound(cover, edges);
      CHECK(compare_covers(covers.front(), planted_communities(planted)).nmi > 0.7);
    }
  }
}

TEST_CASE("small graphs with plain answers") {
  const auto ids = [](VertexId first, VertexId count) {
    Members members(count);
    std::iota(members.begin(), members.end(), first);
    return members;
  };
  for (const CommunityOptions& options : methods) {
    CHECK(communities(make_graph({}), options).communities.empty());
    CHECK(communities(make_graph({}, {.vertices = {4, ~VertexId{0} / 2}}), options).communities ==
          Cover{{4}, {~VertexId{0} / 2}});
  }
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    const auto found = [&](const EdgeList& edges) {
      return communities(make_graph(edges), {}, {.seed = seed}).communities;
    };
    CHECK(found(clique_edges(0, 70)) == Cover{ids(0, 70)});
    CHECK(found(clique_edges(0, 60) + clique_edges(60, 60) + EdgeList{{0, 60}}) ==
          Cover{ids(0, 60), ids(60, 60)});
    EdgeList star;
    for (VertexId leaf = 1; leaf < 100; ++leaf) star.push_back({0, leaf});
    CHECK(found(star) == Cover{ids(0, 100)});
  }
}

TEST_CASE("a directed graph is taken as undirected") {
  const EdgeList edges = random_edges(3, 100, 400);
  CHECK(communities(make_graph(edges, {.directed = true})).communities ==
        communities(make_graph(edges)).communities);
}

TEST_CASE("LPA ends where labels could swap for ever, with a commonest label everywhere") {
  EdgeList bipartite;
  for (VertexId edge = 0; edge < 100; ++edge) bipartite.push_back({edge / 10, 10 + edge % 10});
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    for (const EdgeList& edges : {EdgeList{{1, 2}}, bipartite, random_edges(4, 80, 150)}) {
      const auto result =
          communities(make_graph(edges), {.method = CommunityMethod::lpa, .split = false}, {.seed = seed});
      REQUIRE(result.statistics.converged);
      for (const auto& [vertex, neighbours] : PlainGraph(edges, false).out) {
        Members around;
        for (const auto& [id, weight] : neighbours) around.push_back(id);
        std::size_t own = 0;
        std::size_t most = 0;
        for (const Members& members : result.communities) {
          most = std::max(most, shared(around, members));
          if (std::ranges::binary_search(members, vertex)) own = shared(around, members);
        }
        REQUIRE(own == most);
      }
    }
  }
}

TEST_CASE("two K5 that share a vertex give no repeated set") {
  const EdgeList edges = clique_edges(0, 5) + clique_edges(4, 5);
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    for (const Cover& cover : by_each_method({}, edges, {.seed = seed})) require_sound(cover, edges);
  }
}

TEST_CASE("trees are stripped, and rejoin the vertex that they hung from") {
  //  0 - 1 - 2 - 3    7 - 8 - 9
  //      |   | /
  //      6   4 - 5
  const Graph<> graph = make_graph({{0, 1}, {1, 2}, {1, 6}, {2, 3}, {2, 4}, {3, 4}, {4, 5}, {7, 8}, {8, 9}});
  RunStatistics statistics;
  const steps::Core core = strip_trees(steps::Network(graph), {}, statistics);
  CHECK(core.degrees == steps::PerVertex{0, 0, 2, 2, 2, 0, 0, 0, 0, 0});
  CHECK(core.anchors == steps::PerVertex{2, 2, 2, 3, 4, 4, 2, 7, 7, 7});
  const auto result = communities(graph, {.iterations = 0, .refine = false});
  CHECK(result.communities == Cover{{0, 1, 2, 6}, {3}, {4, 5}, {7, 8, 9}});
  CHECK(result.absorbed_vertices == 6);
}

TEST_CASE("hubs push to neighbours of much lower degree, which then sit out") {
  // Degrees: 0 has 5, 1 has 3, 2 and 3 have 2, and 6 has 2 in a component of its own.
  const Graph<> graph = make_graph({{0, 1}, {0, 2}, {0, 3}, {0, 4}, {0, 5}, {1, 2}, {1, 3}, {6, 7}, {6, 8}});
  const steps::Network network(graph);
  const auto pushed_to = [&](const CommunityOptions& options, steps::Number hub) {
    const steps::Rows by_hub = push_from_hubs(network, network.degrees(), options, 1).labels.transposed(9);
    return Members(by_hub[hub].begin(), by_hub[hub].end());
  };
  CHECK(pushed_to({}, 0) == Members{2, 3, 4, 5});
  CHECK(pushed_to({.push_ratio = 0.61}, 0) == Members{1, 2, 3, 4, 5});
  CHECK(pushed_to({}, 6).empty());
  CHECK(pushed_to({.hub_batch = 1}, 6) == Members{7, 8});
  CHECK(pushed_to({.hub_batch = 1, .push_ratio = 1}, 1).empty());

  // After one round, vertex 4 remembers itself and the hub, and the hub once more if it listened.
  const auto labels_of_4 = [&](bool sit_out) {
    RunStatistics statistics;
    const steps::Rows pushed(9, {{4, 0}});
    return listen(network, network.degrees(), pushed, 0.5, {.iterations = 1, .sit_out = sit_out}, {},
                  statistics)[4]
        .size();
  };
  CHECK(labels_of_4(true) == 2);
  CHECK(labels_of_4(false) == 1);
}

TEST_CASE("subsets go, and similar communities merge until none are alike") {
  const steps::Numbering numbering({0, 1, 2, 3, 4, 5, 6, 7, 8, 9});
  CHECK(numbering.cover_of(without_subsets(numbering.rows_of({{1, 2}, {0, 1, 2}, {2, 3}, {0, 1, 2}, {3}}),
                                           10)) == Cover{{0, 1, 2}, {2, 3}});
  const auto merged = [&](const Cover& cover) {
    return numbering.cover_of(merge_similar(numbering.rows_of(cover), 10, 0.6));
  };
  CHECK(merged({{0, 1, 2, 3}, {1, 2, 3, 4}}) == Cover{{0, 1, 2, 3}, {1, 2, 3, 4}});
  // The third is like the union of the first two, but like neither.
  CHECK(merged({{0, 1, 2, 3, 4}, {1, 2, 3, 4, 5}, {0, 1, 2, 5}, {8, 9}}) ==
        Cover{{0, 1, 2, 3, 4, 5}, {8, 9}});
}

Cover random_cover(std::mt19937& random, VertexId vertices) {
  Cover cover(1 + random() % 6);
  for (Members& members : cover) {
    const auto share = random() % 100;
    members.push_back(random() % 3);
    for (VertexId id = 3; id < vertices; ++id) {
      if (random() % 100 < (share < 50 ? share / 10 : share)) members.push_back(id);
    }
  }
  return cover;
}

double plain_modularity(const PlainGraph& graph, const Cover& cover) {
  const auto degree = [&](VertexId id) { return static_cast<double>(graph.out.at(id).size()); };
  double arcs = 0;
  for (const auto& [id, neighbours] : graph.out) arcs += degree(id);
  double sum = 0;
  for (const Members& members : cover) {
    std::map<VertexId, double> s;
    double mean = 0;
    for (const auto& [id, neighbours] : graph.out) {
      const auto holds = [vertex = id](const Members& set) {
        return std::ranges::binary_search(set, vertex);
      };
      const double share = holds(members) ? 1 / static_cast<double>(std::ranges::count_if(cover, holds)) : 0;
      s[id] = 1 / (1 + std::exp(30 - 60 * share));
      mean += s[id] / static_cast<double>(graph.out.size());
    }
    for (const auto& [i, si] : s) {
      for (const auto& [j, sj] : s) {
        sum += si * sj * ((graph.out.at(i).contains(j) ? 1 : 0) - mean * mean * degree(i) * degree(j) / arcs);
      }
    }
  }
  return sum / arcs;
}

TEST_CASE("overlapping modularity has the worked values, and agrees with its definition") {
  CHECK(near(
      overlapping_modularity(make_graph(clique_edges(0, 3) + clique_edges(3, 3)), {{0, 1, 2}, {3, 4, 5}}),
      0.875));
  const Graph<> bow_tie = make_graph(clique_edges(0, 3) + clique_edges(2, 3));
  CHECK(near(overlapping_modularity(bow_tie, {{0, 1, 2}, {2, 3, 4}}), 0.541667, 1e-6));
  CHECK_THROWS_AS(overlapping_modularity(bow_tie, {{0, 5}}), Error);

  std::mt19937 random(5);
  EdgeList edges = path_edges(30);
  while (edges.size() < 90) edges.push_back({random() % 30, random() % 30});
  for (const Layout& layout : layouts) {
    const Cover cover = random_cover(random, 30);
    const auto measure = [&](const Graph<>& graph) { return overlapping_modularity(graph, cover); };
    CHECK(near(on_layout(layout, edges, false, measure), plain_modularity(PlainGraph(edges, false), cover)));
  }
}

double plain_nmi(const Cover& left, const Cover& right) {
  std::set<VertexId> all;
  for (const Cover* cover : {&left, &right}) {
    for (const Members& members : *cover) all.insert(members.begin(), members.end());
  }
  const std::size_t n = all.size();
  const auto h = [&](std::size_t count) {
    const double share = static_cast<double>(count) / static_cast<double>(n);
    return count == 0 ? 0 : -share * std::log(share);
  };
  double information = 0;
  double largest_entropy = 0;
  for (const auto& [xs, ys] : {std::pair(&left, &right), std::pair(&right, &left)}) {
    double entropy = 0;
    for (const Members& x : *xs) {
      const double own = h(x.size()) + h(n - x.size());
      double least = own;
      for (const Members& y : *ys) {
        const std::size_t d = shared(x, y);
        const std::size_t c = x.size() - d;
        const std::size_t b = y.size() - d;
        const std::size_t a = n - b - c - d;
        if (h(a) + h(d) >= h(b) + h(c))
          least = std::min(least, h(a) + h(b) + h(c) + h(d) - h(b + d) - h(a + c));
      }
      entropy += own;
      information += (own - least) / 2;
    }
    largest_entropy = std::max(largest_entropy, entropy);
  }
  return largest_entropy == 0 ? 1 : information / largest_entropy;
}

TEST_CASE("NMI and F1 have the worked values, and NMI agrees with a search of all pairs") {
  const CoverAgreement worked = compare_covers({{0, 1, 2}, {2, 3, 4}}, {{0, 1, 2}, {3, 4}});
  CHECK(near(worked.nmi, 0.716269, 1e-6));
  CHECK(near(worked.f1, 0.9));
  CHECK(compare_covers({{2, 1, 1}}, {{1, 2}, {}}).nmi == 1);
  CHECK(compare_covers({}, {{1}}).f1 == 0);
  std::mt19937 random(6);
  for (int trial = 0; trial < 300; ++trial) {
    const Cover left = random_cover(random, 60);
    const Cover right = random_cover(random, 60);
    REQUIRE(near(compare_covers(left, right).nmi, plain_nmi(left, right)));
  }
}

TEST_CASE("a strength is the share of a vertex's neighbours") {
  const Graph<> graph = make_graph(clique_edges(0, 4) + EdgeList{{3, 9}}, {.vertices = {20}});
  std::vector<std::tuple<VertexId, unsigned, double>> rows;
  for (const auto [vertex, community, strength] :
       membership_strengths(graph, {{0, 1, 2, 3, 20}, {3, 9, 20}})) {
    rows.emplace_back(vertex, community, strength);
  }
  CHECK(rows == decltype(rows){{0, 0, 1},
                               {1, 0, 1},
                               {2, 0, 1},
                               {3, 0, 0.75},
                               {3, 1, 0.25},
                               {9, 1, 1},
                               {20, 0, 0.5},
                               {20, 1, 0.5}});
}

Cover plain_truss_pieces(const EdgeList& edges, std::size_t k) {
  auto around = PlainGraph(edges, false).out;
  const auto corners = [&](VertexId u, VertexId v) {
    Members found;
    for (const auto& [w, weight] : around[u]) {
      if (around[v].contains(w)) found.push_back(w);
    }
    return found;
  };
  for (std::size_t removed = 1; std::exchange(removed, 0) != 0;) {
    for (const auto& [u, v, weight] : edges) {
      if (corners(u, v).size() + 2 < k) removed += around[u].erase(v) + around[v].erase(u);
    }
  }
  Cover pieces;
  std::set<Ends> seen;
  for (const InputEdge& edge : edges) {
    std::set<VertexId> piece;
    for (std::vector<Ends> open{{edge.source, edge.target}}; !open.empty();) {
      const auto [u, v] = open.back();
      open.pop_back();
      if (!around[u].contains(v) || !seen.emplace(std::min(u, v), std::max(u, v)).second) continue;
      piece.insert({u, v});
      for (const VertexId w : corners(u, v)) open.insert(open.end(), {Ends{u, w}, Ends{v, w}});
    }
    if (!piece.empty()) pieces.emplace_back(piece.begin(), piece.end());
  }
  std::ranges::sort(pieces);
  return pieces;
}

TEST_CASE("truss communities are the triangle-connected pieces") {
  const EdgeList edges = random_edges(7, 70, 420) + clique_edges(1000, 5) + clique_edges(1004, 5);
  for (const std::uint32_t k : {2, 3, 4, 5, 9}) {
    const Cover expected = plain_truss_pieces(edges, k);
    REQUIRE(expected.empty() == (k == 9));
    for (const Layout& layout : {Layout{1, 2}, Layout{3, 1}}) {
      for (const Engine engine : {Engine::sync, Engine::async}) {
        REQUIRE(expected == on_layout(layout, edges, false, [&](const Graph<>& graph) {
                  return communities(graph, {.method = CommunityMethod::truss, .k = k}, {.engine = engine})
                      .communities;
                }));
      }
    }
  }
}

}  // namespace
}  // namespace gasworks::test

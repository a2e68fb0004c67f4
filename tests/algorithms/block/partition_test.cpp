#include <cmath>
#include <numeric>

#include <gasworks/algorithms/block/first_blocks.hpp>
#include <gasworks/algorithms/block/partitioner/diameter.hpp>

#include "shapes.hpp"
#include "support/catch.hpp"
#include "support/data.hpp"

namespace gasworks::test {
namespace {

using Assignment = std::map<VertexId, std::uint32_t>;
using Links = std::map<std::uint32_t, std::set<std::uint32_t>>;

std::uint32_t diameter_by_all_pairs(const Links& links) {
  std::uint32_t longest = 0;
  for (const auto& entry : links) {
    std::map<std::uint32_t, std::uint32_t> distances{{entry.first, 0}};
    std::vector<std::uint32_t> queue{entry.first};
    for (std::size_t head = 0; head < queue.size(); ++head) {
      for (const std::uint32_t other : links.at(queue[head])) {
        if (distances.emplace(other, distances[queue[head]] + 1).second) queue.push_back(other);
      }
    }
    longest = std::max(longest, distances[queue.back()]);
  }
  return longest;
}

/// A partition's figures, by the definitions.
struct Figures {
  Figures(const PlainGraph& graph, const Assignment& parts) {
    for (const auto& [first, part] : parts) {
      if (blocks.contains(first)) continue;
      std::vector<VertexId> members{first};
      blocks[first] = static_cast<std::uint32_t>(sizes.size());
      for (std::size_t head = 0; head < members.size(); ++head) {
        for (const auto& [other, weight] : graph.out.at(members[head])) {
          if (parts.at(other) == part && blocks.emplace(other, sizes.size()).second) members.push_back(other);
        }
      }
      sizes.push_back(static_cast<double>(members.size()));
    }
    for (const auto& [vertex, list] : graph.out) {
      for (const auto& [other, weight] : list) {
        edges += vertex < other ? 1 : 0;
        if (blocks[vertex] == blocks[other]) continue;
        cut += vertex < other ? 1 : 0;
        links[blocks[vertex]].insert(blocks[other]);
      }
    }
  }

  Assignment blocks;
  std::vector<double> sizes;
  Links links;
  std::uint64_t edges = 0;
  std::uint64_t cut = 0;
};

std::vector<std::uint32_t> loads_of(const Assignment& parts, std::uint32_t count) {
  std::vector<std::uint32_t> loads(count);
  for (const auto& entry : parts) ++loads.at(entry.second);
  return loads;
}

void check_report(const EdgeList& edges, const PartitionResult& result) {
  const Assignment parts = by_id(result.parts);
  const Figures right(PlainGraph(edges, false), parts);
  const PartitionReport& report = result.report;
  const auto vertices = static_cast<double>(parts.size());
  const auto blocks = static_cast<double>(right.sizes.size());
  CHECK((by_id(result.blocks) == right.blocks));
  CHECK(report.blocks == right.sizes.size());
  CHECK(report.cut_edges == right.cut);
  CHECK(report.cut == Approx(static_cast<double>(right.cut) / static_cast<double>(right.edges)));
  CHECK(report.largest_part == std::ranges::max(loads_of(parts, report.parts)));
  CHECK(report.balance == Approx(report.largest_part / (vertices / report.parts)));
  CHECK(report.diameter == diameter_by_all_pairs(right.links));
  CHECK(report.diameter_at_most == report.diameter);
  const double squares = std::inner_product(right.sizes.begin(), right.sizes.end(), right.sizes.begin(), 0.0);
  CHECK(std::pow(report.size_deviation, 2) ==
        Approx(squares / blocks - std::pow(vertices / blocks, 2)).margin(1e-6));
}

std::vector<PartitionOptions> every_method(std::uint32_t parts, double imbalance = 0.04) {
  using enum PartitionMethod;
  std::vector<PartitionOptions> methods{
      {parts, diameter, imbalance},
      {parts, diameter, imbalance, 1, Cohesion::degree, 1},
      {parts, diameter, imbalance, 0, Cohesion::value, 4, true},
      {parts, diameter, imbalance, 2, Cohesion::degree, 2, true},
      {parts, voronoi, imbalance},
      {parts, hash, imbalance},
      {.parts = parts, .method = hash, .imbalance = imbalance, .refine = true}};
  if (has_metis()) methods.push_back({parts, metis, imbalance});
  return methods;
}

TEST_CASE("every method's report equals an independent computation") {
  for (const EdgeList& edges : {street_edges(18), random_edges(1, 300, 500), tiny_components(50)}) {
    for (const bool directed : {false, true}) {
      const Graph<> graph = make_graph(edges, {.directed = directed}, Context(1));
      for (const PartitionOptions& options : every_method(7)) {
        CAPTURE(edges.size(), directed, options.method, options.paper, options.seed);
        const PartitionResult result = partition(graph, options);
        check_report(edges, result);
        CHECK(evaluate_partition(result.parts).report.cut_edges == result.report.cut_edges);
      }
    }
  }
}

TEST_CASE("the published deviations of block size") {
  const auto deviation = [](VertexId first_size, VertexId other_size) {
    const PartGraph parts = make_graph(path_edges(1000)).map_vertices([&](auto vertex) {
      return static_cast<std::uint32_t>(
          vertex.id() < first_size ? 0 : 1 + (vertex.id() - first_size) / other_size);
    });
    return evaluate_partition(parts).report.size_deviation;
  };
  CHECK(deviation(125, 125) == 0);
  CHECK(deviation(250, 5) == Approx(19.9).margin(0.05));
}

TEST_CASE("the balance limit always holds") {
  const std::vector<EdgeList> shapes{star_edges(1),
                                     star_edges(1200),
                                     path_edges(6),
                                     path_edges(2501),
                                     tiny_components(3000),
                                     clique_edges(0, 41),
                                     random_edges(2, 400, 1600),
                                     street_edges(30)};
  for (const EdgeList& edges : shapes) {
    const Graph<> graph = make_graph(edges, {}, Context(1));
    const auto vertices = static_cast<std::uint32_t>(graph.info().vertices);
    for (const std::uint32_t parts : std::set{1U, 2U, std::min(vertices, 41U)}) {
      for (const std::uint32_t percent : {0, 4}) {
        const std::uint32_t limit =
            std::max((vertices + parts - 1) / parts, vertices * (100 + percent) / 100 / parts);
        for (const PartitionOptions& options : every_method(parts, percent / 100.0)) {
          CAPTURE(vertices, parts, percent, options.method, options.paper, options.seed);
          const PartitionResult result = partition(graph, options);
          const std::vector<std::uint32_t> loads = loads_of(by_id(result.parts), parts);
          CHECK(std::ranges::max(loads) <= limit);
          // The paper fills the fullest parts first.
          CHECK((options.paper || std::ranges::min(loads) > 0));
          CHECK((parts > 1 || result.report.cut_edges == 0));
        }
      }
    }
  }
}

TEST_CASE("wrong requests are refused") {
  const Graph<> graph = make_graph(path_edges(6));
  for (const PartitionOptions& options : every_method(7))
    CHECK_THROWS_WITH(partition(graph, options), mentions("more parts than vertices"));
  CHECK_THROWS_WITH(partition(make_graph({}), {.parts = 1}), mentions("more parts than vertices"));
  CHECK_THROWS_WITH(evaluate_partition(graph.map_vertices([](auto /*vertex*/) { return 6U; })),
                    mentions("more parts"));
  CHECK_THROWS_AS(partition(graph, {.parts = 0}), UsageError);
  CHECK_THROWS_AS(partition(graph, {.imbalance = -0.1}), UsageError);
  CHECK_THROWS_AS(partition(graph, {.levels = 0}), UsageError);
}

TEST_CASE("a partition does not depend on threads or workers") {
  const EdgeList edges = street_edges(25) + random_edges(3, 200, 300);
  for (const PartitionOptions& options : every_method(6)) {
    const auto parts = [&](const Graph<>& graph) { return by_id(partition(graph, options).parts); };
    const Assignment right = on_layout({1, 1}, edges, false, parts);
    CHECK((on_layout({2, 2, Placement::hybrid}, edges, false, parts) == right));
    CHECK((on_layout({5, 1}, edges, true, parts) == right));
  }
}

TEST_CASE("refinement lowers the cut and never raises the diameter") {
  for (unsigned seed = 0; seed < 6; ++seed) {
    const Graph<> graph = make_graph(seed % 2 == 0 ? street_edges(40, seed) : random_edges(seed, 900, 1500));
    const PartitionResult before = partition(graph, {.parts = 4 + 2 * seed, .seed = seed, .paper = true});
    const PartitionReport after = refine_partition(before.parts).report;
    CAPTURE(seed);
    CHECK(after.cut_edges < before.report.cut_edges);
    CHECK(after.diameter <= before.report.diameter);
  }
}

TEST_CASE("cliques in a ring are not split") {
  EdgeList edges;
  for (VertexId first = 0; first < 160; first += 20)
    edges = edges + clique_edges(first, 20) + EdgeList{{first, (first + 21) % 160}};
  CHECK(partition(make_graph(edges), {.parts = 8}).report.cut_edges == 8);
}

TEST_CASE("the first step finds both measures of cohesion") {
  const EdgeList edges = random_edges(4, 120, 400);
  const PlainGraph plain(edges, false);
  const partitioner::FirstBlocks first = on_layout({3, 1}, edges, false, [](const Graph<>& graph) {
    RunStatistics statistics;
    return partitioner::find_first_blocks(
        WholeGraph(graph), {.parts = 5, .cohesion = Cohesion::degree, .paper = true}, statistics);
  });
  Assignment blocks;
  for (const auto& entry : plain.out) blocks.emplace(entry.first, first.blocks.of.at(blocks.size()));
  CHECK((Figures(plain, blocks).blocks == blocks));  // each is connected
  CHECK(first.blocks.count < blocks.size());
  std::map<Ends, std::pair<std::size_t, std::set<VertexId>>> right;
  for (const auto& [vertex, list] : plain.out) {
    for (const auto& [other, weight] : list) {
      if (blocks[vertex] == blocks[other]) continue;
      auto& [value, touching] = right[{blocks[vertex], blocks[other]}];
      ++value;
      touching.insert({vertex, other});
    }
  }
  REQUIRE(first.graph.targets.size() == right.size());
  for (std::uint32_t block = 0; block < first.blocks.count; ++block) {
    for (const auto link : first.graph.links(block)) {
      const auto& [value, touching] = right.at({block, first.graph.targets[link]});
      CHECK(first.graph.edges[link] == value);
      CHECK(first.graph.contacts[link] == touching.size());
    }
  }
}

/// Nodes of these sizes; an edge's weight is its cohesion.
partitioner::WeightedGraph weighted_graph(const std::vector<std::uint32_t>& sizes, const EdgeList& edges) {
  PlainGraph plain(edges, false);
  partitioner::WeightedGraph graph{.sizes = sizes};
  for (VertexId node = 0; node < sizes.size(); ++node) {
    for (const auto& [other, weight] : plain.out[node]) {
      graph.targets.push_back(static_cast<std::uint32_t>(other));
      graph.edges.push_back(static_cast<std::uint32_t>(weight));
    }
    graph.offsets.push_back(static_cast<std::uint32_t>(graph.targets.size()));
  }
  return graph;
}

TEST_CASE("merging goes by cohesion, under caps that rise with the level") {
  // A path of five blocks, and one apart. With n = 100, P = 10 and L = 2, the caps are 5 and 10.
  const auto graph = weighted_graph({2, 6, 2, 3, 5, 82}, {{0, 1, 9}, {1, 2, 6}, {2, 3, 5}, {3, 4, 4}});
  CHECK(merge_blocks(graph, {.parts = 10, .levels = 2}).of == partitioner::Labels{0, 0, 1, 1, 1, 2});
  CHECK(merge_blocks(graph, {.parts = 10, .levels = 1}).of == partitioner::Labels{0, 0, 0, 1, 1, 2});
}

/// The third step as it is stated, with all-pairs searches.
partitioner::Labels assign_by_all_pairs(const std::vector<std::uint32_t>& sizes, const EdgeList& edges,
                                        const partitioner::Goal& goal) {
  const PlainGraph graph(edges, false);
  Assignment parts;
  std::vector<std::uint32_t> order(sizes.size());
  for (std::uint32_t block = 0; block < sizes.size(); ++block)
    parts[order[block] = block] = goal.parts + block;
  std::ranges::stable_sort(order, std::greater<>(), [&](std::uint32_t block) { return sizes[block]; });
  std::vector<std::int64_t> room(goal.parts, goal.capacity);
  for (const std::uint32_t block : order) {
    std::set<std::tuple<std::uint32_t, std::int64_t, std::uint32_t>> choices;
    for (std::uint32_t part = 0; part < goal.parts; ++part) {
      parts[block] = part;
      if (room[part] >= sizes[block])
        choices.emplace(diameter_by_all_pairs(Figures(graph, parts).links), room[part], part);
    }
    room[parts[block] = std::get<2>(*choices.begin())] -= sizes[block];
  }
  partitioner::Labels labels;
  for (const auto& entry : parts) labels.push_back(entry.second);
  return labels;
}

TEST_CASE("assignment and the diameter search agree with all-pairs searches") {
  std::mt19937 random(5);
  for (unsigned trial = 0; trial < 40; ++trial) {
    CAPTURE(trial);
    std::vector<std::uint32_t> sizes(8 + trial / 2);
    EdgeList edges;
    for (VertexId block = 0; block < sizes.size(); ++block) {
      sizes[block] = 1 + random() % 9;
      edges.push_back({block, block - std::min<VertexId>(block, random() % 12 == 0 ? 0 : 1 + random() % 3)});
      if (random() % 4 == 0) edges.push_back({block, random() % sizes.size()});
    }
    const partitioner::WeightedGraph graph = weighted_graph(sizes, edges);
    const partitioner::Goal goal{.parts = 4,
                                 .capacity = static_cast<std::uint32_t>(graph.vertices() / 4 + 9)};
    CHECK(assign_blocks(graph, goal) == assign_by_all_pairs(sizes, edges, goal));
  }
}

TEST_CASE("a search for the diameter that gives up says so") {
  const auto ring = weighted_graph(std::vector<std::uint32_t>(200, 1), path_edges(200) + EdgeList{{0, 199}});
  CHECK(diameter_of(ring).length == 100);
  CHECK(diameter_of(ring).at_most == 100);
  CHECK(diameter_of(ring, 1).length == 100);
  CHECK(diameter_of(ring, 1).at_most > 100);
}

TEST_CASE("on New York's roads the diameter is a quarter below METIS's, for at most twice the cut") {
  NEEDS_SHARED_DATA("graphs/road-NY.txt.gz");
  if (!has_metis()) SKIP_TEST("this build has no METIS");
  const Graph<> graph = load_graph(shared_data("graphs/road-NY.txt.gz"));
  const PartitionReport ours = partition(graph, {.parts = 40}).report;
  const PartitionReport theirs = partition(graph, {.parts = 40, .method = PartitionMethod::metis}).report;
  CHECK(4 * ours.diameter <= 3 * theirs.diameter);
  CHECK(ours.cut_edges <= 2 * theirs.cut_edges);
}

}  // namespace
}  // namespace gasworks::test

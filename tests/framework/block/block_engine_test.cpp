#include <numeric>

#include <gasworks/blocks.hpp>

#include "framework/engine/programs.hpp"
#include "support/catch.hpp"
#include "support/data.hpp"

namespace gasworks::test {
namespace {

const std::vector<Layout> block_layouts{{1, 1}, {1, 4}, {2, 2, Placement::hybrid}, {5, 1}};

std::uint32_t part_of(VertexId id) { return static_cast<std::uint32_t>(id / 7 % 3); }

Blocks three_parts(const Graph<>& graph) {
  return Blocks(graph.map_vertices([](auto vertex) { return part_of(vertex.id()); }));
}

/// Each vertex's block, numbered in the order of the smallest ids.
std::map<VertexId, std::uint32_t> blocks_of(const EdgeList& edges) {
  const PlainGraph graph(edges, false);
  std::map<VertexId, std::uint32_t> blocks;
  std::uint32_t count = 0;
  for (const auto& [first, ignored] : graph.out) {
    if (!blocks.emplace(first, count).second) continue;
    for (std::vector<VertexId> open{first}; !open.empty();) {
      const VertexId vertex = open.back();
      open.pop_back();
      for (const auto& [other, weight] : graph.out.at(vertex)) {
        if (part_of(other) == part_of(vertex) && blocks.emplace(other, count).second) open.push_back(other);
      }
    }
    ++count;
  }
  return blocks;
}

/// Writes down, as numbers, all that each vertex sees and is sent.
struct Survey {
  using VertexData = std::vector<std::uint64_t>;
  using EdgeData = std::uint64_t;
  using Message = Append<VertexId>;
  using BlockMessage = Sum<std::uint64_t>;
  using BlockData = std::vector<std::uint64_t>;
  using Aggregate = Sum<std::uint64_t>;
  static constexpr bool weighted = true;

  VertexId collector = 0;
  std::uint64_t on_boundary = 0;

  void compute(auto block) const {
    if (block.superstep() == 0) return look_and_send(block);
    block.data().push_back(block.message().value);
    for (auto vertex : block.signalled()) {
      for (const VertexId sender : vertex.message().values) vertex.data().push_back(sender);
    }
    block.vote_to_halt();
  }
  void look_and_send(auto block) const {
    block.data() = {block.id(), block.part(), block.size()};
    for (auto vertex : block.vertices()) {
      for (const Edges which : {Edges::out, Edges::in, Edges::all}) {
        std::uint64_t sum = 0;
        const auto add = [&](auto edge, std::uint64_t other_block) {
          sum += edge.other().id() * static_cast<std::uint64_t>(edge.weight()) + edge.data() +
                 1000 * other_block + edge.other().in_degree();
        };
        for (auto edge : vertex.inner_edges(which)) add(edge, block.id());
        for (auto edge : vertex.cut_edges(which)) add(edge, edge.other().block());
        vertex.data().push_back(sum);
      }
      if (vertex.id() % 5 == 0) block.signal_vertex(collector, vertex.id());
    }
    for (auto vertex : block.boundary()) {
      block.aggregate() += 1;
      for (auto edge : vertex.cut_edges()) edge.other().signal(vertex.id());
    }
    for (const std::uint32_t neighbour : block.neighbours()) block.signal_block(neighbour, block.id() + 1);
  }
  void update(auto round) { on_boundary += round.aggregate().value; }
  void finish(auto block) const {
    for (auto vertex : block.vertices())
      vertex.data().insert(vertex.data().end(), block.data().begin(), block.data().end());
  }
};

using Surveyed = std::pair<std::map<VertexId, Survey::VertexData>, std::uint64_t>;

Surveyed survey_by_hand(const EdgeList& edges, bool directed, VertexId collector) {
  const PlainGraph graph(edges, directed);
  const PlainGraph both(edges, false);
  const auto blocks = blocks_of(edges);
  std::map<std::uint32_t, std::uint64_t> sizes;
  std::map<std::uint32_t, std::set<std::uint64_t>> heard;
  std::set<VertexId> boundary;
  for (const auto& [vertex, block] : blocks) {
    ++sizes[block];
    for (const auto& [other, weight] : both.out.at(vertex)) {
      if (blocks.at(other) == block) continue;
      heard[block].insert(blocks.at(other) + 1);
      boundary.insert(vertex);
    }
  }
  Surveyed surveyed{{}, boundary.size()};
  for (const auto& [vertex, block] : blocks) {
    const auto sum_over = [&, own = vertex](const std::map<VertexId, double>& list) {
      std::uint64_t sum = 0;
      for (const auto& [other, weight] : list) {
        sum += other * static_cast<std::uint64_t>(weight) + own * other + 1000 * blocks.at(other) +
               graph.in.at(other).size();
      }
      return sum;
    };
    const std::uint64_t out = sum_over(graph.out.at(vertex));
    const std::uint64_t in = sum_over(graph.in.at(vertex));
    Survey::VertexData& data = surveyed.first[vertex] = {out, in, directed ? in + out : out};
    for (const auto& [other, other_block] : blocks) {
      if (other_block != block && graph.in.at(vertex).contains(other)) data.push_back(other);
      if (vertex == collector && other % 5 == 0) data.push_back(other);
    }
    data.insert(data.end(), {block, part_of(vertex), sizes[block],
                             std::accumulate(heard[block].begin(), heard[block].end(), std::uint64_t{0})});
  }
  return surveyed;
}

Surveyed survey(const Layout& layout, const EdgeList& edges, bool directed, VertexId collector,
                const RunOptions& options = {}) {
  return on_layout(layout, edges, directed, [&](const Graph<>& structure) {
    auto graph = graph_for<Survey>(structure);
    graph.transform_edges([](auto edge) { edge.data() = edge.source().id() * edge.target().id(); });
    Survey program{collector};
    run(program, graph, three_parts(structure), options);
    return Surveyed{by_id(graph), program.on_boundary};
  });
}

TEST_CASE("a block sees its vertices, edges, boundary and neighbours, and its signals arrive") {
  const EdgeList edges = random_edges(1, 150, 330);
  for (const bool directed : {false, true}) {
    const Surveyed right = survey_by_hand(edges, directed, 10);
    for (const Layout& layout : block_layouts) {
      CAPTURE(directed, layout.text());
      CHECK((survey(layout, edges, directed, 10) == right));
    }
  }
}

TEST_CASE("a signal to a vertex that does not exist is an error") {
  for (const Layout& layout : block_layouts) {
    CHECK_THROWS_WITH(survey(layout, {{4, 5}}, false, 77),
                      mentions("vertex 77 was signalled, but is not in the graph"));
  }
}

TEST_CASE("a block program resumes with its mail and its blocks' data, on other workers") {
  const EdgeList edges = random_edges(2, 100, 200);
  const TemporaryFolder folder;
  std::string notice;
  RunOptions options{.max_supersteps = 1, .checkpoint = {.directory = folder.path(), .every_seconds = 0}};
  options.on_notice = [&](const std::string& text) { notice = text; };
  const Surveyed right = survey_by_hand(edges, true, 10);
  CHECK((survey({2, 2}, edges, true, 10, options) != right));
  options.max_supersteps = 0;
  options.checkpoint.resume = true;
  CHECK((survey({3, 1}, edges, true, 10, options) == right));
  CHECK(notice.starts_with("resuming"));
}

std::map<VertexId, double> distances_in_blocks(const Layout& layout, const EdgeList& edges, bool directed,
                                               const RunOptions& options = {}) {
  return on_layout(layout, edges, directed, [&](const Graph<>& structure) {
    auto graph = graph_for<Distances>(structure);
    run(Distances{.source = 3}, graph, three_parts(structure), options);
    return by_id(graph);
  });
}

TEST_CASE("an unchanged vertex program runs inside blocks") {
  const EdgeList edges = random_edges(3, 400, 1200);
  for (const bool directed : {false, true}) {
    for (const Layout& layout : block_layouts) {
      CAPTURE(directed, layout.text());
      CHECK((distances_in_blocks(layout, edges, directed) == dijkstra(PlainGraph(edges, directed), 3)));
    }
  }
}

struct SumOfTolls {
  using VertexData = std::uint64_t;
  using EdgeData = std::uint64_t;
  using Gather = Sum<std::uint64_t>;

  EdgeData init_edge(auto edge) const { return edge.source().id() + edge.target().id(); }
  Gather gather(auto edge) const { return edge.data(); }
  void apply(auto vertex, Gather sum) const { vertex.data() = sum.value; }
};

TEST_CASE("blocks see what init_edge gives, and their supersteps are measured") {
  const Graph<> plain = make_graph({{1, 2}, {2, 8}, {8, 15}});
  auto graph = graph_for<SumOfTolls>(plain);
  Measurements measurements;
  run(SumOfTolls{}, graph, three_parts(plain), {.measurements = &measurements});
  using Sums = std::map<VertexId, std::uint64_t>;
  Sums found;
  for (const auto& [id, sum] : graph.vertices()) found[id] = sum;
  CHECK(found == Sums{{1, 3}, {2, 13}, {8, 33}, {15, 23}});
  REQUIRE(measurements.slices.size() == 1);
  CHECK(measurements.slices[0].updates == 4);
}

TEST_CASE("a vertex program crosses a whole block in a superstep") {
  const Graph<> path = make_graph(path_edges(5000));
  auto graph = graph_for<Distances>(path);
  const Blocks blocks(
      path.map_vertices([](auto vertex) { return static_cast<std::uint32_t>(vertex.id() / 1000); }));
  Distances program;
  CHECK(run(program, graph, blocks).supersteps == 6);  // the last carries only an echo
  CHECK(blocks.count() == 5);
  CHECK(program.reached == 5000);
  CHECK(graph.find(4999) == 4999.0);
  CHECK_FALSE(run(program, graph, blocks, {.max_supersteps = 3}).converged);
  CHECK(graph.find(2999) == 2999.0);
  CHECK(graph.find(3000) == unreached);
}

TEST_CASE("a vertex program that failed in a block resumes, but only on the same partition") {
  const EdgeList edges = random_edges(4, 400, 1000);
  const TemporaryFolder folder;
  const RunOptions options{.checkpoint = {.directory = folder.path(), .every_seconds = 0, .resume = true}};
  applies_until_failure = 600;
  CHECK_THROWS_WITH(distances_in_blocks({2, 1}, edges, false, options), mentions("`apply` failed at vertex"));
  const Graph<> structure = make_graph(edges);
  auto graph = graph_for<Distances>(structure);
  CHECK_THROWS_WITH(run(Distances{.source = 3}, graph, blocks_for(structure), options),
                    mentions("--partition"));
  CHECK((distances_in_blocks({5, 1}, edges, false, options) == dijkstra(PlainGraph(edges, false), 3)));
}

TEST_CASE("a run on blocks that stops at its limit goes on from there") {
  const EdgeList edges = random_edges(4, 400, 1000);
  const TemporaryFolder folder;
  std::string notice;
  RunOptions options{.max_supersteps = 2,
                     .checkpoint = {.directory = folder.path(), .resume = true},
                     .on_notice = [&](const std::string& told) { notice = told; }};
  const auto right = dijkstra(PlainGraph(edges, false), 3);
  CHECK((distances_in_blocks({2, 1}, edges, false, options) != right));
  options.max_supersteps = 0;
  CHECK((distances_in_blocks({1, 4}, edges, false, options) == right));
  CHECK_THAT(notice, mentions("resuming"));
}

/// Writes down, for each vertex, how many of its block's have a higher id.
struct RankInBlock {
  using VertexData = std::ptrdiff_t;

  void compute(auto block) const {
    const auto vertices = block.vertices();
    static_assert(std::ranges::random_access_range<decltype(vertices)> &&
                  std::ranges::view<decltype(block.boundary())>);
    for (std::size_t index = 0; index < vertices.size(); ++index) {
      vertices[index].data() =
          std::ranges::count_if(vertices, [&](auto other) { return other.id() > vertices[index].id(); });
    }
    if (vertices.back().index() != block.size() - 1 ||
        vertices.begin() - vertices.end() != -std::ptrdiff_t{block.size()})
      throw Error("the range has other ends");
    block.vote_to_halt();
  }
};

TEST_CASE("a block's vertices are a random-access view") {
  const Graph<> path = make_graph(path_edges(21));
  auto graph = graph_for<RankInBlock>(path);
  run(RankInBlock{}, graph, three_parts(path));
  for (const auto& [id, higher] : graph.vertices()) CHECK(higher == static_cast<std::ptrdiff_t>(6 - id % 7));
}

/// Colours greedily, giving way to neighbours of smaller id. It signals only on seeing a clash, so it fails
/// if both ends of a cut edge can change unseen.
struct Colouring {
  using VertexData = std::uint32_t;
  using Gather = Append<std::uint32_t>;

  Gather gather(auto edge) const {
    return edge.other().id() < edge.self().id() ? edge.other().data() : Gather();
  }
  void apply(auto vertex, const Gather& taken) const {
    for (vertex.data() = 0; std::ranges::binary_search(taken.values, vertex.data());) ++vertex.data();
  }
  void scatter(auto edge) const {
    if (edge.other().data() == edge.self().data() && edge.other().id() > edge.self().id())
      edge.other().signal();
  }
};

TEST_CASE("a scatter sees what the far end of a cut edge did in the same superstep") {
  const EdgeList edges = random_edges(5, 200, 900);
  for (const Layout& layout : block_layouts) {
    const auto clashes = on_layout(layout, edges, false, [](const Graph<>& structure) {
      auto graph = graph_for<Colouring>(structure);
      run(Colouring{}, graph, three_parts(structure));
      return graph.map_reduce_edges<Sum<int>>(
          [](auto edge) { return edge.source().data() == edge.target().data() ? 1 : 0; });
    });
    CHECK(clashes.value == 0);
  }
}

struct Restless {
  void apply(auto vertex) const { vertex.signal(); }
};

struct InRounds : Restless {
  static constexpr auto sync_only = "it counts rounds";
};

TEST_CASE("unsound runs are refused, and endless ones meet the limit") {
  Graph<> graph = make_graph(path_edges(10));
  const Blocks blocks = blocks_for(graph);
  CHECK_FALSE(run(Restless{}, graph, blocks, {.max_supersteps = 2}).converged);
  CHECK_THROWS_WITH(run(InRounds{}, graph, blocks), mentions("it counts rounds"));
  CHECK_THROWS_AS(run(Restless{}, graph, blocks, {.consistency = Consistency::edge}), UsageError);
  Graph<> other = make_graph(path_edges(10));
  CHECK_THROWS_WITH(run(Restless{}, other, blocks), mentions("another graph"));
  Graph<> empty = make_graph({});
  CHECK(run(Restless{}, empty, blocks_for(empty)).supersteps == 0);
}

TEST_CASE("partition files are read in both forms, and their faults are named") {
  const TemporaryFolder folder;
  for (const unsigned workers : {1, 3}) {
    const auto read = [&](std::string_view text) {
      const std::string path = folder.write("parts.txt", text);
      return on_layout({workers, 1}, {{30, 5}, {5, 9}}, false,
                       [&](const Graph<>& graph) { return by_id(read_partition(graph, path)); });
    };
    const std::map<VertexId, std::uint32_t> right{{5, 1}, {9, 0}, {30, 2}};
    CHECK((read("vertex\tpart\tblock\n5\t1\t0\n9\t0\t1\n30\t2\t2\n") == right));
    CHECK((read("30 2\r\n5 1\r\n9 0") == right));
    CHECK((read("1\n0\n2\n") == right));
    CHECK_THROWS_WITH(read("5 1\n30 2\n"), mentions("parts.txt: vertex 9 has no part"));
    CHECK_THROWS_WITH(read("1\n0\n"), mentions("vertex 30 has no part"));
    CHECK_THROWS_WITH(read(""), mentions("vertex 5 has no part"));
    CHECK_THROWS_WITH(read("5 1\n9 0\n5 1\n30 0\n"), mentions("parts.txt, line 3: vertex 5 is listed twice"));
    CHECK_THROWS_WITH(read("5 1\n6 0\n"), mentions("parts.txt, line 2: the graph has no vertex 6"));
    CHECK_THROWS_WITH(read("5 1\n9 -1\n"), mentions("parts.txt, line 2: a part is a whole number"));
    CHECK_THROWS_WITH(read("5 1\n9 3\n"), mentions("more parts than"));
    CHECK_THROWS_WITH(read("5 1\n9\n"), mentions("parts.txt, line 2: expected a vertex and its part"));
    CHECK_THROWS_WITH(read("1\n0\n1\n0\n"), mentions("parts.txt, line 4: more lines than"));
  }
}

}  // namespace
}  // namespace gasworks::test

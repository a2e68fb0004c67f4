#include <tuple>

#include <gasworks/internal/graph/source_index.hpp>

#include "support/catch.hpp"
#include "support/graphs.hpp"

namespace gasworks::detail {
namespace {

/// The source of each edge.
std::vector<LocalVertex> sources_of(const EdgeTable& table) {
  std::vector<LocalVertex> sources;
  for (LocalVertex source = 0; source < table.vertex_count(); ++source)
    sources.resize(table.offsets[source + 1], source);
  return sources;
}

TEST_CASE("an edge's source is found among long lists, and among runs of empty ones") {
  std::mt19937 random(1);
  EdgeTable table;
  table.offsets = Array<LocalEdge>(9001);
  for (std::size_t vertex = 0; vertex < 9000; ++vertex) {
    const bool empty = vertex % 1000 < 200 || vertex > 8990;
    table.offsets[vertex + 1] =
        table.offsets[vertex] + (empty ? 0 : random() % (vertex % 250 == 0 ? 2000 : 4));
  }
  table.targets = Array<LocalVertex>(table.offsets[9000]);
  table.sample_sources();
  const std::vector<LocalVertex> right = sources_of(table);

  std::vector<LocalVertex> searched(table.size());
  for (LocalEdge edge = 0; edge < table.size(); ++edge) searched[edge] = table.source_of(edge);
  CHECK((searched == right));

  Active edges(table.size());
  edges.set.fill();
  edges.list();
  std::vector<LocalVertex> indexed(table.size());
  SourceIndex(Threads(2), table)
      .for_tasks(edges.set, {edges.lines.data(), 0, edges.lines.size() * IndexSet::line_words},
                 [&](std::span<EdgeTask> tasks) {
                   for (const EdgeTask& task : tasks) indexed[task.edge] = task.source;
                 });
  CHECK((indexed == right));
}

TEST_CASE("lists are sorted, and hold just the edges that were asked for") {
  const Graph<> graph = make_graph(test::random_edges(3, 9000, 40000), {}, Context(3));
  const EdgeTable& table = graph.detail().fragment->edges;
  const std::vector<LocalVertex> sources = sources_of(table);
  Array<State> states(table.size());
  for (LocalEdge edge = 0; edge < table.size(); edge += 3)
    states[edge] = edge % 2 == 0 ? State::removed : State::removed | State::breaking;

  const Side side = GENERATE(Side::out, Side::in, Side::both);
  const bool filtered = GENERATE(false, true);
  using Entry = std::tuple<LocalVertex, LocalVertex, LocalEdge, double>;
  std::vector<Entry> right;
  for (LocalEdge edge = 0; edge < table.size(); ++edge) {
    if (filtered && states[edge] == State::removed) continue;
    if (side != Side::in) right.emplace_back(sources[edge], table.targets[edge], edge, table.weights[edge]);
    if (side != Side::out) right.emplace_back(table.targets[edge], sources[edge], edge, table.weights[edge]);
  }
  std::sort(right.begin(), right.end());

  const Adjacency lists =
      build_adjacency(graph.context().detail().pool, table,
                      {side, true, true, filtered ? states.data() : nullptr, State::removed});
  std::vector<Entry> found;
  for (LocalVertex vertex = 0; vertex < table.vertex_count(); ++vertex) {
    for (LocalEdge entry = lists.offsets[vertex]; entry < lists.offsets[vertex + 1]; ++entry)
      found.emplace_back(vertex, lists.neighbours[entry], lists.edges[entry], lists.weights[entry]);
  }
  CHECK((found == right));
}

TEST_CASE("vertices get the same numbers on any count of threads") {
  // Its layers are wide enough for the threads to share them.
  const test::EdgeList edges = test::random_edges(4, 20000, 60000);
  const auto ids_on = [&](unsigned threads) {
    const Graph<> graph = make_graph(edges, {}, Context(threads));
    return std::vector(graph.detail().fragment->ids.begin(), graph.detail().fragment->ids.end());
  };
  const std::vector<VertexId> ids = ids_on(1);
  CHECK((ids_on(3) == ids));
  std::set<VertexId> named;
  for (const InputEdge& edge : edges) named.insert({edge.source, edge.target});
  CHECK(ids.size() == named.size());
  CHECK((std::set(ids.begin(), ids.end()) == named));
}

}  // namespace
}  // namespace gasworks::detail

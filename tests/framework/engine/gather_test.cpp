#include "programs.hpp"
#include "support/catch.hpp"

namespace gasworks::test {
namespace {

Edges edges_for(VertexId id) { return static_cast<Edges>(id % 5); }

/// Lists the neighbours over an edge set that each vertex chooses: by gathering, and by being signalled.
struct ListNeighbours {
  struct VertexData {
    template <class Archive>
    void serialize(Archive& archive) {
      archive(gathered, heard);
    }
    bool operator==(const VertexData&) const = default;

    std::vector<VertexId> gathered;
    std::vector<VertexId> heard;
  };
  using Gather = Append<VertexId>;
  using Message = Append<VertexId>;

  Edges gather_edges(auto vertex) const { return edges_for(vertex.id()); }
  Edges scatter_edges(auto vertex) const { return edges_for(vertex.id() + 1); }
  VertexId gather(auto edge) const { return edge.other().id() * 2 + (edge.outgoing() ? 1 : 0); }
  bool apply(auto vertex, const Gather& neighbours) const {
    vertex.data().gathered = neighbours.values;
    std::vector<VertexId>& heard = vertex.data().heard;
    heard.insert(heard.end(), vertex.message().values.begin(), vertex.message().values.end());
    std::sort(heard.begin(), heard.end());
    return vertex.superstep() == 0;
  }
  void scatter(auto edge) const { edge.other().signal(edge.self().id()); }
};

/// Each neighbour twice its id, plus one if the edge leaves `vertex`.
std::vector<VertexId> neighbours_over(const PlainGraph& graph, bool directed, VertexId vertex, Edges edges) {
  std::vector<VertexId> found;
  for (const auto& [other, weight] : graph.out.at(vertex)) {
    const bool outgoing = directed || std::pair(graph.out.at(vertex).size(), vertex) <
                                          std::pair(graph.out.at(other).size(), other);
    const bool chosen =
        edges == Edges::oriented ? outgoing : edges != Edges::none && !(directed && edges == Edges::in);
    if (chosen) found.push_back(other * 2 + (outgoing ? 1 : 0));
  }
  if (directed && (edges == Edges::in || edges == Edges::all)) {
    for (const auto& [other, weight] : graph.in.at(vertex)) found.push_back(other * 2);
  }
  std::sort(found.begin(), found.end());
  return found;
}

TEST_CASE("a vertex gathers and scatters over exactly the edges that it chooses") {
  const bool directed = GENERATE(false, true);
  const EdgeList edges = edges_with_hub(1);
  const PlainGraph plain(edges, directed);
  std::map<VertexId, ListNeighbours::VertexData> right;
  for (const auto& [vertex, unused] : plain.out) {
    right[vertex].gathered = neighbours_over(plain, directed, vertex, edges_for(vertex));
    for (const VertexId other : neighbours_over(plain, directed, vertex, edges_for(vertex + 1)))
      right[other / 2].heard.push_back(vertex);
  }
  for (const Layout& layout : layouts) {
    for (const RunOptions& options : {engines[0], engines[1]}) {
      CAPTURE(directed, layout.text(), text_of(options));
      CHECK((right == on_layout(layout, edges, directed, [&](const Graph<>& structure) {
               auto graph = graph_for<ListNeighbours>(structure);
               run(ListNeighbours{}, graph, options);
               return by_id(graph);
             })));
    }
  }
}

/// Three rounds of summing the in-neighbours. Its gather reads only the other end, unless told to read more.
struct Spread {
  using VertexData = std::uint64_t;
  using Gather = Sum<std::uint64_t>;
  using Aggregate = Sum<std::uint64_t>;
  static constexpr auto sync_only = "it counts rounds";

  VertexData init(auto vertex) const { return vertex.id(); }
  Gather gather(auto edge) const {
    return edge.other().data() / edge.other().out_degree() +
           (reads_self && edge.other().id() > 500 ? edge.self().data() : 0);
  }
  void apply(auto vertex, Gather sum) const {
    vertex.aggregate() += vertex.data() = sum.value + last_total % 7;
  }
  void update(auto round) {
    last_total = round.aggregate().value;
    if (round.supersteps() < 3) round.signal_all();
  }

  bool reads_self = false;
  std::uint64_t last_total = 0;
};

TEST_CASE("a superstep reads the data of the one before, and its aggregate reaches the program") {
  const bool directed = GENERATE(false, true);
  const bool reads_self = GENERATE(false, true);
  const EdgeList edges = edges_with_hub(2);
  const PlainGraph plain(edges, directed);
  std::map<VertexId, std::uint64_t> right;
  for (const auto& [vertex, unused] : plain.out) right[vertex] = vertex;
  std::uint64_t total = 0;
  for (int round = 0; round < 3; ++round) {
    const auto before = right;
    const std::uint64_t bonus = std::exchange(total, 0) % 7;
    for (auto& [vertex, value] : right) {
      value = bonus;
      for (const auto& [other, weight] : plain.in.at(vertex)) {
        value += before.at(other) / plain.out.at(other).size() +
                 (reads_self && other > 500 ? before.at(vertex) : 0);
      }
      total += value;
    }
  }
  for (const Layout& layout : layouts) {
    CAPTURE(directed, reads_self, layout.text());
    const auto [found, found_total, statistics] =
        on_layout(layout, edges, directed, [&](const Graph<>& structure) {
          auto graph = graph_for<Spread>(structure);
          Spread program{.reads_self = reads_self};
          const RunStatistics figures = run(program, graph);
          return std::tuple(by_id(graph), program.last_total, figures);
        });
    CHECK((found == right));
    CHECK(found_total == total);
    CHECK(statistics.supersteps == 3);
    CHECK(statistics.updates == 3 * right.size());
    CHECK((statistics.bytes_sent > 0) == (layout.workers > 1));
  }
}

TEST_CASE("an unsound engine is refused with the program's reason") {
  auto graph = graph_for<Spread>(make_graph(path_edges(3)));
  CHECK_THROWS_WITH(run(Spread{}, graph, {.engine = Engine::async}), mentions("it counts rounds"));
}

/// Counts its value down at random, and keeps the sum of its neighbours' values by deltas alone.
struct CountDown {
  struct VertexData {
    std::int64_t value, step, seen;
  };
  using Gather = Sum<std::int64_t>;
  static constexpr bool cache_gather = true;

  VertexData init(auto vertex) const { return {static_cast<std::int64_t>(vertex.random().below(20)), 0, 0}; }
  Gather gather(auto edge) const { return edge.other().data().value; }
  bool apply(auto vertex, Gather sum) const {
    auto& [value, step, seen] = vertex.data();
    seen = sum.value;
    step = std::min<std::int64_t>(std::max<std::int64_t>(value - 5, 0), 1 + vertex.random().below(4));
    value -= step;
    if (step != 0) vertex.signal();
    return step != 0;
  }
  void scatter(auto edge) const { edge.other().post_delta(-edge.self().data().step); }
};

TEST_CASE("a cached gather equals a full one, and random streams depend on seed, id and round alone") {
  const EdgeList edges = random_edges(3, 1500, 6000);
  const PlainGraph plain(edges, true);
  std::set<std::vector<std::uint64_t>> outcomes;
  for (const std::uint64_t seed : {1, 2}) {
    for (const Layout& layout : layouts) {
      for (RunOptions options : {engines[0], engines[1]}) {
        CAPTURE(layout.text(), text_of(options));
        options.seed = seed;
        const auto found = on_layout(layout, edges, true, [&](const Graph<>& structure) {
          auto graph = graph_for<CountDown>(structure);
          run(CountDown{}, graph, options);
          return by_id(graph);
        });
        std::vector<std::uint64_t> values;
        std::size_t wrong = 0;
        for (const auto& [vertex, data] : found) {
          std::int64_t sum = 0;
          for (const auto& [other, weight] : plain.in.at(vertex)) sum += found.at(other).value;
          wrong += data.seen != sum || data.value > 5 ? 1 : 0;
          values.push_back(data.value);
        }
        CHECK(wrong == 0);
        outcomes.insert(values);
      }
    }
    CHECK(outcomes.size() == seed);
  }
}

}  // namespace
}  // namespace gasworks::test

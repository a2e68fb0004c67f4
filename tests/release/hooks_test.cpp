// The hooks, declarations and handles in the manual of release 0.1.0. commands.cpp has those of block
// programs and of the command line. All but one program need supersteps, which spares compiling the other
// engine.
#include <gasworks/gasworks.hpp>
#include <gasworks/program/sorted_sets.hpp>
#include <gasworks/runtime/simulation/simulate.hpp>

#include "support/catch.hpp"

namespace {

// Vertices in the order of their degrees tell their neighbours, and then leave.
struct Leave {
  struct VertexData {
    std::uint64_t neighbours = 0;
    std::uint64_t told = 0;
    std::int64_t level = 0;
    bool sane = false;
  };
  using EdgeData = double;
  using Gather = gasworks::Sum<std::uint64_t>;
  using Message = gasworks::Append<gasworks::VertexId>;
  using Aggregate = gasworks::Histogram<std::uint64_t, std::uint64_t>;
  static constexpr auto gather_edges = gasworks::Edges::all;
  static constexpr bool weighted = true;
  static constexpr bool writes_edges = true;
  static constexpr bool removes = true;
  static constexpr bool cache_gather = true;
  static constexpr bool first_signal_suffices = false;
  static constexpr auto sync_only = "it has levels";

  std::uint64_t commonest_degree = 0;
  std::uint64_t supersteps = 0;

  void start(auto vertex) const {
    vertex.aggregate() += vertex.degree();
    if (vertex.id() == 0) throw std::runtime_error("no zero");
  }
  std::int64_t level(auto vertex) const { return vertex.delta().value > 1000 ? 0 : vertex.degree(); }
  bool settled(auto /*vertex*/) const { return false; }
  gasworks::Edges scatter_edges(auto /*vertex*/) const { return gasworks::Edges::all; }
  std::uint64_t gather(auto /*edge*/) const { return 1; }
  bool apply(auto vertex, const Gather& total) const {
    gasworks::Random random = vertex.random();
    vertex.data() = {total.value, vertex.message().values.size(), vertex.level(),
                     random.below(3) < 3 && random.uniform() < 1 && vertex.graph().vertices == 4 &&
                         vertex.in_degree() == vertex.out_degree() && vertex.superstep() < 4};
    vertex.remove();
    return true;
  }
  void scatter(auto edge) const {
    edge.data() += edge.weight();
    if (edge.other().degree() == edge.self().degree()) return edge.remove();
    edge.other().signal(edge.self().id());
    edge.other().post_delta(std::uint64_t{10});
  }
  void update(auto round) {
    supersteps = round.supersteps();
    if (supersteps != 0) return round.idle() ? round.stop() : void();
    commonest_degree = round.aggregate().most_common().key;
    round.signal_all();
  }
};

// Peels the edges in the order of their supports, which gives the truss numbers.
struct Peel {
  struct EdgeData {
    std::int64_t support = 0;
    std::int64_t truss = 0;
    std::uint64_t third_corners = 0;
    std::uint64_t owned = 0;
  };
  using EdgeMessage = gasworks::Sum<std::int64_t>;
  static constexpr auto triangles = gasworks::Triangles::all;
  static constexpr bool removes = true;
  static constexpr std::string_view sync_only = "it has levels";

  const gasworks::TriangleIndex* index = nullptr;

  EdgeData init_edge(auto /*edge*/) const { return {}; }
  void start_edge(auto edge) const { edge.signal(); }
  std::int64_t edge_level(auto edge) const { return edge.data().support - edge.message().value; }
  EdgeData gather_edge(auto edge) const {
    EdgeData found{.owned = edge.owned_triangles().size()};
    for (auto corner : edge.common_neighbours()) {
      found.support += corner.near().data().truss + corner.far().data().truss == 0 ? 1 : 0;
      found.third_corners += corner.id();
    }
    return found;
  }
  bool apply_edge(auto edge, const EdgeData& found) const {
    if (edge.superstep() == 0) {
      edge.data() = found;
      edge.signal();
      return false;
    }
    edge.data().truss = edge.level() + 2;
    edge.remove();
    return true;
  }
  void scatter_edge(auto edge) const {
    if (index != nullptr) return edge.broken_triangles(*index).signal(1);
    const auto corners = edge.broken_triangles();
    if (corners.empty()) return;
    for (std::size_t place = 0; place < corners.size(); ++place) {
      corners[place].near().signal(1);
      corners[place].far().signal(1);
    }
  }
  double edge_error(auto edge, const EdgeData& last) const { return edge.data().truss == last.truss ? 0 : 1; }
  void update(auto round) const {
    if (round.supersteps() == 0) round.signal_all_edges();
  }
};

struct Reach {
  using VertexData = bool;
  bool apply(auto vertex) const { return !std::exchange(vertex.data(), true); }
  void scatter(auto edge) const {
    if (edge.outgoing() && edge.random().uniform() < 1 + edge.superstep()) edge.other().signal();
  }
};

}  // namespace

TEST_CASE("vertex hooks") {
  auto graph = gasworks::graph_for<Leave>(gasworks::make_graph({{1, 2, 5}, {2, 3, 6}, {1, 3, 7}, {3, 4, 8}}));
  Leave program;
  const gasworks::RunStatistics statistics = gasworks::run(program, graph);
  CHECK((statistics.converged && statistics.supersteps == 3 && statistics.updates == 4));
  CHECK((program.commonest_degree == 2 && program.supersteps == 3));
  const Leave::VertexData hub = graph.find(3).value();
  CHECK((hub.neighbours == 33 && hub.told == 3 && hub.level == 3 && hub.sane));
  using Total = gasworks::Sum<double>;
  CHECK(graph.map_reduce_edges<Total>([](auto edge) { return edge.data(); }).value == 31);
  CHECK(graph.select([](auto vertex) { return vertex.removed(); }).size() == 4);
  graph.restore();
  CHECK(graph.map_reduce_edges<Total>([](auto edge) { return edge.removed() ? 1 : 0; }).value == 0);

  CHECK_THROWS_AS(gasworks::run(program, graph, {.engine = gasworks::Engine::async}), gasworks::UsageError);
  auto with_zero = gasworks::graph_for<Leave>(gasworks::make_graph({{0, 1}}));
  CHECK_THROWS_AS(gasworks::run(program, with_zero), gasworks::HookError);
}

TEST_CASE("edge hooks") {
  // A clique of four, and a triangle on one of its edges.
  const auto plain = gasworks::make_graph({{1, 2}, {1, 3}, {1, 4}, {2, 3}, {2, 4}, {3, 4}, {3, 5}, {4, 5}});
  const gasworks::TriangleIndex index(plain);
  for (const gasworks::TriangleIndex* chosen : {&index, static_cast<decltype(&index)>(nullptr)}) {
    gasworks::GraphFor<Peel> graph = gasworks::graph_for<Peel>(plain);
    gasworks::run(Peel{chosen}, graph);
    std::uint64_t owned = 0;
    for (const auto& [u, v, data] : graph.edges()) {
      CHECK(data.truss == (v == 5 ? 3 : 4));
      if (u == 3 && v == 4) CHECK(data.third_corners == 1 + 2 + 5);
      owned += data.owned;
    }
    CHECK(owned == 5);
  }
}

TEST_CASE("the options of a run") {
  const gasworks::MemoryReuse reuse;
  const gasworks::SimulationOptions prices{
      .workers = 2, .seconds_per_edge = 1e-9, .seconds_per_update = 1e-8};
  gasworks::Measurements measurements{.sample_error = true, .max_slices = 16};
  gasworks::RunStatistics statistics;
  std::uint64_t reached = 0;
  gasworks::simulate(prices, [&](const gasworks::Context& context) {
    auto graph = gasworks::graph_for<Reach>(
        gasworks::make_graph({{1, 2}, {2, 3}, {3, 4}}, {.directed = true}, context));
    const gasworks::RunOptions options{
        .engine = gasworks::Engine::stale,
        .scheduler = gasworks::Scheduler::sweep,
        .consistency = gasworks::Consistency::edge,
        .seed = 1,
        .max_supersteps = 10,
        .update_every_seconds = 1,
        .checkpoint = {.directory = "", .every_seconds = 1, .resume = false, .fingerprint = "reach"},
        .on_progress = [](const gasworks::Progress& /*progress*/) {},
        .on_notice = [](const std::string& /*notice*/) {},
        .staleness = 1,
        .measurements = &measurements,
        .injected =
            {.latency_seconds = 0, .bytes_per_second = 0, .jitter = 0, .stragglers = 0, .slowdown = 4},
        .check = {.schedule_seed = 1, .combiners = true, .serialisation = true, .oscillation = true},
        .partition = ""};
    const auto mine =
        gasworks::run(Reach{}, graph, graph.select([](auto v) { return v.id() == 2; }), options);
    reached = graph.select([](auto vertex) { return vertex.data(); }).size();
    if (context.rank() == 0) statistics += mine;
  });
  CHECK(reached == 3);
  CHECK((statistics.simulated && statistics.messages == 2 && statistics.bytes_sent > 0));
  CHECK(statistics.run_seconds + statistics.prepare_seconds > 0);
  std::uint64_t updates = 0;
  for (const gasworks::Slice& slice : measurements.slices) updates += slice.updates;
  CHECK(updates == 3);
  STATIC_REQUIRE(std::is_base_of_v<gasworks::Error, gasworks::ProgramFault>);
}

TEST_CASE("combiners") {
  gasworks::Max<int> most;
  CHECK((most += 3).value == 3);
  CHECK(std::isinf(gasworks::Min<double>().value));
  gasworks::Histogram<int, int> votes;
  CHECK(votes.empty());
  votes.add(7, 2);
  votes += 5;
  CHECK((votes.count(7) == 2 && votes.most_common().key == 7 && votes.size() == 2));
  CHECK(votes.sorted().front().key == 5);
  const std::vector<gasworks::VertexId> odd{1, 3, 5};
  CHECK(gasworks::count_common(odd, std::vector<gasworks::VertexId>{3, 4, 5}) == 2);
}

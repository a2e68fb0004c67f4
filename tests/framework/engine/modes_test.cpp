#include <nlohmann/json.hpp>

#include <gasworks/runtime/simulation/simulate.hpp>

#include "programs.hpp"
#include "support/catch.hpp"

namespace gasworks::test {
namespace {

/// Shortest paths from vertex 10, checked against Dijkstra's.
void check_distances(const Graph<>& structure, const RunOptions& options,
                     const std::map<VertexId, double>& right) {
  auto graph = graph_for<Distances>(structure);
  run(Distances{.source = 10}, graph, options);
  const auto wrong = graph.map_reduce_vertices<Sum<int>>(
      [&](auto vertex) { return vertex.data() == right.at(vertex.id()) ? 0 : 1; });
  if (wrong.value != 0) throw Error("wrong distances");
}

Measurements simulate_distances(const SimulationOptions& simulation, const EdgeList& edges,
                                RunOptions options, Measurements measurements = {.sample_error = true}) {
  const auto right = dijkstra(PlainGraph(edges, false), 10);
  options.measurements = &measurements;
  simulate(simulation, [&](const Context& context) {
    check_distances(make_graph(context.rank() == 0 ? edges : EdgeList{}, {}, context, Placement::hash),
                    options, right);
  });
  return measurements;
}

Measurements measure_distances(const Layout& layout, const EdgeList& edges, RunOptions options,
                               int runs = 1) {
  const auto right = dijkstra(PlainGraph(edges, false), 10);
  Measurements measurements{.sample_error = true};
  options.measurements = &measurements;
  on_layout(layout, edges, false, [&](const Graph<>& structure) {
    for (int count = 0; count < runs; ++count) check_distances(structure, options, right);
    return 0;
  });
  return measurements;
}

double busy_seconds(const PhaseSeconds& seconds) { return seconds.gather + seconds.apply + seconds.scatter; }

void check_books(const Measurements& measurements, std::size_t vertices) {
  std::vector<RunStatistics> sums(measurements.runs.size());
  for (const Slice& slice : measurements.slices) {
    sums.at(slice.run) += {.updates = slice.updates, .messages = slice.messages, .bytes_sent = slice.bytes};
    const PhaseSeconds& seconds = slice.seconds;
    REQUIRE(slice.unchanged <= slice.updates);
    REQUIRE(slice.start >= measurements.runs[slice.run].start);
    REQUIRE(slice.end <= measurements.runs[slice.run].end);
    REQUIRE(busy_seconds(seconds) + seconds.communication + seconds.barrier + seconds.locks +
                seconds.scheduling ==
            Approx(slice.end - slice.start).margin(measurements.simulated ? 1e-12 : 1e-3).epsilon(0.01));
  }
  for (std::size_t run = 0; run < sums.size(); ++run) {
    CHECK(sums[run].updates == measurements.runs[run].statistics.updates);
    CHECK(sums[run].messages == measurements.runs[run].statistics.messages);
    CHECK(sums[run].bytes_sent == measurements.runs[run].statistics.bytes_sent);
  }
  CHECK(measurements.errors.front().error == static_cast<double>(vertices));
  CHECK(measurements.errors.back().error == 0);
  CHECK(std::ranges::is_sorted(measurements.errors, {}, &ErrorSample::seconds));
}

EdgeList connected_edges() { return random_edges(11, 300, 1200) + path_edges(2200); }

TEST_CASE("a seed replays a simulated run exactly, and another seed does not") {
  const EdgeList edges = connected_edges();
  for (const RunOptions& options : engines) {
    CAPTURE(text_of(options));
    SimulationOptions simulation{.workers = 5};
    const Measurements measurements = simulate_distances(simulation, edges, options);
    check_books(measurements, 2200);
    const std::string trace = chrome_trace(measurements);
    CHECK((trace == chrome_trace(simulate_distances(simulation, edges, options))));
    simulation.conditions.seed = 1;
    CHECK((trace != chrome_trace(simulate_distances(simulation, edges, options))));
    CHECK(measurements.runs.at(0).statistics.simulated);
    CHECK(trace.find("worker 4 (simulated time)") != std::string::npos);
  }
}

TEST_CASE("hundreds of simulated workers find the right answer") {
  const Engine engine = GENERATE(Engine::sync, Engine::stale);
  const Measurements measurements = simulate_distances({.workers = engine == Engine::sync ? 260U : 100U},
                                                       random_edges(12, 200, 2000), {.engine = engine});
  CHECK(measurements.slices.back().worker + 1 == measurements.workers);
}

TEST_CASE("measurements span the runs of a job, add up to its statistics, and make a trace") {
  for (const RunOptions& options : engines) {
    CAPTURE(text_of(options));
    const Measurements measurements = measure_distances({2, 2}, connected_edges(), options, 2);
    REQUIRE(measurements.runs.size() == 2);
    CHECK(measurements.runs[1].program == "test::Distances");
    CHECK(measurements.runs[1].start == measurements.runs[0].end);
    check_books(measurements, 2200);
    std::uint64_t updates = 0;
    const auto trace = nlohmann::json::parse(chrome_trace(measurements));
    for (const auto& event : trace["traceEvents"]) updates += event["args"].value("updates", 0U);
    CHECK(updates == measurements.errors.back().updates);
  }
}

TEST_CASE("the counts of a path are exact, also when slices are merged") {
  // The search goes both ways from vertex 10. Each vertex also hears back from the one beyond it.
  for (const Engine engine : {Engine::sync, Engine::async}) {
    const Measurements measurements =
        simulate_distances({}, path_edges(100), {.engine = engine}, {.max_slices = 8});
    Slice sum;
    for (const Slice& slice : measurements.slices) {
      sum.updates += slice.updates;
      sum.unchanged += slice.unchanged;
      sum.edges += slice.edges;
    }
    CHECK(measurements.slices.size() <= 8);
    CHECK(sum.updates - sum.unchanged == 100);
    CHECK(sum.unchanged > 80);
    CHECK(sum.edges == 198);
  }
}

/// Every vertex runs 30 times, whatever the others do.
struct Tireless {
  using VertexData = int;
  void apply(auto vertex) const {
    if (++vertex.data() < 30) vertex.signal();
  }
  double error(auto vertex, int last) const { return last - vertex.data(); }
};

Measurements run_with_straggler(RunOptions options) {
  Measurements measurements{.sample_error = true};
  options.measurements = &measurements;
  simulate({.workers = 3, .conditions = {.latency_seconds = 1e-6, .stragglers = 1, .slowdown = 20}},
           [&](const Context& context) {
             auto graph = graph_for<Tireless>(make_graph(context.rank() == 0 ? path_edges(3000) : EdgeList{},
                                                         {}, context, Placement::hash));
             run(Tireless{}, graph, options);
           });
  return measurements;
}

/// The most by which a worker's sweep was ahead of those that the straggler had ended.
std::uint64_t largest_lead(const Measurements& measurements) {
  std::uint64_t largest = 0;
  for (const Slice& slice : measurements.slices) {
    std::uint64_t slowest = 0;
    for (const Slice& other : measurements.slices) {
      // A worker's last slice also holds the wait for the end.
      if (other.worker == 2 && other.end <= slice.end) slowest = other.first_round + other.rounds;
    }
    if (slice.updates != 0 && slice.first_round > slowest)
      largest = std::max(largest, slice.first_round - slowest);
  }
  return largest;
}

TEST_CASE("a stale worker leads the slowest by the staleness, and no more") {
  for (const unsigned staleness : {0U, 1U, 5U})
    CHECK(largest_lead(run_with_straggler({.engine = Engine::stale, .staleness = staleness})) == staleness);
  const Measurements free = run_with_straggler({.engine = Engine::async});
  CHECK(largest_lead(free) > 20);
  CHECK(free.runs.at(0).own_error);
  CHECK(free.errors.front().error == 30 * 3000);
}

/// Passes on every change, however small the batch in which it came.
struct Diffusion {
  using VertexData = double;
  using Message = Sum<double>;
  void start(auto vertex) const { vertex.signal(1.0); }
  bool apply(auto vertex) const { return (vertex.data() = vertex.message().value) > 1e-4; }
  void scatter(auto edge) const { edge.other().signal(0.8 * edge.self().data() / edge.self().degree()); }
};

TEST_CASE("the others do not flood a straggler") {
  const EdgeList edges = random_edges(5, 1500, 6000);
  const auto seconds = [&](Engine engine) {
    double result = 0;
    simulate({.workers = 8, .conditions = {.stragglers = 1}}, [&](const Context& context) {
      auto graph = graph_for<Diffusion>(make_graph(context.rank() == 0 ? edges : EdgeList(), {}, context));
      result = run(Diffusion{}, graph, {.engine = engine}).run_seconds;
    });
    return result;
  };
  CHECK(seconds(Engine::async) < 5 * seconds(Engine::sync));
}

TEST_CASE("in supersteps the others wait for a straggler") {
  std::array<double, 3> waiting{};
  const Measurements measurements = run_with_straggler({});
  for (const Slice& slice : measurements.slices) waiting.at(slice.worker) += slice.seconds.barrier;
  CHECK(waiting[0] > 0.8 * measurements.runs.at(0).end);
  CHECK(waiting[2] < 0.2 * measurements.runs.at(0).end);
}

TEST_CASE("an adaptive run leaves supersteps when barriers are dear") {
  const SimulationOptions slow{.workers = 4, .conditions = {.latency_seconds = 0.001}};
  const Measurements adaptive = simulate_distances(slow, path_edges(400), {.engine = Engine::adaptive});
  CHECK(adaptive.slices.front().mode == Engine::sync);
  CHECK(adaptive.runs.at(0).end < 0.6 * simulate_distances(slow, path_edges(400), {}).runs.at(0).end);
}

TEST_CASE("delay that is injected into a real run holds every superstep back") {
  const RunOptions options{.injected = {.latency_seconds = 0.002, .jitter = 0.5, .stragglers = 1}};
  const RunStatistics statistics = measure_distances({2, 1}, path_edges(14), options).runs.at(0).statistics;
  CHECK(statistics.run_seconds >= 0.002 * static_cast<double>(statistics.supersteps));
  CHECK_THROWS_AS(simulate_distances({.workers = 2}, path_edges(14), options), UsageError);
}

}  // namespace
}  // namespace gasworks::test

#include <thread>

#include "programs.hpp"
#include "support/catch.hpp"

namespace gasworks::test {
namespace {

/// Outside the engine, marks each vertex from its first gather to its last scatter, on whatever worker.
struct Watch {
  explicit Watch(const PlainGraph& plain) : graph(plain) {}

  void step(VertexId vertex) {
    const std::lock_guard lock(mutex);
    const std::size_t steps_in_a_run = 2 * graph.out.at(vertex).size() + 1;
    for (const auto& [other, weight] : graph.out.at(vertex)) overlaps += steps[other] != 0 ? 1 : 0;
    steps[vertex] = (steps[vertex] + 1) % steps_in_a_run;
  }

  const PlainGraph& graph;
  std::mutex mutex;
  std::map<VertexId, std::size_t> steps;
  std::size_t overlaps = 0;
};

/// Runs for ever, unless `update` stops it or a limit does. Its data is torn if a reader meets a writer.
struct Restless {
  using VertexData = std::array<std::uint64_t, 4>;
  using Gather = Sum<int>;

  Gather gather(auto edge) const {
    watch->step(edge.self().id());
    if (edge.other().data()[0] != edge.other().data()[3]) throw std::logic_error("torn data");
    return 1;
  }
  void apply(auto vertex, Gather count) const {
    watch->step(vertex.id());
    if (count.value != static_cast<int>(vertex.degree()))
      throw std::logic_error("gathered count is not the degree");
    ++vertex.data()[0];
    if (vertex.id() % 8 == 0) std::this_thread::yield();
    ++vertex.data()[3];
    vertex.signal();
  }
  void scatter(auto edge) const { watch->step(edge.self().id()); }
  void update(auto round) const {
    if (round.supersteps() == stop_at) round.stop();
  }

  Watch* watch;
  std::uint64_t stop_at = ~std::uint64_t{0};
};

auto run_restless(const Layout& layout, const RunOptions& options,
                  std::uint64_t stop_at = ~std::uint64_t{0}) {
  const EdgeList edges = random_edges(7, 60, 200);
  const PlainGraph plain(edges, false);
  Watch watch(plain);
  const auto [data, statistics] = on_layout(layout, edges, false, [&](const Graph<>& structure) {
    auto graph = graph_for<Restless>(structure);
    const RunStatistics figures = run(Restless{&watch, stop_at}, graph, options);
    return std::pair(by_id(graph), figures);
  });
  std::set<std::uint64_t> run_counts;
  for (const auto& entry : data) run_counts.insert(entry.second[0]);
  return std::tuple(watch.overlaps, run_counts, statistics.converged);
}

TEST_CASE("under edge consistency neighbours never overlap, and none starves") {
  for (const Layout& layout :
       {Layout{1, 2}, Layout{1, 8}, Layout{2, 2}, Layout{4, 1}, Layout{4, 2, Placement::greedy}}) {
    for (const Scheduler scheduler : {Scheduler::fifo, Scheduler::sweep, Scheduler::priority}) {
      CAPTURE(layout.text(), scheduler);
      const auto [overlaps, run_counts, converged] = run_restless(layout, {.engine = Engine::async,
                                                                           .scheduler = scheduler,
                                                                           .consistency = Consistency::edge,
                                                                           .max_supersteps = 8});
      CHECK(overlaps == 0);
      CHECK(run_counts == std::set<std::uint64_t>{8});
      CHECK_FALSE(converged);
    }
  }
}

TEST_CASE("under vertex consistency the same watch does see overlaps, but no torn data") {
  CHECK(std::get<0>(run_restless({4, 2}, {.engine = Engine::async, .max_supersteps = 20})) > 0);
}

TEST_CASE("update is called while an asynchronous run is busy, and can stop it") {
  for (const Layout& layout : {Layout{1, 2}, Layout{3, 1}}) {
    const auto [overlaps, run_counts, converged] = run_restless(
        layout, {.engine = Engine::async, .consistency = Consistency::edge, .update_every_seconds = 0.001},
        3);
    CHECK(converged);
    CHECK(*run_counts.rbegin() > 0);
  }
}

}  // namespace
}  // namespace gasworks::test

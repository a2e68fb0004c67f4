// A user's commands, written against release 0.1.0. Do not change them: tests/stored keeps their checkpoints.
// The programs stand in three kinds of scope, since a checkpoint of that release names its program's type.
#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include <gasworks/command/blocks.hpp>
#include <gasworks/command/command.hpp>
#include <gasworks/gasworks.hpp>

// Cheapest paths. Each kind of state shows in the rows, so a checkpoint that lost one gives other rows.
struct Tolls {
  struct VertexData {
    double cost = INFINITY;
    std::string mark;  // tells the run that began the job from one that resumed it
    void serialize(auto& archive) { archive(cost, mark); }
  };
  using EdgeData = double;
  using Message = gasworks::Min<double>;
  using Aggregate = gasworks::Sum<std::uint64_t>;

  gasworks::VertexId source = 0;
  double toll = 0;
  std::uint64_t reached = 0;
  int mark = 0;

  void options(gasworks::Options& options) {
    options.vertex("source", source, "where the paths start");
    options.add("toll", toll, "what an edge costs beyond its weight").at_least(0).below(100);
    options.add("mark", mark, "a number for each row").incidental();
  }

  VertexData init(auto /*vertex*/) const { return {.mark = std::to_string(mark)}; }
  double init_edge(auto edge) const { return edge.weight() + toll; }
  void start(auto vertex) const {
    if (vertex.id() == source) vertex.signal(0.0);
  }
  bool apply(auto vertex) const {
    if (vertex.message().value >= vertex.data().cost) return false;
    if (std::isinf(vertex.data().cost)) vertex.aggregate() += 1;
    vertex.data().cost = vertex.message().value;
    return true;
  }
  void scatter(auto edge) const { edge.other().signal(edge.self().data().cost + edge.data()); }
  void update(auto round) { reached += round.aggregate().value; }

  void vertex_columns(auto& rows) const {
    rows.column("cost", [](auto vertex) { return vertex.data().cost; });
    rows.column("mark", [](auto vertex) { return vertex.data().mark; });
    rows.column("reached", [&](auto /*vertex*/) { return reached; });
  }
  void report(const auto& /*graph*/, gasworks::Job& job) const {
    job.say("reached", gasworks::counted(reached, "vertex", "vertices"));
    job.result("reached", reached);
  }
};

namespace user {

// The smallest id in each component. It fits every engine, and runs inside blocks too.
template <class Label>
struct Lowest {
  using VertexData = Label;
  using Gather = gasworks::Min<Label>;
  static constexpr auto scatter_edges = gasworks::Edges::all;

  gasworks::Edges gather_edges(auto /*vertex*/) const { return gasworks::Edges::all; }
  Label init(auto vertex) const { return vertex.id(); }
  Gather gather(auto edge) const { return edge.other().data(); }
  bool apply(auto vertex, const Gather& least) const {
    return least.value < std::exchange(vertex.data(), std::min(vertex.data(), least.value));
  }
  void scatter(auto edge) const { edge.other().signal(); }
  double priority(auto vertex) const { return 1.0 / (1.0 + vertex.data()); }
  double error(auto vertex, const Label& last) const { return vertex.data() == last ? 0 : 1; }
};

}  // namespace user

namespace {

// Hops from vertex 1, and the smallest id in each component of the block graph, which is its first block's.
struct Hops {
  struct VertexData {
    std::uint32_t hops = UINT32_MAX;
    std::uint32_t first_block = 0;
  };
  using BlockData = gasworks::Min<std::uint32_t>;
  using Message = gasworks::Min<std::uint32_t>;
  using BlockMessage = gasworks::Min<std::uint32_t>;
  using Aggregate = gasworks::Sum<std::uint64_t>;

  std::uint64_t counted = 0;

  void compute(auto block) const {
    if (block.superstep() == 0) block.aggregate() += block.size();
    const std::uint32_t first = std::min<std::uint32_t>(block.id(), block.message().value);
    if (first < block.data().value) {
      block.data() += first;
      for (const auto neighbour : block.neighbours()) block.signal_block(neighbour, first);
    }

    std::vector<std::uint32_t> pending;
    const auto offer = [&](auto vertex, std::uint32_t hops) {
      if (hops >= vertex.data().hops) return;
      vertex.data().hops = hops;
      pending.push_back(vertex.index());
    };
    if (block.superstep() == 0 && block.id() == 0) block.signal_vertex(1, 0U);
    for (auto vertex : block.signalled()) offer(vertex, vertex.message().value);
    while (!pending.empty()) {
      const auto vertex = block.vertex(pending.back());
      pending.pop_back();
      const std::uint32_t next = vertex.data().hops + 1;
      for (auto edge : vertex.inner_edges(gasworks::Edges::all)) offer(edge.other(), next);
      for (auto edge : vertex.cut_edges(gasworks::Edges::all)) edge.other().signal(next);
    }
    block.vote_to_halt();
  }
  void update(auto round) { counted += round.aggregate().value; }
  void finish(auto block) const {
    for (auto vertex : block.vertices()) vertex.data().first_block = block.data().value;
  }
};

struct HopsCommand {
  void check(const gasworks::RunOptions& options) const {
    if (options.engine != gasworks::Engine::block) throw gasworks::UsageError("hops needs blocks");
  }
  void run(gasworks::Job& job) const {
    Hops program;
    auto graph = gasworks::graph_for<Hops>(job.graph());
    job.add(gasworks::run(program, graph, gasworks::blocks_for(job), job.run_options()));
    job.rows([&] {
      return gasworks::vertex_rows(graph)
          .column(
              "hops", [](auto vertex) { return vertex.data().hops; },
              gasworks::Table::Style::largest_is_infinite)
          .column("first_block", [](auto vertex) { return vertex.data().first_block; })
          .column("counted", [&](auto /*vertex*/) { return program.counted; })
          .table();
    });
  }
};

// Every kind of option, and what a body may ask of its job.
struct Hubs {
  unsigned least = 10;
  std::optional<double> share;
  bool loud = false;
  int form = 0;
  std::vector<std::string> notes;

  void options(gasworks::Options& options) {
    options.add("least", least, "the smallest degree").required().at_least(1).at_most(50).value_name("D");
    options.add("share", share, "a figure to repeat").above(0).excludes("loud");
    options.add("loud", loud, "warn");
    options.choice("form", form, {{"rows", 0}, {"list", 1}}, "how to report");
    options.argument("NOTE", notes, "lines for the summary");
  }
  void run(gasworks::Job& job) const {
    const auto is_hub = [&](auto vertex) { return vertex.degree() >= least; };
    const std::uint64_t hubs = job.graph().select(is_hub).size();
    job.say("hubs", gasworks::with_commas(hubs * 1000));
    job.say(gasworks::joined(notes, " and "));
    job.say_table({{"share", gasworks::with_decimals(share.value_or(0), 2)}});
    if (loud) job.warn("that was loud");
    job.result("input", job.input());
    job.result("form", form);
    job.result("workers", job.context().workers());
    job.result("skipped", job.read_options().skip_lines);
    job.add_load_seconds(1000);
    job.tolerance(0);
    job.quality("hubs", gasworks::Better::higher, [&] { return static_cast<double>(hubs); });
    job.rows([&] {
      return gasworks::vertex_rows(job.graph(), is_hub)
          .column("degree", [](auto vertex) { return vertex.degree(); })
          .table();
    });
  }
};

struct Sets {
  void run(gasworks::Job& job) const {
    job.sets([] { return std::vector<std::vector<gasworks::VertexId>>{{1, 2}, {2, 3}}; });
  }
};

struct Note {
  void run(gasworks::Job& job) const {
    job.write([&](const std::string& path) { job.result("path", path); });
  }
};

}  // namespace

int main(int argc, char** argv) {
  using gasworks::Command;
  using gasworks::Output;
  const auto weights = gasworks::ReadOptions::Weights::non_negative;
  return gasworks::run_command_line(
      {.commands = {gasworks::command_for(Tolls{}, {.name = "tolls", .summary = "Paths", .weights = weights}),
                    gasworks::command_for(user::Lowest<gasworks::VertexId>{}, {.name = "lowest"}),
                    Command({.name = "hops",
                             .runs_programs = true,
                             .defaults = {.engine = gasworks::Engine::block},
                             .runs_blocks = true},
                            HopsCommand{}),
                    Command({.name = "hubs", .details = "Of high degree.", .undirected = true}, Hubs{}),
                    Command({.name = "some sets", .output = Output::vertex_sets, .default_output = "-"},
                            Sets{}),
                    Command({.name = "some note",
                             .input = gasworks::Input::none,
                             .output = Output::file,
                             .needs_output = true},
                            Note{})}},
      argc, argv);
}

#include "programs.hpp"
#include "support/catch.hpp"

namespace gasworks::test {
namespace {

using Kind = ProgramFault::Kind;
constexpr CheckOptions all_checks{.combiners = true, .serialisation = true, .oscillation = true};

enum class Flaw : std::uint8_t { none, last_wins, averages, loses_member, flips, flips_until_round };
Flaw flaw =
    Flaw::none;  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables): combiners take no arguments

/// One program with a switch for each flaw, as each further program is slow to compile.
struct Flawed {
  struct VertexData {
    template <class Archive>
    void serialize(Archive& archive) {
      archive(name, sums, side);
      if (flaw != Flaw::loses_member) archive(runs);
    }
    std::string name;
    std::vector<double> sums;
    bool side = false;
    std::int64_t runs = 0;
  };
  struct Gather {
    Gather& operator+=(const Gather& other) {
      if (flaw == Flaw::last_wins) return *this = other;
      any = any || other.any;
      sum = (sum + other.sum) / (flaw == Flaw::averages ? 2 : 1);
      return *this;
    }
    bool any = false;
    double sum = 0;
  };
  static constexpr auto sync_only = "it is quicker to compile";

  Gather gather(auto edge) const {
    const auto id = static_cast<double>(edge.other().id());
    return {true, (edge.other().id() % 2 == 0 ? 1 : -1) / (id + 0.1)};
  }
  void apply(auto vertex, const Gather& total) const {
    VertexData& data = vertex.data();
    if (flaw == Flaw::flips || flaw == Flaw::flips_until_round) {
      data.side = !data.side;
      if (flaw == Flaw::flips || vertex.superstep() < 9) vertex.signal();
      return;
    }
    data.name += "ten more, ";
    data.sums.push_back(total.sum);
    if (++data.runs < 4) vertex.signal();
  }
};

std::optional<Kind> fault_of(Flaw planted, unsigned workers) {
  flaw = planted;
  try {
    on_layout({workers, 1}, random_edges(13, 100, 400), false, [](const Graph<>& structure) {
      auto graph = graph_for<Flawed>(structure);
      return run(Flawed{}, graph, {.max_supersteps = 50, .check = all_checks});
    });
  } catch (const ProgramFault& fault) {
    CHECK_THAT(fault.what(), mentions("at vertex"));
    return fault.kind();
  }
  return std::nullopt;
}

TEST_CASE("the checks catch a planted fault of each kind, and pass rounding and counted rounds") {
  const unsigned workers = GENERATE(1U, 3U);
  CHECK(fault_of(Flaw::none, workers) == std::nullopt);
  CHECK(fault_of(Flaw::flips_until_round, workers) == std::nullopt);
  CHECK(fault_of(Flaw::last_wins, workers) == Kind::not_commutative);
  CHECK(fault_of(Flaw::averages, workers) == Kind::not_associative);
  CHECK(fault_of(Flaw::loses_member, workers) == Kind::serialisation);
  CHECK(fault_of(Flaw::flips, workers) == Kind::oscillation);
}

TEST_CASE("a sound program passes the checks under every engine, and a seed changes its schedule") {
  const EdgeList edges = random_edges(14, 300, 1500);
  const auto right = dijkstra(PlainGraph(edges, false), 10);
  const Graph<> structure = make_graph(edges, {}, Context(1));
  for (RunOptions options : engines) {
    CAPTURE(text_of(options));
    std::vector<std::uint64_t> updates;
    for (const unsigned seed : {1U, 1U, 2U, 3U, 4U}) {
      options.check = all_checks;
      options.check.schedule_seed = seed;
      auto graph = graph_for<Distances>(structure);
      updates.push_back(run(Distances{.source = 10}, graph, options).updates);
      CHECK((by_id(graph) == right));
    }
    if (options.engine == Engine::adaptive) continue;  // it goes by the real clock
    CHECK(updates[0] == updates[1]);
    CHECK((std::set(updates.begin(), updates.end()).size() > 1) == (options.engine != Engine::sync));
  }
}

}  // namespace
}  // namespace gasworks::test

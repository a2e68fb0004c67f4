#include <optional>

#include <gasworks/algorithms/centrality/betweenness.hpp>
#include <gasworks/algorithms/cli/bundled.hpp>

namespace gasworks::cli {
namespace {

struct BetweennessCommand {
  void options(Options& options) {
    options.add("weighted", weighted, "a path's length is the sum of its weights, which must be above 0");
    options.add("samples", samples, "estimate from the paths of this many random sources").at_least(1);
  }

  void run(Job& job) const {
    const BetweennessResult result =
        betweenness(job.graph(), {.weighted = weighted, .samples = samples.value_or(0)}, job.run_options());
    job.add(result.statistics);
    job.rows([&] { return vertex_rows(result.graph).column("value").table(); });
    const double highest = std::max(
        result.graph.map_reduce_vertices<Max<double>>([](auto vertex) { return vertex.data(); }).value, 0.0);
    const bool exact = result.sources == job.graph().info().vertices;
    job.result("sources", result.sources);
    job.result("highest_betweenness", highest);
    job.say("sources", exact ? "all" : with_commas(result.sources) + ", so the values are estimates");
    job.say("highest", with_decimals(highest, 2));
  }

  bool weighted = false;
  std::optional<std::uint64_t> samples;
};

const Bundled betweenness_command(
    {.name = "betweenness",
     .summary = "Count the shortest paths through each vertex",
     .details = "A pair with several shortest paths gives each an equal share. Values are not normalised.\n"
                "Rows are `vertex value`.",
     .weights = ReadOptions::Weights::if_present},
    BetweennessCommand{});

}  // namespace
}  // namespace gasworks::cli

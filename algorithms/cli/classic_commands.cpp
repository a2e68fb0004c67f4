#include <optional>
#include <sstream>

#include <gasworks/algorithms/block/partition.hpp>
#include <gasworks/algorithms/block/programs.hpp>
#include <gasworks/algorithms/classic/classic.hpp>
#include <gasworks/algorithms/cli/bundled.hpp>
#include <gasworks/command.hpp>

namespace gasworks::cli {
namespace {

/// Reports the run, and each vertex's data as the one column.
template <class Result>
void report(Job& job, const Result& result, const char* column, Table::Style style = Table::Style::plain) {
  job.add(result.statistics);
  job.rows([&] { return vertex_rows(result.graph).column(column, style).table(); });
}

void report_count(Job& job, const char* key, const char* label, std::uint64_t count) {
  job.result(key, count);
  job.say(label, with_commas(count));
}

std::string rounded(double number) { return (std::ostringstream() << number).str(); }

bool in_blocks(const Job& job) { return job.run_options().engine == Engine::block; }
Blocks blocks_of(Job& job) { return blocks_for(job, partition_by_diameter); }

struct PageRankCommand {
  /// The highest rank, on a tie that of the smallest id.
  struct Highest {
    Highest& operator+=(const Highest& other) {
      return *this = std::pair(other.rank, id) > std::pair(rank, other.id) ? other : *this;
    }
    double rank = -1;
    VertexId id = 0;
  };

  void options(Options& options) {
    options.add("iterations", settings.iterations, "run exactly so many rounds").excludes("tolerance");
    options.add("tolerance", settings.tolerance, "run until no rank's relative error exceeds this")
        .value_name("T")
        .above(0);
    options.add("damping", settings.damping, "the chance of following an edge")
        .value_name("D")
        .at_least(0)
        .below(1);
  }
  void check(const RunOptions& run) const {
    if (settings.iterations && run.engine != Engine::sync && run.engine != Engine::block) {
      throw UsageError(
          "--iterations needs --engine sync or block, as it counts rounds; --tolerance works under every "
          "engine");
    }
  }
  void run(Job& job) const {
    const PageRankResult result = in_blocks(job)
                                      ? pagerank(job.graph(), blocks_of(job), settings, job.run_options())
                                      : pagerank(job.graph(), settings, job.run_options());
    report(job, result, "rank");
    // Two answers may err in opposite directions.
    if (!settings.iterations)
      job.tolerance(std::max(2 * settings.tolerance / (1 - std::min(settings.tolerance, 0.5)), 1e-9));
    const auto highest = result.graph.map_reduce_vertices<Highest>(
        [](auto vertex) { return Highest{vertex.data(), vertex.id()}; });
    if (highest.rank < 0) return;
    job.result("highest_rank", highest.rank);
    job.say("highest rank",
            rounded(highest.rank) + ", at vertex " + vertex_text(job.graph().names(), highest.id));
  }

  PageRankOptions settings;
};

template <class Distance>
void report_distances(Job& job, const DistanceResult<Distance>& result) {
  constexpr bool whole = std::is_integral_v<Distance>;
  report(job, result, "distance", whole ? Table::Style::largest_is_infinite : Table::Style::plain);
  job.result("reached", result.reached);
  job.result("farthest", result.farthest);
  job.say("reached", counted(result.reached, "vertex", "vertices"));
  job.say("farthest",
          whole ? with_commas(static_cast<std::uint64_t>(result.farthest)) : rounded(result.farthest));
}

struct BfsCommand {
  void options(Options& options) { options.vertex("source", source, "where the paths start"); }
  void run(Job& job) const {
    report_distances(job, in_blocks(job) ? bfs(job.graph(), blocks_of(job), source, job.run_options())
                                         : bfs(job.graph(), source, job.run_options()));
  }

  VertexId source = 0;
};

struct SsspCommand {
  void options(Options& options) {
    options.vertex("source", source, "where the paths start");
    options.add("delta", settings.delta, "the width of a bucket of distances; 0 derives it from the graph")
        .at_least(0);
  }
  void run(Job& job) const {
    report_distances(job, in_blocks(job) ? sssp(job.graph(), blocks_of(job), source, job.run_options())
                                         : sssp(job.graph(), source, settings, job.run_options()));
  }

  VertexId source = 0;
  SsspOptions settings;
};

struct ComponentsCommand {
  void run(Job& job) const {
    const ComponentsResult result = in_blocks(job)
                                        ? components(job.graph(), blocks_of(job), job.run_options())
                                        : components(job.graph(), job.run_options());
    report(job, result, "component", Table::Style::vertex);
    report_count(job, "components", "components", result.components);
  }
};

struct CdlpCommand {
  void options(Options& options) {
    options.add("iterations", settings.iterations, "give the labels after so many rounds");
  }
  void check(const RunOptions& run) const {
    if (run.engine != Engine::sync)
      throw UsageError("cdlp needs --engine sync, as its labels are defined round by round");
  }
  void run(Job& job) const {
    const CdlpResult result = cdlp(job.graph(), settings, job.run_options());
    report(job, result, "label", Table::Style::vertex);
    const auto explain = [&](const char* ending, const std::string& why) {
      job.result("ending", ending);
      job.say("ended", "after " + counted(result.rounds, "round") + ": " + why);
    };
    job.result("rounds", result.rounds);
    if (result.ending == CdlpEnding::stable) return explain("stable", "the labels are stable");
    if (result.ending == CdlpEnding::changing)
      return explain("changing", "that is the limit, and labels were still changing");
    explain("alternating",
            "labels oscillate between two states and never settle; the rows are those of round " +
                with_commas(settings.iterations));
  }

  CdlpOptions settings;
};

struct TrianglesCommand {
  void run(Job& job) const {
    const TrianglesResult result = triangles(job.graph(), job.run_options());
    report(job, result, "triangles");
    report_count(job, "triangles", "triangles", result.triangles);
  }
};

struct LccCommand {
  void run(Job& job) const {
    const LccResult result = lcc(job.graph(), job.run_options());
    report(job, result, "lcc");
    job.result("mean_lcc", result.mean);
    job.say("mean coefficient", rounded(result.mean));
  }
};

struct CoreCommand {
  void run(Job& job) const {
    const CoreResult result = core(job.graph(), job.run_options());
    report(job, result, "core");
    report_count(job, "largest_core", "largest core", result.largest_core);
  }
};

struct ColorCommand {
  void run(Job& job) const {
    const ColorResult result = color(job.graph(), job.run_options());
    report(job, result, "color");
    report_count(job, "colors", "colors", result.colors);
    job.quality("colors", Better::lower, [&] { return static_cast<double>(result.colors); });
    job.result("clashes", result.clashes);
    job.say("clashes", result.clashes == 0 ? "none"
                                           : with_commas(result.clashes) +
                                                 " to repair; --engine async --consistency edge has none");
  }
};

const Bundled pagerank_command(
    {.name = "pagerank",
     .summary = "Rank the vertices by PageRank",
     .details =
         "Ranks add up to 1; that of a vertex without out-edges is spread over all. Rows are `vertex rank`.",
     .runs_blocks = true},
    PageRankCommand{});

const Bundled bfs_command({.name = "bfs",
                           .summary = "Count the fewest edges from a source to each vertex",
                           .details = "Rows are `vertex distance`, with `inf` where there is no path.",
                           .runs_blocks = true},
                          BfsCommand{});

const Bundled sssp_command({.name = "sssp",
                            .summary = "Find the shortest weighted paths from a source",
                            .details = "Weights must not be negative; without any, each edge weighs 1.\n"
                                       "Rows are `vertex distance`, with `inf` where there is no path.",
                            .weights = ReadOptions::Weights::non_negative,
                            .defaults = {.scheduler = Scheduler::priority},
                            .runs_blocks = true},
                           SsspCommand{});

const Bundled components_command(
    {.name = "components",
     .summary = "Find the connected components",
     .details = "Directions are ignored. Rows are `vertex component`, named by its smallest id.",
     .defaults = {.scheduler = Scheduler::priority},
     .runs_blocks = true},
    ComponentsCommand{});

const Bundled cdlp_command(
    {.name = "cdlp",
     .summary = "Detect communities by synchronous label propagation",
     .details = "In each round a vertex takes its neighbours' commonest label, on a tie the smallest.\n"
                "Rows are `vertex label`."},
    CdlpCommand{});

const Bundled triangles_command({.name = "triangles",
                                 .summary = "Count the triangles at each vertex, and in all",
                                 .details = "Rows are `vertex triangles`.",
                                 .undirected = true},
                                TrianglesCommand{});

const Bundled lcc_command({.name = "lcc",
                           .summary = "Find each vertex's local clustering coefficient",
                           .details = "That is the arcs among its d neighbours, in or out, over d(d - 1). An "
                                      "undirected edge is two arcs.\n"
                                      "Rows are `vertex lcc`."},
                          LccCommand{});

const Bundled core_command(
    {.name = "core",
     .summary = "Find each vertex's core number",
     .details = "That is the largest k such that it lies in a subgraph whose degrees are all at least k.\n"
                "Rows are `vertex core`.",
     .undirected = true},
    CoreCommand{});

const Bundled color_command({.name = "color",
                             .summary = "Give neighbours different colors, greedily",
                             .details = "Colors count from 0. Rows are `vertex color`.",
                             .undirected = true},
                            ColorCommand{});

}  // namespace
}  // namespace gasworks::cli

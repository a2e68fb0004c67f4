#include <optional>
#include <string>

#include <gasworks/algorithms/block/partition.hpp>
#include <gasworks/algorithms/cli/bundled.hpp>

namespace gasworks::cli {
namespace {

class Partition {
 public:
  void options(Options& options) {
    using enum PartitionMethod;
    options.add("parts", parts_, "how many parts to make").value_name("P").at_least(1).excludes("partition");
    options
        .choice("method", settings_.method,
                {{"diameter", diameter}, {"voronoi", voronoi}, {"metis", metis}, {"hash", hash}},
                "how they are made")
        .excludes("partition");
    options.add("imbalance", settings_.imbalance, "by what share a part may exceed the mean size")
        .at_least(0);
    options
        .choice("cohesion", settings_.cohesion, {{"value", Cohesion::value}, {"degree", Cohesion::degree}},
                "what holds two blocks together: the edges between them, or the vertices at those")
        .excludes("partition");
    options.add("levels", settings_.levels, "in how many steps blocks are merged")
        .value_name("L")
        .at_least(1)
        .at_most(1000)
        .excludes("partition");
    options.add("paper", settings_.paper, "the published method exactly, without what goes beyond it")
        .excludes("partition");
    options.add("refine", settings_.refine, "afterwards lower the cut, without raising the diameter");
    options.add("partition", file_, "report on this partition: rows of `vertex part`, or METIS's form")
        .value_name("FILE")
        .incidental();
  }

  void check(const RunOptions& /*run*/) const {
    if (!parts_ && file_.empty())
      throw UsageError("give --parts P to make a partition, or --partition FILE to report on one");
    const PartitionOptions usual;
    if (settings_.method != PartitionMethod::diameter &&
        (settings_.paper || settings_.cohesion != usual.cohesion || settings_.levels != usual.levels)) {
      throw UsageError("--paper, --cohesion and --levels are for --method diameter");
    }
    if (settings_.method == PartitionMethod::metis && !has_metis()) {
      throw UsageError("--method metis needs a build with METIS: install libmetis-dev and build again");
    }
  }

  void run(Job& job) const {
    const PartitionResult result = compute(job.graph(), job.run_options().seed);
    job.add(result.statistics);
    job.rows([&] {
      Table table = vertex_rows(result.parts).column("part").table();
      // Both graphs give their vertices in the same order.
      table.add("block", vertex_rows(result.blocks).column("block").table().columns().back().values);
      return table;
    });
    tell(result.report, job);
  }

 private:
  PartitionResult compute(const Graph<>& graph, std::uint64_t seed) const {
    if (!file_.empty()) {
      const PartGraph parts = read_partition(graph, file_);
      return settings_.refine ? refine_partition(parts, settings_.imbalance, seed)
                              : evaluate_partition(parts);
    }
    PartitionOptions settings = settings_;
    settings.parts = parts_.value_or(0);
    settings.seed = seed;
    return partition(graph, settings);
  }

  static void tell(const PartitionReport& report, Job& job) {
    job.result("parts", report.parts);
    job.result("cut", report.cut);
    job.result("cut_edges", report.cut_edges);
    job.result("balance", report.balance);
    job.result("largest_part", report.largest_part);
    job.result("blocks", report.blocks);
    job.result("diameter", report.diameter);
    job.result("diameter_at_most", report.diameter_at_most);
    job.result("size_deviation", report.size_deviation);

    job.say("parts", with_commas(report.parts));
    job.say("cut", counted(report.cut_edges, "edge") + ", " + with_decimals(100 * report.cut, 3) + "%");
    job.say("balance", with_decimals(report.balance, 3) + "; the fullest part has " +
                           counted(report.largest_part, "vertex", "vertices"));
    job.say("blocks", with_commas(report.blocks) + ", whose sizes deviate by " +
                          with_decimals(report.size_deviation, 1));
    job.say(
        "diameter",
        with_commas(report.diameter) +
            (report.diameter_at_most > report.diameter ? " to " + with_commas(report.diameter_at_most) : "") +
            ", of the block graph");
  }

  PartitionOptions settings_;
  std::optional<std::uint32_t> parts_;
  std::string file_;
};

const Bundled partition_command(
    {.name = "partition",
     .summary = "Cut the graph into parts for the block engine, or report on a partition",
     .details =
         "A block is a connected component of one part. Rows are `vertex part block`, which --partition\n"
         "reads. Edges count without their direction or weight.",
     .runs_programs = false},
    Partition{});

}  // namespace
}  // namespace gasworks::cli

#include <optional>

#include <gasworks/algorithms/cli/bundled.hpp>
#include <gasworks/algorithms/truss/truss.hpp>

namespace gasworks::cli {
namespace {

class Truss {
 public:
  void options(Options& options) {
    options.choice("method", settings_.method,
                   {{"peel", TrussMethod::peel}, {"h-index", TrussMethod::h_index}},
                   "how the numbers are found");
    options.add("k", k_, "give the edges of the K-truss: those whose number is K or more")
        .value_name("K")
        .at_least(2)
        .excludes("class")
        .incidental();
    options.add("class", class_, "give the edges of the K-class: those whose number is K")
        .value_name("K")
        .at_least(2)
        .incidental();
  }

  void check(const RunOptions& run) const {
    if (settings_.method == TrussMethod::peel && run.engine != Engine::sync) {
      throw UsageError(
          "--method peel needs --engine sync, as it must finish a level before the next; --method h-index "
          "need not");
    }
  }

  void run(Job& job) const {
    const TrussResult result = truss(job.graph(), settings_, job.run_options());
    job.add(result.statistics);
    job.rows([&] {
      if (!k_ && !class_) return edge_rows(result.graph).column("truss").table();
      return edge_rows(result.graph, [&](auto edge) { return selects(edge.data()); }).table();
    });
    job.result("triangles", result.triangles);
    job.result("largest_k", result.largest_k);
    job.result("classes", result.classes);
    summarise(result, job);
  }

 private:
  bool selects(std::uint32_t number) const { return k_ ? number >= *k_ : number == class_; }

  void summarise(const TrussResult& result, Job& job) const {
    job.say("triangles", with_commas(result.triangles));
    job.say("largest k", with_commas(result.largest_k));
    std::vector<std::vector<std::string>> table{{"k", "k-class edges", "k-truss edges"}};
    std::uint64_t remaining = job.graph().info().edges;
    std::uint64_t selected = 0;
    for (const auto& [k, edges] : result.classes) {
      table.push_back({std::to_string(k), with_commas(edges), with_commas(remaining)});
      remaining -= edges;
      if (selects(k)) selected += edges;
    }
    if (!result.classes.empty()) job.say_table(table);
    if (k_ || class_) {
      job.say(k_ ? std::to_string(*k_) + "-truss" : std::to_string(*class_) + "-class",
              counted(selected, "edge"));
      job.result("selected_edges", selected);
    }
  }

  TrussOptions settings_;
  std::optional<std::uint32_t> k_;
  std::optional<std::uint32_t> class_;
};

const Bundled truss_command(
    {.name = "truss",
     .summary = "Find each edge's truss number, and the k-classes",
     .details =
         "An edge's number is the largest k such that it lies in a subgraph whose every edge has k - 2\n"
         "triangles there. Rows are `u v truss`; with --k or --class, `u v`.",
     .output = Output::edge_rows,
     .undirected = true},
    Truss{});

}  // namespace
}  // namespace gasworks::cli

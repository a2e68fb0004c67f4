#include <optional>

#include <gasworks/algorithms/cli/bundled.hpp>
#include <gasworks/algorithms/truss/truss.hpp>
#include <gasworks/graph.hpp>

namespace gasworks::cli {
namespace {

class Truss {
 public:
  void options(Options& options) {
    options.choice("method", settings_.method,
                   {{"peel", TrussMethod::peel},
                    {"gastruss", TrussMethod::gastruss},
                    {"triangle-index", TrussMethod::triangle_index},
                    {"h-index", TrussMethod::h_index}},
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
    options
        .add("index-memory", index_mebibytes_,
             "refuse a larger triangle index; by default, one that exceeds the free memory")
        .value_name("MIB")
        .at_least(1)
        .incidental();
  }

  void check(const RunOptions& run) const { check_truss_options(settings_, run); }

  void run(Job& job) const {
    TrussOptions settings = settings_;
    settings.only_k = k_.value_or(0);
    settings.memory_limit = std::uint64_t{index_mebibytes_.value_or(0)} << 20U;
    const TrussResult result = truss(job.graph(), settings, job.run_options());
    job.add(result.statistics);
    job.result("triangles", result.triangles);
    job.result("largest_support", result.largest_support);
    job.result("rounds", result.rounds);
    job.say("triangles", with_commas(result.triangles));
    job.say("rounds", with_commas(result.rounds));
    if (settings.method == TrussMethod::triangle_index) {
      job.result("index_bytes", result.index_bytes);
      job.say("index memory", describe_bytes(result.index_bytes));
    }
    // The summary frees its memory before the rows take theirs.
    if (result.statistics.converged) summarise(result, job);
    job.rows([&] {
      if (!k_ && !class_) return edge_rows(result.graph).column("truss").table();
      return edge_rows(result.graph, [&](auto edge) { return selects(edge.data()); }).table();
    });
  }

 private:
  bool selects(std::uint32_t number) const { return k_ ? number >= *k_ : number == class_; }

  void summarise(const TrussResult& result, Job& job) const {
    const std::map<std::uint32_t, TrussSize> sizes = truss_sizes(result);
    std::map<std::uint32_t, Figure> trusses;
    for (const auto& [k, size] : sizes) {
      trusses[k] =
          Figure::object({{"edges", size.edges}, {"vertices", size.vertices}, {"pieces", size.pieces}});
    }
    job.result("trusses", trusses);
    if (result.only_k == 0) summarise_classes(result, sizes, job);

    if (k_) {
      const auto found = sizes.lower_bound(*k_);
      const TrussSize size = found != sizes.end() ? found->second : TrussSize{};
      job.result("selected_edges", size.edges);
      job.say(std::to_string(*k_) + "-truss",
              joined({counted(size.edges, "edge"), counted(size.vertices, "vertex", "vertices"),
                      counted(size.pieces, "piece")}));
    } else if (class_) {
      const std::uint64_t edges = result.classes.contains(*class_) ? result.classes.at(*class_) : 0;
      job.result("selected_edges", edges);
      job.say(std::to_string(*class_) + "-class", counted(edges, "edge"));
    }
  }

  static void summarise_classes(const TrussResult& result, const std::map<std::uint32_t, TrussSize>& sizes,
                                Job& job) {
    job.result("largest_k", result.largest_k);
    job.result("classes", result.classes);
    job.say("largest k", with_commas(result.largest_k));
    std::vector<std::vector<std::string>> table{
        {"k", "k-class edges", "k-truss edges", "vertices", "pieces"}};
    for (const auto& [k, size] : sizes) {
      table.push_back({std::to_string(k), with_commas(result.classes.at(k)), with_commas(size.edges),
                       with_commas(size.vertices), with_commas(size.pieces)});
    }
    if (!sizes.empty()) job.say_table(table);
  }

  TrussOptions settings_;
  std::optional<std::uint32_t> k_;
  std::optional<std::uint32_t> class_;
  std::optional<std::uint32_t> index_mebibytes_;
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

// The commands that only read and write a graph.
#include <gasworks/algorithms/cli/bundled.hpp>
#include <gasworks/graph.hpp>

namespace gasworks::cli {
namespace {

struct Info {
  void run(Job& job) const {
    const Graph<>& graph = job.graph();
    const GraphInfo& info = graph.info();
    const double mean_degree =
        info.vertices == 0 ? 0 : 2 * static_cast<double>(info.edges) / static_cast<double>(info.vertices);
    job.say("degree", "mean " + with_decimals(mean_degree, 2) + ", largest " +
                          with_commas(info.largest_degree) + (info.directed ? " (in and out together)" : ""));
    job.say("isolated", counted(info.isolated_vertices, "vertex", "vertices"));
    if (graph.names()) {
      job.say("ids", "names");
    } else if (info.vertices != 0) {
      const auto id = [](auto vertex) { return vertex.id(); };
      job.say("ids", std::to_string(graph.map_reduce_vertices<Min<VertexId>>(id).value) + " to " +
                         std::to_string(graph.map_reduce_vertices<Max<VertexId>>(id).value));
    }
    job.result("mean_degree", mean_degree);
    job.result("largest_degree", info.largest_degree);
    job.result("isolated_vertices", info.isolated_vertices);
    job.result("named", graph.names() != nullptr);
  }
};

struct Convert {
  void run(Job& job) const {
    const Graph<>& graph = job.graph();
    job.rows([&] { return structure_rows(graph); });
    job.write([&](const std::string& path) {
      if (graph.info().isolated_vertices == 0 || holds_graph(path)) return;
      job.warn("an edge list has no place for the " +
               counted(graph.info().isolated_vertices, "isolated vertex", "isolated vertices") +
               "; .gwg, .graphml and .mtx have");
    });
  }
};

const Bundled info_command({.name = "info",
                            .summary = "Count vertices, edges and degrees, and say what was detected",
                            .output = Output::none,
                            .runs_programs = false},
                           Info{});

const Bundled convert_command(
    {.name = "convert",
     .summary = "Write a graph in another format",
     .details =
         "The name after -o chooses it: .csv, " + detail::graph_extensions() +
         ", or else TSV;\n"
         "then perhaps .gz, .bz2, .xz or .zst. Loops and repeats are dropped. Weights are kept, unless\n"
         "--weight-column is none.",
     .output = Output::edge_rows,
     .needs_output = true,
     .weights = ReadOptions::Weights::if_present,
     .runs_programs = false},
    Convert{});

}  // namespace
}  // namespace gasworks::cli

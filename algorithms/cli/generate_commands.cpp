#include <array>
#include <charconv>
#include <numeric>

#include <gasworks/algorithms/cli/bundled.hpp>
#include <gasworks/generate.hpp>
#include <gasworks/graph.hpp>
#include <gasworks/runtime/files/output_file.hpp>

namespace gasworks::cli {
namespace {

void declare(Options& options, RmatGraph& graph) {
  options.add("scale", graph.scale, "ids are below 2 to this power");
  options.add("edge-factor", graph.edge_factor, "edges for each id");
  options.add("a", graph.a, "the chance of the top left quadrant");
  options.add("b", graph.b, "the chance of the top right quadrant");
  options.add("c", graph.c, "the chance of the bottom left quadrant");
  options.choice("order", graph.shuffle_ids, {{"shuffled", true}, {"model", false}}, "the order of the ids");
}

void declare(Options& options, GridGraph& graph) {
  options.add("rows", graph.rows, "the grid's height");
  options.add("columns", graph.columns, "its width");
  options.add("keep", graph.keep, "the chance that an edge is kept; below 1, it resembles a road map");
}

void declare(Options& options, PlantedGraph& graph) {
  options.add("vertices", graph.vertices, "how many vertices");
  options.add("degree", graph.degree, "the mean degree");
  options.add("mixing", graph.mixing, "the share of edges between communities");
  options.add("overlap", graph.overlap, "the share of vertices in two communities");
  options.add("min-size", graph.min_size, "the smallest community");
  options.add("max-size", graph.max_size, "the largest community");
}

void declare(Options& options, ZipfStream& stream) {
  options.add("length", stream.length, "how many edges are drawn");
  options.add("ids", stream.ids, "ids are below this");
  options.add("skew", stream.skew, "the exponent of the distribution; 0 is uniform");
  options.add("distinct-edges", stream.distinct_edges,
              "how many edges there are to draw from; 0 is the length");
}

/// Stars, paths and cliques.
void declare(Options& options, auto& graph) { options.add("vertices", graph.vertices, "how many vertices"); }

std::uint64_t id_count(const RmatGraph& graph) {
  return graph.scale < 64 ? std::uint64_t{1} << graph.scale : 0;
}
std::uint64_t id_count(const GridGraph& graph) { return graph.rows * graph.columns; }
/// A stream has only the vertices that it mentions.
std::uint64_t id_count(const ZipfStream& /*stream*/) { return 0; }
std::uint64_t id_count(const auto& graph) { return graph.vertices; }

using Source = std::function<void(const GeneratedEdgeSink&)>;

/// In the order of generation, and in fixed memory.
std::uint64_t write_lines(const Context& context, const Source& source, const std::string& path) {
  constexpr std::size_t longest_id = 20;
  const bool csv = path.ends_with(".csv") || path.find(".csv.") != std::string::npos;
  detail::OutputFile file(path, context.detail().pool);
  std::uint64_t edges = 0;
  std::string text;
  source([&](std::span<const GeneratedEdge> batch) {
    text.resize(batch.size() * 2 * (longest_id + 1));
    char* end = text.data();
    for (const GeneratedEdge& edge : batch) {
      end = std::to_chars(end, end + longest_id, edge.source).ptr;
      *end++ = csv ? ',' : '\t';
      end = std::to_chars(end, end + longest_id, edge.target).ptr;
      *end++ = '\n';
    }
    file.write(std::string_view(text.data(), end));
    edges += batch.size();
  });
  file.commit();
  return edges;
}

/// The formats that hold a whole graph have no loops or repeats.
std::uint64_t write_graph(const Job& job, const Source& source, std::uint64_t ids, const std::string& path) {
  std::vector<InputEdge> edges;
  source([&](std::span<const GeneratedEdge> batch) {
    for (const GeneratedEdge& edge : batch) edges.push_back({edge.source, edge.target});
  });
  MakeOptions options{.vertices = std::vector<VertexId>(ids)};
  std::iota(options.vertices.begin(), options.vertices.end(), VertexId{0});
  const Graph<> graph = make_graph(edges, options, job.context());
  const Table vertices = vertex_rows(graph).table();
  for (const std::string& note :
       write_table(job.context(), structure_rows(graph), {}, path, {.vertices = &vertices}).notes) {
    job.warn(note);
  }
  return graph.info().edges;
}

void write_edges(Job& job, const Source& source, std::uint64_t ids) {
  job.write([&](const std::string& path) {
    check_output(path, 2);
    const std::uint64_t edges =
        holds_graph(path) ? write_graph(job, source, ids, path) : write_lines(job.context(), source, path);
    job.say("wrote " + counted(edges, "edge") + " to " + (path == "-" ? "standard output" : path));
    job.result("edges", edges);
  });
}

template <class Kind>
struct Generate {
  static constexpr bool planted = std::is_same_v<Kind, PlantedGraph>;

  void options(Options& options) {
    declare(options, kind);
    if (planted) options.add("truth", truth, "also write the communities, one a line").output_file();
  }

  void run(Job& job) {
    if constexpr (requires { kind.seed; }) kind.seed = job.run_options().seed;
    if (!truth.empty()) check_output(truth, 2);
    write_edges(job, [&](const GeneratedEdgeSink& sink) { generate(kind, sink); }, id_count(kind));
    if constexpr (planted) {
      if (truth.empty()) return;
      const WriteReport written = write_vertex_sets(job.context(), planted_communities(kind), {}, truth);
      job.say("wrote " + counted(written.rows, "community", "communities") + " to " + truth);
    }
  }

  Kind kind;
  std::string truth;
};

template <class Kind>
Bundled generator(const std::string& name, std::string summary) {
  return {{.name = "generate " + name,
           .summary = std::move(summary),
           .input = Input::none,
           .output = Output::file,
           .needs_output = true,
           .defaults = {.seed = 1}},
          Generate<Kind>{}};
}

[[maybe_unused]] const std::array generators{
    generator<RmatGraph>("rmat", "Make a skewed R-MAT graph, with loops and repeats"),
    generator<GridGraph>("grid", "Make a grid"),
    generator<PlantedGraph>("planted", "Make a graph with overlapping communities"),
    generator<ZipfStream>("zipf", "Make a stream of edges with Zipf frequencies"),
    generator<StarGraph>("star", "Make a star"),
    generator<PathGraph>("path", "Make a path"),
    generator<CliqueGraph>("clique", "Make a complete graph"),
};

}  // namespace
}  // namespace gasworks::cli

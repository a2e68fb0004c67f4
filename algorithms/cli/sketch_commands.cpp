#include <cmath>

#include <gasworks/algorithms/cli/bundled.hpp>
#include <gasworks/algorithms/sketch/reach.hpp>
#include <gasworks/internal/command/invocation.hpp>
#include <gasworks/runtime/core/stopwatch.hpp>
#include <gasworks/streams.hpp>

namespace gasworks::cli {
namespace {

void describe_sketch(Job& job, const Sketch& sketch) {
  const SketchOptions& shape = sketch.options();
  job.say("sketch", counted(shape.depth, "table") + " of " + with_commas(shape.width) + " x " +
                        with_commas(shape.width) + (shape.directed ? ", directed, " : ", undirected, ") +
                        std::string(name_of(shape.hashes)) + " hashes, seed " + std::to_string(shape.seed));
  job.say("total count", with_commas(sketch.total()));
  job.result("width", shape.width);
  job.result("depth", shape.depth);
  job.result("hashes", std::string(name_of(shape.hashes)));
  job.result("seed", shape.seed);
  job.result("directed", shape.directed);
  job.result("total", sketch.total());
}

void describe_ids(Job& job, const Sketch& sketch) {
  if (sketch.total() == 0) return;
  job.say("ids", std::to_string(sketch.smallest_id()) + " to " + std::to_string(sketch.largest_id()));
  job.result("smallest_id", sketch.smallest_id());
  job.result("largest_id", sketch.largest_id());
}

/// Counts the time of `step` as that of the run.
auto timed_as_run(Job& job, const auto& step) {
  const detail::Stopwatch stopwatch;
  auto result = step();
  job.add({.run_seconds = stopwatch.seconds()});
  return result;
}

Sketch load_sketch(Job& job, const std::string& path) {
  const detail::Stopwatch stopwatch;
  Sketch sketch = Sketch::read(path);
  job.add_load_seconds(stopwatch.seconds());
  return sketch;
}

void store_sketch(Job& job, const Sketch& sketch) {
  describe_sketch(job, sketch);
  describe_ids(job, sketch);
  job.write([&](const std::string& path) {
    if (job.context().rank() == 0) sketch.write(path);
    job.say("output", path == "-" ? "standard output" : path);
  });
}

/// The answer stands alone on standard output, for scripts.
void print_answer(Job& job, const std::string& answer) {
  job.write([&](const std::string& path) { write_whole_file(path, answer + '\n'); });
}

std::string error_text(const Sketch& sketch, const Estimate& estimate) {
  std::string text = "never too low; at most " + with_commas(estimate.error) + " too high with probability " +
                     with_decimals(std::floor(sketch.confidence() * 1e5) / 1e3, 3) + '%';
  if (estimate.usual_error < estimate.error) {
    text += ", and at most " + with_commas(estimate.usual_error) + " if the ids follow no pattern";
  }
  return text;
}

void print_estimate(Job& job, const Sketch& sketch, const Estimate& estimate) {
  print_answer(job, std::to_string(estimate.value));
  job.say("estimate", with_commas(estimate.value) + " (" + error_text(sketch, estimate) + ')');
  job.result("estimate", estimate.value);
  job.result("error", estimate.error);
  job.result("usual_error", estimate.usual_error);
  job.result("confidence", sketch.confidence());
}

void declare_direction(Options& options, Edges& edges) {
  options.choice("direction", edges, {{"all", Edges::all}, {"out", Edges::out}, {"in", Edges::in}},
                 "which of a vertex's edges count, in a directed sketch");
}

struct BuildSketch {
  void options(Options& options) {
    options.add("width", shape.width, "the rows, and the columns, of each table");
    options.add("depth", shape.depth, "the tables; memory is 8 x width x width x depth bytes");
    Options::Choices<HashChoice> choices;
    for (const HashChoice choice :
         {HashChoice::cosine, HashChoice::euclidean, HashChoice::mutual_information, HashChoice::random}) {
      choices.emplace_back(name_of(choice), choice);
    }
    options.choice("hashes", shape.hashes, choices, "how the hashes are chosen");
    options.add("count-column", count_column, "the counts' column, by header or number from 1, or none")
        .value_name("COLUMN");
    options.add("directed", directed, "count u v apart from v u; the default").excludes("undirected");
    options.add("undirected", undirected, "count u v and v u as one edge");
  }
  void check(const RunOptions& /*run*/) const { shape.check(); }

  void run(Job& job) {
    shape.seed = job.run_options().seed;
    shape.directed = !undirected;
    StreamInfo info;
    const Sketch sketch = timed_as_run(job, [&] {
      return Sketch::of_stream(job.input(), shape, {.read = job.read_options(), .count_column = count_column},
                               job.context(), &info);
    });
    job.say("stream", counted(info.edges, "edge"));
    if (!info.detected.empty()) job.say("detected", joined(info.detected));
    job.result("edges", info.edges);
    store_sketch(job, sketch);
  }

  SketchOptions shape;
  std::string count_column;
  bool directed = false;
  bool undirected = false;
};

struct MergeSketches {
  void options(Options& options) {
    options.argument("SKETCH", paths, "sketches built with the same options; the output may be one of them")
        .value_name("FILE");
    options.detail().back().updated_by_output = true;
  }

  void run(Job& job) const {
    Sketch sum = load_sketch(job, paths.front());
    for (const std::string& path : std::span(paths).subspan(1)) {
      const Sketch part = load_sketch(job, path);
      try {
        sum += part;
      } catch (const Error& error) {
        throw Error("cannot merge " + paths.front() + " and " + path + ": " + error.what());
      }
    }
    store_sketch(job, sum);
  }

  std::vector<std::string> paths;
};

/// What all queries share. `Question` has `options(options)` and `answer(job, sketch)`.
template <class Question>
struct AskSketch {
  void options(Options& options) {
    options.argument("SKETCH", path, "a file from `sketch build`, or - for standard input")
        .value_name("FILE");
    question.options(options);
  }

  void run(Job& job) const {
    const Sketch sketch = load_sketch(job, path);
    describe_sketch(job, sketch);
    question.answer(job, sketch);
  }

  std::string path;
  Question question;
};

struct AboutSketch {
  void options(Options& /*options*/) {}
  void answer(Job& job, const Sketch& sketch) const { describe_ids(job, sketch); }
};

struct VertexPair {
  void options(Options& options) {
    options.argument("U", source, "the source's id");
    options.argument("V", target, "the target's id");
  }

  VertexId source = 0;
  VertexId target = 0;
};

struct EdgeFrequency : VertexPair {
  void answer(Job& job, const Sketch& sketch) const {
    print_estimate(job, sketch, sketch.edge(source, target));
  }
};

struct VertexFrequency {
  void options(Options& options) {
    options.argument("V", id, "the vertex's id");
    declare_direction(options, edges);
  }

  void answer(Job& job, const Sketch& sketch) const {
    print_estimate(job, sketch, sketch.vertex(id, edges));
    if (!sketch.options().directed) return;
    for (const auto& [name, side] : {std::pair{"out", Edges::out}, {"in", Edges::in}}) {
      job.say(name, with_commas(sketch.vertex(id, side).value));
      job.result(name, sketch.vertex(id, side).value);
    }
  }

  VertexId id = 0;
  Edges edges = Edges::all;
};

struct SubgraphFrequency {
  void options(Options& options) { options.argument("V", ids, "the vertices' ids"); }
  void answer(Job& job, const Sketch& sketch) const { print_estimate(job, sketch, sketch.subgraph(ids)); }

  std::vector<VertexId> ids;
};

struct Threshold {
  void options(Options& options) {
    options.add("threshold", least, "the least count that is heavy").value_name("F").at_least(1).required();
    options
        .add("max-candidates", limits.max_candidates, "refuse a threshold at which more would pass by chance")
        .at_least(1);
  }

  /// Gives the rows, and says how many they are and how far the largest may be off.
  void report(Job& job, const Sketch& sketch, const std::string& what, std::size_t count,
              const Estimate& largest, const std::function<Table()>& make_rows) const {
    job.say("heavy " + what, with_commas(count) + " with an estimate of at least " + with_commas(least));
    if (count != 0) job.say("largest", with_commas(largest.value) + " (" + error_text(sketch, largest) + ')');
    job.result("threshold", least);
    job.result("heavy_" + what, count);
    bool wanted = false;
    job.rows([&] { return wanted = true, make_rows(); });
    if (!wanted) job.say("output", "none; -o FILE writes it, and -o - prints it");
  }

  std::uint64_t least = 0;
  HeavyOptions limits;
};

template <class Row>
std::vector<std::uint64_t> column_of(const std::vector<Row>& rows, std::uint64_t Row::* member) {
  std::vector<std::uint64_t> values(rows.size());
  std::ranges::transform(rows, values.begin(), member);
  return values;
}

struct ListHeavyEdges : Threshold {
  void answer(Job& job, const Sketch& sketch) const {
    const auto edges = timed_as_run(job, [&] { return heavy_edges(sketch, least, job.context(), limits); });
    const auto top = std::ranges::max_element(edges, {}, &CountedEdge::count);
    report(job, sketch, "edges", edges.size(),
           edges.empty() ? Estimate{} : sketch.edge(top->source, top->target), [&] {
             Table table = Table::of_edges(column_of(edges, &CountedEdge::source),
                                           column_of(edges, &CountedEdge::target), sketch.options().directed);
             table.add("estimate", column_of(edges, &CountedEdge::count));
             return table;
           });
  }
};

struct ListHeavyVertices : Threshold {
  void options(Options& options) {
    Threshold::options(options);
    declare_direction(options, edges);
  }

  void answer(Job& job, const Sketch& sketch) const {
    const auto vertices =
        timed_as_run(job, [&] { return heavy_vertices(sketch, least, edges, job.context(), limits); });
    const auto top = std::ranges::max_element(vertices, {}, &HeavyVertex::estimate);
    report(job, sketch, "vertices", vertices.size(),
           vertices.empty() ? Estimate{} : sketch.vertex(top->id, edges), [&] {
             Table table = Table::of_vertices(column_of(vertices, &HeavyVertex::id));
             table.add("estimate", column_of(vertices, &HeavyVertex::estimate));
             return table;
           });
  }

  Edges edges = Edges::all;
};

struct HeavyPath : VertexPair {
  void options(Options& options) {
    VertexPair::options(options);
    threshold.options(options);
    auto engines = detail::engine_names();
    std::erase_if(engines, [](const auto& choice) { return choice.second == Engine::block; });
    options.choice("engine", engine, engines, "how the search is run");
  }

  void answer(Job& job, const Sketch& sketch) const {
    check_sketch_id(std::max(source, target));
    const Graph<> graph = timed_as_run(
        job, [&] { return heavy_subgraph(sketch, threshold.least, job.context(), threshold.limits); });
    const Reachability found = reachable(graph, source, target, {.engine = engine});
    print_answer(job, found.reachable ? "yes" : "no");
    job.say("searched", counted(graph.info().edges, "heavy edge") +
                            "; a no is certain, and a yes may rest on a false edge");
    job.result("reachable", found.reachable);
    job.add(found.statistics);
  }

  Threshold threshold;
  Engine engine = Engine::sync;
};

template <class Question>
Bundled sketch_query(const std::string& name, std::string summary, Output output = Output::file) {
  return {{.name = "sketch " + name,
           .summary = std::move(summary),
           .input = Input::none,
           .output = output,
           .default_output = output == Output::file ? "-" : ""},
          AskSketch<Question>{}};
}

const std::array sketch_commands{
    Bundled({.name = "sketch build",
             .summary = "Summarise a stream of edges in fixed memory",
             .details = "Ids are numbers up to 4294967295. An edge counts 1, unless --count-column or a "
                        "header names a count.",
             .input = Input::stream,
             .output = Output::file,
             .needs_output = true},
            BuildSketch{}),
    Bundled({.name = "sketch merge",
             .summary = "Add up sketches",
             .input = Input::none,
             .output = Output::file,
             .needs_output = true},
            MergeSketches{}),
    sketch_query<AboutSketch>("info", "Check a sketch, and describe it", Output::none),
    sketch_query<EdgeFrequency>("edge", "Estimate an edge's count"),
    sketch_query<VertexFrequency>("vertex", "Estimate the count of a vertex's edges"),
    sketch_query<SubgraphFrequency>("subgraph", "Estimate the count of the edges among some vertices"),
    sketch_query<ListHeavyEdges>("heavy-edges", "List the edges whose count may reach a threshold",
                                 Output::edge_rows),
    sketch_query<ListHeavyVertices>("heavy-vertices", "List the vertices whose count may reach a threshold",
                                    Output::vertex_rows),
    sketch_query<HeavyPath>("reach", "Say whether heavy edges lead from one vertex to another"),
};

}  // namespace
}  // namespace gasworks::cli

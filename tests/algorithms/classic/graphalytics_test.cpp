// The validation graphs and answers of LDBC Graphalytics.
#include <array>
#include <filesystem>
#include <memory>

#include <zlib.h>

#include "algorithms/classic/answers.hpp"
#include "support/catch.hpp"
#include "support/data.hpp"

namespace gasworks::test {
namespace {

std::string graphalytics_path(const std::string& name) {
  const std::string path = shared_data("graphalytics/" + name);
  return std::filesystem::exists(path) ? path : path + ".gz";
}

Answer published(const std::string& name) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(graphalytics_path(name).c_str(), "r"),
                                                        gzclose);
  REQUIRE(file != nullptr);
  Answer answer;
  for (std::array<char, 128> line{}; gzgets(file.get(), line.data(), line.size()) != nullptr;) {
    char* rest = nullptr;
    const VertexId id = std::strtoull(line.data(), &rest, 10);
    const double value = std::strtod(rest, nullptr);
    if (rest != line.data()) answer[id] = value > 9e18 ? infinite : value;
  }
  REQUIRE(!answer.empty());
  return answer;
}

/// Names each part of a partition by its smallest id.
Answer renamed(Answer parts) {
  std::map<double, double> smallest;
  for (auto& [id, part] : parts) part = smallest.try_emplace(part, static_cast<double>(id)).first->second;
  return parts;
}

struct Benchmark {
  /// An adjacency list if it ends in "input" and has no ".e" beside it.
  std::string input;
  bool directed;
  /// The answer's file, by kernel.
  std::map<std::string, std::string> outputs;
  VertexId source = 1;
  std::uint64_t pagerank_rounds = 2;
  std::uint64_t cdlp_rounds = 2;
};

std::vector<Benchmark> benchmarks() {
  std::vector<Benchmark> all;
  for (const bool directed : {true, false}) {
    Benchmark example{directed ? "example/example-directed" : "example/example-undirected",
                      directed,
                      {},
                      directed ? 1U : 2U};
    for (const auto& [kernel, suffix] : std::map<std::string, std::string>{{"bfs", "BFS"},
                                                                           {"cdlp", "CDLP"},
                                                                           {"lcc", "LCC"},
                                                                           {"pr", "PR"},
                                                                           {"sssp", "SSSP"},
                                                                           {"wcc", "WCC"}}) {
      const std::string stem = kernel + (directed ? "/dir" : "/undir");
      all.push_back({stem + "-input", directed, {{kernel, stem + "-output"}}, 1, directed ? 14U : 26U, 5});
      example.outputs[kernel] = example.input + "-" + suffix;
    }
    all.push_back(example);
    example.input += "-input";
    example.outputs.erase("sssp");
    all.push_back(example);
  }
  const std::string p2p = "p2p-31/p2p-31";
  all.push_back({p2p,
                 true,
                 {{"bfs", p2p + "-BFS-directed"},

                  {"sssp", p2p + "-SSSP-directed"},
                  {"wcc", p2p + "-WCC"}},
                 6,
                 10});
  all.push_back({p2p,
                 false,
                 {{"bfs", p2p + "-BFS"},
                  {"cdlp", p2p + "-CDLP"},
                  {"lcc", p2p + "-LCC"},
                  {"pr", p2p + "-PR"},
                  {"sssp", p2p + "-SSSP"},
                  {"wcc", p2p + "-WCC"}},
                 6,
                 10,
                 10});
  return all;
}

Graph<> load_input(const Benchmark& benchmark, const Context& context) {
  ReadOptions options{.direction = benchmark.directed ? ReadOptions::Direction::directed
                                                      : ReadOptions::Direction::undirected};
  const std::string edges = graphalytics_path(benchmark.input + ".e");
  if (!std::filesystem::exists(edges)) {
    options.format = ReadOptions::Format::adjacency;
    return load_graph(graphalytics_path(benchmark.input), options, context);
  }
  options.vertices = graphalytics_path(benchmark.input + ".v");
  options.weights = ReadOptions::Weights::non_negative;
  return load_graph(edges, options, context);
}

Answer run_kernel(const std::string& kernel, const Graph<>& graph, const Benchmark& benchmark) {
  if (kernel == "bfs") return answer_of(bfs(graph, benchmark.source));
  if (kernel == "sssp") return answer_of(sssp(graph, benchmark.source));
  if (kernel == "pr") return answer_of(pagerank(graph, {.iterations = benchmark.pagerank_rounds}));
  if (kernel == "cdlp") return answer_of(cdlp(graph, {.iterations = benchmark.cdlp_rounds}));
  return kernel == "lcc" ? answer_of(lcc(graph)) : answer_of(components(graph));
}

TEST_CASE("every Graphalytics answer is met on 1 and 3 workers") {
  NEEDS_SHARED_DATA("graphalytics");
  std::set<std::string> checked;
  for (const Benchmark& benchmark : benchmarks()) {
    for (const unsigned workers : {1, 3}) {
      std::map<std::string, Answer> found;
      run_in_process(workers, workers == 1 ? 2 : 1, [&](const Context& context) {
        const Graph<> graph = load_input(benchmark, context);
        for (const auto& entry : benchmark.outputs) {
          Answer answer = run_kernel(entry.first, graph, benchmark);
          if (context.rank() == 0) found[entry.first] = std::move(answer);
        }
      });
      for (const auto& entry : benchmark.outputs) {
        const std::string& kernel = entry.first;
        CAPTURE(benchmark.input, entry.second, workers);
        const Answer right = kernel == "wcc" ? renamed(published(entry.second)) : published(entry.second);
        const bool exact = kernel == "bfs" || kernel == "cdlp" || kernel == "wcc";
        CHECK_THAT(difference(found[kernel], right, exact ? 0 : 1e-4), Catch::Matchers::Equals(""));
        checked.insert(entry.second);
      }
    }
  }
  CHECK(checked.size() == 32);
}

// That file comes from libgrape-lite, and is no answer by the definition: it loses the rank that flows into
// sinks.
TEST_CASE("directed PageRank on p2p-31 keeps the rank that p2p-31-PR-directed loses") {
  NEEDS_SHARED_DATA("graphalytics");
  double total = 0;
  for (const auto& entry : published("p2p-31/p2p-31-PR-directed")) total += entry.second;
  CHECK(total < 0.5);

  const Benchmark benchmark{"p2p-31/p2p-31", true, {}};
  EdgeList edges;
  for (const auto& row : load_input(benchmark, {}).edges()) edges.push_back({row.source, row.target});
  const Answer right = power_method(PlainGraph(edges, true), 10);
  for (const unsigned workers : {1, 3}) {
    const Answer found = on_layout({workers}, edges, true, [](const Graph<>& graph) {
      return answer_of(pagerank(graph, {.iterations = 10}));
    });
    CHECK(difference(found, right, 1e-9).empty());
  }
}

TEST_CASE("the checker rejects wrong and short answers") {
  const Answer right{{1, 0}, {2, 0.5}, {3, infinite}};
  CHECK(difference({{1, 0}, {2, 0.50001}, {3, infinite}}, right, 1e-4).empty());
  for (const Answer& wrong : std::vector<Answer>{{},
                                                 {{1, 0}, {2, 0.5}},
                                                 {{1, 0}, {2, 0.5}, {4, infinite}},
                                                 {{1, 0}, {2, 0.5}, {3, infinite}, {4, 1}},
                                                 {{1, 1e-9}, {2, 0.5}, {3, infinite}},
                                                 {{1, 0}, {2, 0.5001}, {3, infinite}},
                                                 {{1, 0}, {2, std::nan("")}, {3, infinite}},
                                                 {{1, 0}, {2, infinite}, {3, infinite}},
                                                 {{1, 0}, {2, 0.5}, {3, 7}}}) {
    CHECK(!difference(wrong, right, 1e-4).empty());
  }
  const Answer parts = renamed({{1, 9}, {2, 9}, {3, 0}});
  CHECK(difference({{1, 1}, {2, 1}, {3, 3}}, parts).empty());
  CHECK(!difference({{1, 1}, {2, 1}, {3, 1}}, parts).empty());
  CHECK(!difference({{1, 1}, {2, 2}, {3, 3}}, parts).empty());
}

}  // namespace
}  // namespace gasworks::test

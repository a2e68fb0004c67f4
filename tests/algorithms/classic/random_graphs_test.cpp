// Each kernel against an independent answer, on every layout and under every engine for which it is sound.
#include <igraph.h>

#include "algorithms/classic/answers.hpp"
#include "support/catch.hpp"

namespace gasworks::test {
namespace {

/// A dense part, a sparse one in many pieces, and a path with sorted ids.
EdgeList varied_edges(unsigned seed) {
  EdgeList edges = random_edges(seed, 120, 1100) + clique_edges(3, 9);
  for (const InputEdge& edge : random_edges(seed + 100, 300, 130))
    edges.push_back({edge.source + 5000, edge.target + 5000, edge.weight});
  for (const InputEdge& edge : path_edges(40)) edges.push_back({edge.target + 9000, edge.source + 9000, 0});
  return edges;
}

/// `kernel(graph, options)` must give `right`.
template <class Kernel>
void check_everywhere(const EdgeList& edges, bool directed, const Answer& right, double tolerance,
                      const Kernel& kernel, const std::vector<RunOptions>& sound_engines = engines) {
  for (const Layout& layout : layouts) {
    for (const RunOptions& options : sound_engines) {
      CAPTURE(directed, layout.text(), text_of(options));
      const Answer found = on_layout(layout, edges, directed,
                                     [&](const Graph<>& graph) { return answer_of(kernel(graph, options)); });
      CHECK_THAT(difference(found, right, tolerance), Catch::Matchers::Equals(""));
    }
  }
}

/// Bellman and Ford's method: lowers each value to `through(a neighbour's value, weight)` until none falls.
template <class Through>
Answer relaxed(const PlainGraph& graph, Answer values, const Through& through) {
  for (bool fell = true; std::exchange(fell, false);) {
    for (const auto& [source, targets] : graph.out) {
      for (const auto& [target, weight] : targets) {
        fell = fell || through(values[source], weight) < values[target];
        values[target] = std::min(values[target], through(values[source], weight));
      }
    }
  }
  return values;
}

struct IgraphAnswers {
  explicit IgraphAnswers(const EdgeList& edges) {
    const PlainGraph plain(edges, false);
    std::map<VertexId, igraph_integer_t> numbers;
    for (const auto& entry : plain.out) numbers.emplace(entry.first, numbers.size());
    std::vector<igraph_integer_t> ends;
    for (const InputEdge& edge : edges) ends.insert(ends.end(), {numbers[edge.source], numbers[edge.target]});
    igraph_vector_int_t view;
    igraph_t graph;
    igraph_create(&graph, igraph_vector_int_view(&view, ends.data(), std::ssize(ends)), std::ssize(numbers),
                  false);
    igraph_simplify(&graph, true, true, nullptr);
    igraph_vector_int_t coreness;
    igraph_vector_t adjacent;
    igraph_vector_int_init(&coreness, 0);
    igraph_vector_init(&adjacent, 0);
    igraph_coreness(&graph, &coreness, IGRAPH_ALL);
    igraph_adjacent_triangles(&graph, &adjacent, igraph_vss_all());
    for (const auto& [id, number] : numbers) {
      cores[id] = static_cast<double>(VECTOR(coreness)[number]);
      triangles[id] = VECTOR(adjacent)[number];
    }
    igraph_vector_destroy(&adjacent);
    igraph_vector_int_destroy(&coreness);
    igraph_destroy(&graph);
  }

  Answer cores;
  Answer triangles;
};

TEST_CASE("distances are those of Bellman and Ford") {
  const bool directed = GENERATE(false, true);
  const EdgeList edges = varied_edges(1) + EdgeList{{10, 9039, 2.5}};
  const PlainGraph plain(edges, directed);
  Answer start;
  for (const auto& entry : plain.out) start[entry.first] = entry.first == 10 ? 0 : infinite;
  check_everywhere(edges, directed,
                   relaxed(plain, start, [](double depth, double /*weight*/) { return depth + 1; }), 0,
                   [](const Graph<>& graph, const RunOptions& options) { return bfs(graph, 10, options); });
  for (const double delta : {0.0, 1e-300, infinite}) {
    check_everywhere(
        edges, directed, relaxed(plain, start, std::plus()), 0,
        [&](const Graph<>& graph, const RunOptions& options) { return sssp(graph, 10, {delta}, options); });
  }
}

TEST_CASE("a component is named by its smallest id, whatever the directions") {
  const bool directed = GENERATE(false, true);
  const EdgeList edges = varied_edges(2);
  const PlainGraph plain(edges, false);
  Answer ids;
  for (const auto& entry : plain.out) ids[entry.first] = static_cast<double>(entry.first);
  check_everywhere(edges, directed,
                   relaxed(plain, ids, [](double label, double /*weight*/) { return label; }), 0, components);
}

TEST_CASE("cores and triangles agree with igraph") {
  for (const unsigned seed : {3, 4}) {
    const EdgeList edges = varied_edges(seed);
    const IgraphAnswers right(edges);
    check_everywhere(edges, seed % 2 == 0, right.cores, 0, core);
    check_everywhere(edges, seed % 2 == 0, right.triangles, 0, triangles);
  }
}

TEST_CASE("clustering coefficients count the arcs among the neighbours") {
  const bool directed = GENERATE(false, true);
  const EdgeList edges = varied_edges(5);
  const PlainGraph arcs(edges, directed);
  const PlainGraph plain(edges, false);
  Answer right;
  for (const auto& [id, neighbours] : plain.out) {
    double among = 0;
    for (const auto& first : neighbours) {
      for (const auto& second : neighbours) among += arcs.out.at(first.first).contains(second.first) ? 1 : 0;
    }
    right[id] = among == 0 ? 0 : among / static_cast<double>(neighbours.size() * (neighbours.size() - 1));
  }
  check_everywhere(edges, directed, right, 1e-12, lcc);
}

TEST_CASE("labels are those of plain rounds, also where the rounds end early") {
  const bool directed = GENERATE(false, true);
  const EdgeList edges = varied_edges(6);
  const PlainGraph plain(edges, directed);
  Answer labels;
  for (const auto& entry : plain.out) labels[entry.first] = static_cast<double>(entry.first);
  for (std::uint64_t rounds = 0; rounds <= 61; ++rounds) {
    if (rounds < 3 || rounds >= 60) {
      check_everywhere(
          edges, directed, labels, 0,
          [&](const Graph<>& graph, const RunOptions& options) { return cdlp(graph, {rounds}, options); },
          {{}});
    }
    const Answer before = labels;
    for (auto& [id, label] : labels) {
      std::map<double, int> votes;
      for (const auto* side : {&plain.in, &plain.out}) {
        for (const auto& entry : side->at(id)) ++votes[before.at(entry.first)];
      }
      if (!votes.empty())
        label = std::ranges::max_element(votes, {}, &std::pair<const double, int>::second)->first;
    }
  }
  CHECK(cdlp(make_graph(edges, {.directed = directed}), {60}).rounds < 60);
}

TEST_CASE("ranks to a tolerance are within it, on the scale of fixed rounds") {
  const bool directed = GENERATE(false, true);
  const EdgeList edges = varied_edges(7);
  const Answer right = power_method(PlainGraph(edges, directed), 200);
  for (const double tolerance : {1e-2, 1e-6}) {
    check_everywhere(edges, directed, right, tolerance, [&](const Graph<>& graph, const RunOptions& options) {
      return pagerank(graph, {.tolerance = tolerance}, options);
    });
  }
  CHECK(difference(answer_of(pagerank(make_graph(edges, {.directed = directed}), {.tolerance = 1e-300})),
                   right, 1e-11)
            .empty());
}

TEST_CASE("sweeps need fewer updates than supersteps, also where rank mixes fast") {
  const Graph<> graph = make_graph(random_edges(9, 3000, 9000), {}, Context(1));
  const auto updates = [&](Engine engine) {
    return pagerank(graph, {}, {.engine = engine}).statistics.updates;
  };
  CHECK(updates(Engine::async) < updates(Engine::sync));
}

TEST_CASE("ranks do not depend on workers or placement") {
  const EdgeList edges = varied_edges(8);
  const Answer right = power_method(PlainGraph(edges, true), 7);
  for (const unsigned workers : {1, 2, 3, 7}) {
    for (const Placement placement :
         {Placement::hash, Placement::grid, Placement::greedy, Placement::hdrf, Placement::hybrid}) {
      const Layout layout{workers, 1, placement};
      CAPTURE(layout.text());
      const Answer found = on_layout(layout, edges, true, [](const Graph<>& graph) {
        return answer_of(pagerank(graph, {.iterations = 7}));
      });
      CHECK(difference(found, right, 1e-12).empty());
    }
  }
}

TEST_CASE("colourings are proper everywhere, and have no clash under edge consistency") {
  const bool directed = GENERATE(false, true);
  const EdgeList edges = varied_edges(9) + clique_edges(20000, 80);
  const PlainGraph plain(edges, false);
  const Answer in_lock_step = answer_of(color(make_graph(edges, {.directed = directed})));
  for (const Layout& layout : layouts) {
    for (const RunOptions& options : engines) {
      CAPTURE(directed, layout.text(), text_of(options));
      const auto found = on_layout(layout, edges, directed, [&](const Graph<>& graph) {
        const ColorResult result = color(graph, options);
        return std::pair(answer_of(result), result.clashes);
      });
      const Answer& colors = found.first;
      CHECK(std::ranges::all_of(plain.out, [&](const auto& entry) {
        const double own = colors.at(entry.first);
        return own <= static_cast<double>(entry.second.size()) &&
               std::ranges::none_of(entry.second,
                                    [&](const auto& edge) { return colors.at(edge.first) == own; });
      }));
      if (options.consistency == Consistency::edge) CHECK(found.second == 0);
      if (options.engine == Engine::sync) CHECK((found.second > 0 && colors == in_lock_step));
    }
  }
}

TEST_CASE("asynchronous shortest paths on a path always end, on 4 workers") {
  const EdgeList edges = path_edges(24);
  for (unsigned seed = 0; seed < 200; ++seed) {
    const VertexId source = seed % 24;
    Answer right;
    for (VertexId id = 0; id < 24; ++id)
      right[id] = static_cast<double>(std::max(id, source) - std::min(id, source));
    RunOptions options = engines[1 + seed % 3];
    options.seed = seed;
    CAPTURE(seed);
    REQUIRE(on_layout({4, 1, static_cast<Placement>(seed % 5)}, edges, false, [&](const Graph<>& graph) {
              return answer_of(sssp(graph, source, {}, options));
            }) == right);
  }
}

}  // namespace
}  // namespace gasworks::test

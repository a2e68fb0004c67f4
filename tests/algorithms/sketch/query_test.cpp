#include <algorithm>
#include <map>
#include <set>

#include <gasworks/algorithms/sketch/reach.hpp>
#include <gasworks/internal/program/random.hpp>
#include <gasworks/runtime/transport/in_process.hpp>

#include "streams.hpp"
#include "support/catch.hpp"
#include "support/data.hpp"

using namespace gasworks;
using namespace gasworks::test;

namespace {

using Pair = std::pair<VertexId, VertexId>;
using Counts = std::map<Pair, std::uint64_t>;

Counts counts_of(const std::vector<CountedEdge>& edges, bool directed = true) {
  Counts counts;
  for (const auto [u, v, count] : edges) counts[directed || u <= v ? Pair(u, v) : Pair(v, u)] += count;
  return counts;
}

std::set<VertexId> reached(const Counts& counts, std::uint64_t threshold, bool directed, VertexId source) {
  std::multimap<VertexId, VertexId> next;
  for (const auto& [edge, count] : counts) {
    if (count >= threshold) next.insert(edge);
    if (count >= threshold && !directed) next.emplace(edge.second, edge.first);
  }
  std::set<VertexId> seen{source};
  for (std::vector<VertexId> stack{source}; !stack.empty();) {
    auto [edge, end] = next.equal_range(stack.back());
    for (stack.pop_back(); edge != end; ++edge) {
      if (seen.insert(edge->second).second) stack.push_back(edge->second);
    }
  }
  return seen;
}

void check_edges(const Sketch& sketch, const Counts& counts, std::uint64_t threshold,
                 const Context& context) {
  const Counts heavy = counts_of(heavy_edges(sketch, threshold, context));
  int truly_heavy = 0;
  int too_low = 0;
  int missed = 0;
  int beyond_bound = 0;
  for (const auto& [edge, count] : counts) {
    const Estimate estimate = sketch.edge(edge.first, edge.second);
    too_low += estimate.value < count;
    beyond_bound += estimate.value - count > estimate.error;
    truly_heavy += count >= threshold;
    missed += estimate.value >= threshold && (!heavy.contains(edge) || heavy.at(edge) != estimate.value);
  }
  CHECK(truly_heavy > 5);
  CHECK(too_low == 0);
  CHECK(missed == 0);
  CHECK(beyond_bound <= (1 - sketch.confidence()) * static_cast<double>(counts.size()));
}

void check_vertices(const Sketch& sketch, const Counts& counts, Edges edges, const Context& context) {
  std::map<VertexId, std::uint64_t> sums;
  for (const auto& [edge, count] : counts) {
    if (edges != Edges::in) sums[edge.first] += count;
    if (edges != Edges::out) sums[edge.second] += count;
  }
  const std::uint64_t threshold = sketch.total() * (edges == Edges::all ? 4 : 2) / sketch.options().width;
  std::map<VertexId, std::uint64_t> heavy;
  for (const auto [id, estimate] : heavy_vertices(sketch, threshold, edges, context)) heavy[id] = estimate;
  int truly_heavy = 0;
  int too_low = 0;
  int missed = 0;
  for (const auto& [id, sum] : sums) {
    const std::uint64_t estimate = sketch.vertex(id, edges).value;
    too_low += estimate < sum;
    truly_heavy += sum >= threshold;
    missed += estimate >= threshold && heavy[id] != estimate;
  }
  CHECK(truly_heavy > 0);
  CHECK(too_low == 0);
  CHECK(missed == 0);
}

void check_against_exact_counts(const std::vector<CountedEdge>& edges, const Sketch& sketch,
                                std::uint64_t threshold) {
  const Context context(2);
  const bool directed = sketch.options().directed;
  const Counts counts = counts_of(edges, directed);
  REQUIRE(sketch.total() == edges.size());
  check_edges(sketch, counts, threshold, context);
  for (const Edges side : {Edges::out, Edges::in, Edges::all}) {
    if (directed || side == Edges::all) check_vertices(sketch, counts, side, context);
  }

  const Graph<> graph = heavy_subgraph(sketch, threshold, context);
  const VertexId source = std::ranges::max_element(counts, {}, [](const auto& entry) {
                            return entry.first.first == entry.first.second ? 0 : entry.second;
                          })->first.first;
  const std::set<VertexId> targets = reached(counts, threshold, directed, source);
  CHECK(targets.size() > 1);
  CHECK(std::ranges::all_of(targets,
                            [&](VertexId target) { return reachable(graph, source, target).reachable; }));

  std::uint64_t inside = 0;
  for (const auto& [edge, count] : counts) {
    if (targets.contains(edge.first) && targets.contains(edge.second)) inside += count;
  }
  const Estimate estimate = sketch.subgraph({targets.begin(), targets.end()});
  CHECK(estimate.value >= inside);
  CHECK(estimate.value - inside <= estimate.error);
}

}  // namespace

TEST_CASE("on Zipf streams, nothing is too low, missed or denied") {
  const auto [skew, ids, directed] = GENERATE(table<double, std::uint64_t, bool>(
      {{1.0, 300, true}, {1.0, 1'000'000, false}, {1.4, 300, false}, {1.4, 1'000'000, true}}));
  const auto edges = zipf_edges({.length = 40'000, .ids = ids, .skew = skew});
  check_against_exact_counts(edges, sketch_of(edges, small_options(150, 8, directed)), 40);
}

TEST_CASE("on real streams, nothing is too low, missed or denied") {
  NEEDS_SHARED_DATA("streams");
  const auto [name, directed] = GENERATE(
      table<std::string, bool>({{"CollegeMsg", true}, {"CollegeMsg", false}, {"sx-mathoverflow", true}}));
  const std::string path = shared_data("streams/" + name + ".txt.gz");
  std::vector<CountedEdge> edges;
  read_edge_stream(Context(1), path, {}, [&](unsigned /*lane*/, std::span<const CountedEdge> batch) {
    edges.insert(edges.end(), batch.begin(), batch.end());
  });
  CHECK(edges.size() == (name == "CollegeMsg" ? 59'835 : 506'550));
  const SketchOptions options{.width = 400, .depth = 6, .directed = directed};
  check_against_exact_counts(edges, Sketch::of_stream(path, options), name == "CollegeMsg" ? 20 : 100);
}

TEST_CASE("the heavy queries give just what asking about every id gives") {
  const Context context(2);
  Random random(3);
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const VertexId first = seed % 3 == 0   ? 0
                           : seed % 3 == 1 ? random.below(1U << 31U)
                                           : largest_sketch_id - 59;
    std::vector<CountedEdge> edges(1 + random.below(60));
    for (CountedEdge& edge : edges)
      edge = {first + random.below(60), first + random.below(60), 1 + random.below(9)};
    const auto width = static_cast<std::uint32_t>(2 + random.below(seed % 2 == 0 ? 8 : 90));
    const Sketch sketch = sketch_of(edges, small_options(width, 1 + seed % 4, seed % 5 != 0, seed));
    const std::uint64_t threshold = 1 + random.below(12);
    const Edges side = std::array{Edges::in, Edges::out, Edges::all}[random.below(3)];

    std::vector<std::array<std::uint64_t, 3>> expected_edges;
    std::vector<HeavyVertex> expected_vertices;
    for (VertexId u = first; u < first + 60; ++u) {
      if (const auto value = sketch.vertex(u, side).value; value >= threshold)
        expected_vertices.push_back({u, value});
      for (VertexId v = sketch.options().directed ? first : u; v < first + 60; ++v) {
        if (const auto value = sketch.edge(u, v).value; value >= threshold)
          expected_edges.push_back({u, v, value});
      }
    }
    std::vector<std::array<std::uint64_t, 3>> found;
    for (const auto [u, v, value] : heavy_edges(sketch, threshold, context)) found.push_back({u, v, value});
    CAPTURE(seed);
    CHECK(found == expected_edges);
    CHECK(heavy_vertices(sketch, threshold, side, context) == expected_vertices);
  }
}

TEST_CASE("inversion lists every id of a row, and no other") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const VertexId last = seed % 2 == 0 ? 300'000 : largest_sketch_id;
    Sketch sketch(small_options(static_cast<std::uint32_t>(2 + seed * seed / 4), 1, true, seed));
    sketch.add(last - 300'000, last, 5);
    const RowHash hash = sketch.hashes().tables()[0];
    std::vector<HeavyVertex> expected;
    for (VertexId id = last - 300'000; id <= last; ++id) {
      if (hash(id) == hash(last)) expected.push_back({id, 5});
    }
    CHECK((heavy_vertices(sketch, 5, Edges::in, Context(1)) == expected));
  }
}

TEST_CASE("heavy edges are found across the whole range of ids") {
  Sketch sketch(small_options(500, 5));
  sketch.add(0, largest_sketch_id, 9);
  sketch.add(3'000'000'000, 17, 4);
  CHECK(counts_of(heavy_edges(sketch, 4)) == Counts{{{0, largest_sketch_id}, 9}, {{3'000'000'000, 17}, 4}});
}

TEST_CASE("a tiny stream is answered exactly") {
  const std::vector<CountedEdge> edges{{1, 2, 5}, {2, 1, 3}, {2, 3, 7}, {3, 3, 2}, {4, 5, 6}};
  const Sketch directed = sketch_of(edges, small_options(100, 5));
  CHECK(directed.edge(1, 2).value == 5);
  CHECK(directed.edge(3, 2).value == 0);
  CHECK(directed.edge(1, 99).value == 0);
  CHECK(directed.vertex(2, Edges::out).value == 10);
  CHECK(directed.vertex(2, Edges::in).value == 5);
  CHECK(directed.vertex(3).value == 11);
  CHECK(directed.subgraph({3, 2, 1, 2, 99}).value == 17);
  CHECK(directed.subgraph({}).value == 0);
  const Sketch undirected = sketch_of(edges, small_options(100, 5, false));
  CHECK(undirected.edge(2, 1).value == 8);
  CHECK(undirected.vertex(2, Edges::in).value == 15);
  CHECK(undirected.subgraph({1, 2, 3}).value == 17);
  CHECK(heavy_edges(Sketch(small_options(10, 2)), 1).empty());
  CHECK_THROWS_AS(heavy_edges(directed, 0), UsageError);
  CHECK_THROWS_WITH(directed.edge(0, largest_sketch_id + 1), mentions("too large"));

  for (const Engine engine : {Engine::sync, Engine::async}) {
    for (const unsigned workers : {1U, 3U}) {
      std::vector<std::string> answers(workers);
      run_in_process(workers, 1, [&](const Context& context) {
        for (const Sketch* sketch : {&directed, &undirected}) {
          const Graph<> graph = heavy_subgraph(*sketch, 5, context);
          for (const auto& [u, v] : std::vector<Pair>{{1, 3}, {3, 1}, {1, 5}, {9, 9}, {9, 1}, {1, 9}}) {
            answers[context.rank()] += reachable(graph, u, v, {.engine = engine}).reachable ? 'y' : 'n';
          }
        }
      });
      CHECK(answers == std::vector<std::string>(workers, "ynnynnyynynn"));
    }
  }
}

TEST_CASE("the usual error bound holds on a Zipf stream, and is far tighter") {
  const auto edges = zipf_edges({.length = 50'000, .ids = 1'000'000});
  const Sketch sketch = sketch_of(edges, small_options(100, 6));
  const Counts counts = counts_of(edges);
  int beyond = 0;
  for (const auto& [edge, count] : counts) {
    const Estimate estimate = sketch.edge(edge.first, edge.second);
    beyond += estimate.value - count > estimate.usual_error;
  }
  CHECK(beyond <= (1 - sketch.confidence()) * static_cast<double>(counts.size()));
  const Pair top = std::ranges::max_element(counts, {}, &Counts::value_type::second)->first;
  CHECK(sketch.edge(top.first, top.second).error == 1359);  // e * 50,000 / 100
  CHECK(sketch.edge(top.first, top.second).usual_error < 400);
}

TEST_CASE("a threshold that is too low is refused, and the one that is named works") {
  std::vector<CountedEdge> edges;
  SECTION("many light edges") { edges = zipf_edges({.length = 50'000, .ids = 2'000'000}); }
  SECTION("one hub") {
    for (VertexId leaf = 1; leaf <= 600; ++leaf) edges.push_back({0, Random(leaf).below(2'000'000), leaf});
  }
  const Sketch sketch = sketch_of(edges, small_options(100, 6));
  const Context context(2);
  const HeavyOptions options{.max_candidates = 2000};
  const auto check_refusal = [](const auto& rows_at) {
    try {
      rows_at(1);
      FAIL("it was not refused");
    } catch (const ThresholdTooLow& refusal) {
      CHECK_THAT(refusal.what(), mentions("--threshold " + std::to_string(refusal.workable())));
      CHECK(rows_at(refusal.workable()) > 0);
      CHECK_THROWS_AS(rows_at(refusal.workable() * 9 / 10), ThresholdTooLow);
    }
  };
  check_refusal(
      [&](std::uint64_t threshold) { return heavy_edges(sketch, threshold, context, options).size(); });
  check_refusal([&](std::uint64_t threshold) {
    return heavy_vertices(sketch, threshold, Edges::all, context, options).size();
  });
}

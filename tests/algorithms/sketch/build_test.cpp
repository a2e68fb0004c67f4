#include <algorithm>

#include <gasworks/algorithms/sketch/sketch.hpp>
#include <gasworks/internal/engine/run.hpp>
#include <gasworks/internal/loading/make_graph.hpp>
#include <gasworks/runtime/transport/in_process.hpp>

#include "streams.hpp"
#include "support/catch.hpp"
#include "support/data.hpp"

using namespace gasworks;
using namespace gasworks::test;

namespace {

struct SketchDegrees {
  using Aggregate = Sketch;
  static constexpr std::string_view sync_only = "it sketches one superstep";

  const SketchHashes* hashes;
  Sketch* result;

  void apply(auto vertex) const { vertex.aggregate() += hashes->edge(vertex.id(), vertex.out_degree()); }
  void update(auto round) const { *result += round.aggregate(); }
};

}  // namespace

TEST_CASE("the merge of two halves is the sketch of the whole, byte for byte") {
  const auto edges = zipf_edges({.length = 20'000, .ids = 1'000'000});
  const SketchOptions options{.width = 64,
                              .depth = 3,
                              .hashes = static_cast<HashChoice>(GENERATE(0, 3)),
                              .seed = 5,
                              .directed = GENERATE(true, false)};
  Sketch merged = sketch_of(std::span(edges).last(10'000), options);
  merged += Sketch::decode(sketch_of(std::span(edges).first(10'000), options).encode());
  merged += Sketch(options);
  merged += Sketch();
  CHECK((merged.encode() == sketch_of(edges, options).encode()));
}

TEST_CASE("a stream gives the same sketch on any threads and workers") {
  const auto edges = zipf_edges({.length = 400'000, .ids = 1'000'000, .skew = 0.5});
  std::string text;
  for (const CountedEdge& edge : edges)
    text += std::to_string(edge.source) + ' ' + std::to_string(edge.target) + '\n';
  const TemporaryFolder folder;
  const std::string path = folder.write("stream.txt", text);
  const SketchOptions options = small_options(64, 3);
  const Sketch expected = sketch_of(edges, options);
  for (const auto& [workers, threads] : {std::pair(1U, 1U), {1U, 4U}, {3U, 2U}}) {
    std::vector<Sketch> sketches(workers);
    run_in_process(workers, threads, [&](const Context& context) {
      sketches[context.rank()] = Sketch::of_stream(path, options, {}, context);
    });
    CHECK(std::ranges::count(sketches, expected) == workers);
  }
}

TEST_CASE("a third column counts only where it is named") {
  const TemporaryFolder folder;
  const auto total = [&](std::string_view text, const StreamOptions& stream = {}) {
    return Sketch::of_stream(folder.write("stream.txt", text), small_options(8, 2), stream, Context(1))
        .total();
  };
  CHECK(total("1 2 1082040961\n1 2 1082155839\n") == 2);
  CHECK(total("1 2 30\n1 2 4\n", {.count_column = "3"}) == 34);
  CHECK(total("source target count\n1 2 30\n1 2 4\n") == 34);
  CHECK(total("source target time\n1 2 30\n1 2 4\n") == 2);
  CHECK_THROWS_WITH(total("1 2\n3 4294967296\n"),
                    mentions("stream.txt, line 2") && mentions("number the vertices"));
  CHECK_THROWS_WITH(total("1 2\nann bob\n"),
                    mentions("stream.txt, line 2") && mentions("number the vertices"));
  CHECK_THROWS_WITH(total("1 2 9000000000000000000\n1 2 9000000000000000000\n1 2 9000000000000000000\n",
                          {.count_column = "3"}),
                    mentions("add up to more"));
}

TEST_CASE("counters cannot wrap, and a refused change changes nothing") {
  Sketch sketch(small_options(8, 2));
  sketch.add(1, 1, Sketch::largest_total);
  const Sketch before = sketch;
  CHECK_THROWS_WITH(sketch.add(1, 2), mentions("add up to more"));
  CHECK_THROWS_WITH(sketch.add(1, 2, ~std::uint64_t{0}), mentions("add up to more"));
  CHECK_THROWS_WITH(sketch += before, mentions("add up to more"));
  CHECK_THROWS_WITH(sketch.add(1, largest_sketch_id + 1), mentions("too large"));
  CHECK((sketch == before));
  CHECK(sketch.vertex(1).value == 2 * Sketch::largest_total);
  CHECK((Sketch::decode(sketch.encode()) == before));
}

TEST_CASE("a merge of sketches that do not match names the difference") {
  Sketch sketch(small_options(8, 2));
  CHECK_THROWS_WITH(sketch += Sketch(small_options(9, 3)),
                    mentions("width 8 against width 9, depth 2 against depth 3"));
  CHECK_THROWS_WITH(sketch += Sketch(small_options(8, 2, false)), mentions("directed against undirected"));
  CHECK_THROWS_WITH(sketch += Sketch(small_options(8, 2, true, 2)), mentions("seed 1 against seed 2"));
  const SketchHashes cosine({.width = 8, .depth = 2, .seed = 1});
  CHECK_THROWS_WITH(sketch += cosine.edge(1, 2), mentions("random hashes against cosine hashes"));
  CHECK_THROWS_AS(Sketch().add(1, 2), UsageError);
}

TEST_CASE("a sketch is an aggregator, and the total of a map-reduce") {
  const SketchHashes hashes(small_options(16, 3));
  std::vector<InputEdge> path;
  Sketch of_edges(hashes);
  Sketch of_degrees(hashes);
  for (VertexId id = 0; id < 9000; ++id) {
    path.push_back({id, id + 1});
    of_edges.add(id, id + 1);
    of_degrees.add(id, 1);
  }
  of_degrees.add(9000, 0);
  const unsigned workers = GENERATE(1U, 3U);
  std::vector<Sketch> aggregated(workers);
  std::vector<Sketch> reduced(workers);
  run_in_process(workers, 2, [&](const Context& context) {
    Graph<> graph = make_graph(path, {.directed = true}, context);
    run(SketchDegrees{&hashes, &aggregated[context.rank()]}, graph);
    reduced[context.rank()] = graph.map_reduce_edges<Sketch>(
        [&](auto edge) { return hashes.edge(edge.source().id(), edge.target().id()); });
  });
  CHECK(std::ranges::count(aggregated, of_degrees) == workers);
  CHECK(std::ranges::count(reduced, of_edges) == workers);
}

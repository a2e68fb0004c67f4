// Graphs, rows, workers, generators and streams, as the manual of release 0.1.0 uses them.
#include <gasworks/command/command.hpp>
#include <gasworks/generate/generate.hpp>
#include <gasworks/graph/make_graph.hpp>
#include <gasworks/program/combiners.hpp>
#include <gasworks/runtime/launch/launch.hpp>
#include <gasworks/runtime/transport/in_process.hpp>
#include <gasworks/summary/edge_fold.hpp>
#include <gasworks/summary/large_vector.hpp>
#include <gasworks/summary/parallel.hpp>
#include <gasworks/summary/sealed_file.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"

TEST_CASE("loading, names and rows") {
  using Read = gasworks::ReadOptions;
  const gasworks::test::TemporaryFolder folder;
  const Read options{.direction = Read::Direction::directed,
                     .format = Read::Format::edge_list,
                     .vertices = folder.write("vertices", "ann\nbo\ncy\n"),
                     .weights = Read::Weights::read,
                     .source_column = "b",
                     .target_column = "a",
                     .weight_column = "w",
                     .ids = Read::Ids::names,
                     .first_line = Read::FirstLine::header,
                     .skip_lines = 1,
                     .separator = ';',
                     .decimal_mark = ',',
                     .comments = "!",
                     .encoding = "utf-8"};
  const std::string path = folder.write("graph", "title\na;b;w\n!\nann;bo;1,5\nann;bo;2\nbo;bo;1\n");
  const auto graph = gasworks::load_graph(path, options, gasworks::Context(1), gasworks::Placement::hdrf);
  const auto& info = graph.info();
  CHECK((info.vertices == 3 && info.edges == 1 && info.directed && info.weighted && info.dropped_loops == 1));
  CHECK((info.dropped_repeats == 1 && info.isolated_vertices == 1 && info.largest_degree == 1));
  CHECK((info.replication_factor == 1 && info.balance == 1 && !info.detected.empty()));
  CHECK(gasworks::find_vertex(graph.names(), "bo") == 1U);
  CHECK(gasworks::vertex_text(graph.names(), 2) == "cy");

  const auto weights = graph.map_edges([](auto edge) { return edge.weight(); });
  const gasworks::Table table =
      gasworks::edge_rows(weights, [](auto edge) { return edge.data() > 1; })
          .column("weight")
          .column(
              "to", [](auto edge) { return edge.target().id(); }, gasworks::Table::Style::vertex)
          .table();
  gasworks::write_table(graph.context(), table, graph.names(), folder.file("rows.csv"));
  CHECK(gasworks::test::read_file(folder.file("rows.csv")) == "u,v,weight,to\nbo,ann,1.5,ann\n");
}

TEST_CASE("transforms and queries") {
  const auto arcs = gasworks::make_graph({{1, 2}, {2, 1}, {2, 3}}, {.directed = true, .vertices = {9}});
  gasworks::Graph<int, double> graph = gasworks::make_undirected(arcs).with_data<int, double>();
  graph.transform_edges([](auto edge) { edge.data() = edge.weight(); });
  graph.transform_vertices([](auto vertex) { vertex.data() = 1; });
  const gasworks::VertexSet joined = graph.select([](auto vertex) { return vertex.degree() > 0; });
  const gasworks::VertexSet odd = graph.select([](auto vertex) { return vertex.id() % 2 == 1; });
  CHECK(((joined | odd).size() == 4 && (joined & odd).size() == 2 && (joined - odd).size() == 1));
  graph.transform_vertices(odd, [](auto vertex) { vertex.data() = 10; });
  const auto data = [](auto item) { return item.data(); };
  CHECK(graph.map_reduce_vertices<gasworks::Sum<int>>(joined, data).value == 21);
  CHECK(graph.map_vertices([](auto vertex) { return vertex.data() * 0.5; }).find(9) == 5.0);
  CHECK((graph.contains(9) && !graph.contains(8) && !graph.find(8)));
  double total = 0;
  graph.for_each_vertex([&](auto vertex) { total += vertex.data(); });
  graph.for_each_edge([&](auto edge) { total += edge.data(); });
  CHECK(total == 31 + 3);
}

TEST_CASE("launching") {
  gasworks::LaunchOptions options{.workers = 1, .grace_seconds = 1, .fingerprint = "hello"};
  for (const gasworks::LaunchFlag& flag : gasworks::launch_flags()) {
    if (flag.name == "threads") flag.set(options, "3");
  }
  CHECK(gasworks::launch(options, [](const gasworks::Context& context) {
          return static_cast<int>(context.threads() * 10 + context.workers() + context.rank());
        }) == 31);
  const gasworks::test::TemporaryFolder folder;
  gasworks::generate_key_file(folder.file("key"));
  CHECK_THROWS_AS(gasworks::generate_key_file(folder.file("key")), gasworks::Error);
}

TEST_CASE("generators") {
  std::size_t edges = 0;
  gasworks::generate(gasworks::GridGraph{.rows = 2, .columns = 3},
                     [&](auto batch) { edges += batch.size(); });
  CHECK(edges == 7);
  CHECK(gasworks::generated_edges(gasworks::RmatGraph{.scale = 3, .edge_factor = 2}).size() == 16);
  CHECK(gasworks::generated_edges(gasworks::StarGraph{.vertices = 4}).size() == 3);
  CHECK(gasworks::generated_edges(gasworks::PathGraph{.vertices = 4}).back().target == 3);
  CHECK(gasworks::generated_edges(gasworks::CliqueGraph{.vertices = 4}).size() == 6);
  CHECK(gasworks::generated_edges(gasworks::ZipfStream{.length = 5, .ids = 9}).size() == 5);
  CHECK(gasworks::planted_communities({.vertices = 400, .max_size = 100}).size() >= 4);
}

TEST_CASE("summaries of streams") {
  const gasworks::test::TemporaryFolder folder;
  const std::string path = folder.write("stream", "1 2\n1 3\n1 2\n");
  gasworks::LargeVector<std::uint64_t> result;
  gasworks::run_in_process(2, 1, [&](const gasworks::Context& context) {
    gasworks::LargeVector<std::uint64_t> counts(9);
    gasworks::EdgeFold fold(context, 2, [&](std::size_t part, auto edges) {
      for (auto [source, target, count] : edges) counts[part * 4 + (part == 0 ? source : target)] += count;
    });
    gasworks::read_edge_stream(context, path, {}, [&](unsigned lane, auto edges) { fold.add(lane, edges); });
    fold.finish();
    gasworks::for_each_task(context, 4, [&](unsigned /*lane*/, std::size_t task) { counts[8] += task; });
    gasworks::sum_counters_over_workers(context, counts);
    counts[0] = gasworks::sum_over_workers(context, context.rank() + 1);
    if (context.rank() == 0) result = counts;
  });
  CHECK(std::vector(result.begin(), result.end()) == std::vector<std::uint64_t>{3, 3, 0, 0, 0, 0, 2, 1, 12});

  const gasworks::SealedFormat format{.magic = "EXAMPLE1", .name = "example", .version = 1};
  gasworks::write_whole_file(folder.file("sealed"), gasworks::seal(format, "content"));
  const std::string bytes = gasworks::read_sealed_file(format, folder.file("sealed"));
  CHECK(gasworks::unseal(format, bytes).content == "content");
  CHECK_THROWS_AS(gasworks::unseal(format, bytes.substr(1)), gasworks::Error);
}

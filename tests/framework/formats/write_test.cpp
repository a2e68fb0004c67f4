#include <array>
#include <atomic>
#include <limits>
#include <map>
#include <random>
#include <ranges>

#include <gasworks/internal/formats/write.hpp>

#include "reading.hpp"

namespace gasworks::test {
namespace {

using Narrow = std::vector<std::uint32_t>;
using Wide = std::vector<std::uint64_t>;

Names names_of(const std::vector<std::string>& texts) {
  return std::make_shared<const detail::VertexNames>(
      std::vector<std::string_view>(texts.begin(), texts.end()));
}

std::string written(const Table& table, const std::string& name, const Names& names = nullptr,
                    const WriteOptions& options = {}) {
  const TemporaryFolder folder;
  write_table(Context(2), table, names, folder.file(name), options);
  return read_file(folder.file(name));
}

TEST_CASE("each type of column") {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  Table table = Table::of_vertices(Wide{~0ULL, 2, 10});
  table.add("hops", Narrow{~0U, 0, 7}, Table::Style::largest_is_infinite)
      .add("count", Narrow{~0U, 0, 7})
      .add("signed", std::vector<std::int32_t>{-1, 0, 1})
      .add("real", std::vector{infinity, 0.1 + 0.2, 100000.0})
      .add("single", std::vector{0.1F, -2.5F, 1e30F})
      .add("note", std::vector<std::string>{"a\tb", "", "c"});
  CHECK(written(table, "out") ==
        "vertex\thops\tcount\tsigned\treal\tsingle\tnote\n"
        "2\t0\t0\t0\t0.30000000000000004\t-2.5\t\n"
        "10\t7\t7\t1\t100000\t1e+30\tc\n"
        "18446744073709551615\tinf\t4294967295\t-1\tinf\t0.1\t\"a\tb\"\n");
  CHECK_THROWS_AS(table.add("short", Narrow{1}), UsageError);
  CHECK(written(Table::of_edges(Narrow{}, Narrow{}), "out") == "u\tv\n");
  CHECK(written(Table::of_edges(Narrow{10, 2}, Narrow{9, 3}), "out") == "u\tv\n2\t3\n9\t10\n");
  CHECK(written(Table::of_edges(Narrow{10, 2}, Narrow{9, 3}, true), "out.CSV") == "u,v\n2,3\n10,9\n");
}

TEST_CASE("names stay text") {
  const Names names = names_of({"<b>&", "=1+1", "@x", "Lee, \"Ann\""});
  Table table = Table::of_vertices(Narrow{3, 2, 1, 0});
  table.add("label", Narrow{1, 1, 0, 0}, Table::Style::vertex);
  CHECK(written(table, "out.tsv", names) ==
        "vertex\tlabel\n<b>&\t<b>&\n=1+1\t<b>&\n@x\t=1+1\nLee, \"Ann\"\t=1+1\n");
  CHECK(written(table, "out.csv", names) ==
        "vertex,label\n<b>&,<b>&\n'=1+1,<b>&\n'@x,'=1+1\n\"Lee, \"\"Ann\"\"\",'=1+1\n");
  const Table edges = Table::of_edges(Narrow{0}, Narrow{1});
  const std::string graphml = written(table, "out.graphml", names, {.edges = &edges});
  CHECK_THAT(graphml,
             mentions("<key id=\"n1\" for=\"node\" attr.name=\"label_value\" attr.type=\"string\"/>"));
  CHECK_THAT(graphml, mentions("<node id=\"=1+1\"><data key=\"n1\">&#60;b&#62;&#38;</data></node>"));
  CHECK_THROWS_WITH(written(edges, "out.graphml", names_of({"a", "b\x01"})), mentions("XML cannot hold"));
}

TEST_CASE("Matrix Market and METIS are as other programs expect them") {
  Table edges = Table::of_edges(Narrow{4, 1}, Narrow{2, 2});
  edges.add("truss", Narrow{7, 5});
  const Table vertices = Table::of_vertices(Narrow{1, 2, 3, 4, 5});
  CHECK(written(edges, "g.mtx", nullptr, {.vertices = &vertices}) ==
        "%%MatrixMarket matrix coordinate integer symmetric\n5 5 2\n2 1 5\n4 2 7\n");
  CHECK(written(edges, "g.graph", nullptr, {.vertices = &vertices}) == "5 2 001\n2 5\n1 5 4 7\n\n2 7\n\n");
  CHECK(written(Table::of_edges(Narrow{1, 2, 2}, Narrow{2, 1, 2}, true), "g.graph") == "2 1\n2\n1\n");
}

TEST_CASE("what a format cannot hold is refused or noted") {
  const TemporaryFolder folder;
  CHECK_THROWS_AS(check_output(folder.file("ranks.mtx"), 1), UsageError);
  CHECK_THROWS_AS(check_output(folder.file("graph.gml"), 2), UsageError);
  CHECK_THROWS_WITH(check_output(folder.file("absent/out.tsv"), 1), mentions("folder does not exist"));
  Table edges = Table::of_edges(Narrow{1}, Narrow{2}, true);
  edges.add("weight", std::vector{0.5});
  const Table vertices = Table::of_vertices(Narrow{3});
  const auto notes = [&](const std::string& name) {
    std::string all;
    for (const auto& note :
         write_table(Context(1), edges, nullptr, folder.file(name), {.vertices = &vertices}).notes)
      all += note;
    return all;
  };
  CHECK_THAT(notes("g.tsv"), mentions("isolated") && mentions("--directed"));
  CHECK_THAT(notes("g.graph"), mentions("weights were left out") && mentions("no directions"));
  CHECK(notes("g.gwg").empty());

  const auto with_weight = [](double weight) {
    return Table::of_edges(Narrow{1}, Narrow{2}).add("weight", std::vector{weight});
  };
  CHECK(written(with_weight(2147483647), "g.graph") == "2 1 001\n2 2147483647\n1 2147483647\n");
  CHECK_THROWS_WITH(written(with_weight(2147483648), "g.graph"), mentions("up to 2,147,483,647"));
}

TEST_CASE("no column of GraphML has a name that Gephi would draw") {
  Table table = Table::of_vertices(Narrow{1});
  table.add("Size", Narrow{5}).add("x", Narrow{6}).add("x_value", Narrow{7}).add("rank", Narrow{8});
  const Table edges = Table::of_edges(Narrow{}, Narrow{});
  CHECK_THAT(written(table, "out.graphml", nullptr, {.edges = &edges}),
             mentions("\"Size_value\"") && mentions("\"x_value_\"") && mentions("\"x_value\"") &&
                 mentions("\"rank\""));
}

TEST_CASE("a failed write leaves the earlier file, and ends all workers") {
  const TemporaryFolder folder;
  const std::string path = folder.write("out.tsv", "earlier");
  std::atomic<unsigned> told{0};
  run_in_process(3, 1, [&](const Context& context) {
    try {
      write_table(context, Table::of_vertices(Narrow{context.rank()}), names_of({"only"}), path);
    } catch (const Error&) {
      ++told;
    }
  });
  CHECK(told == 3);
  CHECK(read_file(path) == "earlier");
}

/// A simple graph, of which each worker writes every third edge.
struct RandomGraph {
  RandomGraph(unsigned seed, std::size_t vertex_count, std::size_t edge_count)
      : directed(seed % 2 == 1), weighted(seed % 4 >= 2) {
    std::mt19937_64 random(seed);
    const std::vector<std::string> pieces{"a", "Z", "7", " ", ",", ";", "\"", "'", "\t", "\n", "\r",
                                          "#", "%", "=", "-", "<", "&", "\\", "é", "李", "|",  "u"};
    std::set<std::string> texts{"u", "v", "source", "target"};
    while (texts.size() < vertex_count) {
      std::string text;
      for (std::size_t length = random() % 5; length > 0; --length) text += pieces[random() % pieces.size()];
      texts.insert(text + "x" + pieces[random() % pieces.size()]);
    }
    if (seed % 3 == 0) names = names_of({texts.begin(), texts.end()});
    for (std::size_t index = 0; index < vertex_count; ++index)
      ids.push_back(seed % 3 == 1 ? random() : index);
    while (edges.size() < edge_count) {
      const VertexId u = ids[random() % vertex_count];
      const VertexId v = ids[random() % vertex_count];
      if (u != v && (directed || u < v))
        edges[{u, v}] = weighted ? static_cast<double>(1 + random() % 100'000) : 1;
    }
  }

  void write(const std::string& path, unsigned workers, double scale) const {
    run_in_process(workers, 2, [&](const Context& context) {
      Wide us;
      Wide vs;
      std::vector<double> weights;
      std::size_t index = 0;
      for (const auto& edge : std::views::reverse(edges)) {
        if (index++ % workers != context.rank()) continue;
        const bool turned = !directed && index % 2 == 0;
        us.push_back(turned ? edge.first.second : edge.first.first);
        vs.push_back(turned ? edge.first.first : edge.first.second);
        weights.push_back(edge.second * scale);
      }
      Table table = Table::of_edges(us, vs, directed);
      if (weighted) table.add("weight", weights);
      const Table vertices = Table::of_vertices(context.rank() + 1 == workers ? ids : Wide());
      write_table(context, table, names, path, {.vertices = &vertices});
    });
  }

  ReadGraph expected(bool with_isolated, double scale) const {
    ReadGraph graph{.directed = directed};
    for (const auto& [ends, weight] : edges)
      graph.add(vertex_text(names, ends.first), vertex_text(names, ends.second),
                weighted ? weight * scale : 1);
    for (const VertexId id : with_isolated ? ids : Wide()) graph.vertices.insert(vertex_text(names, id));
    std::sort(graph.edges.begin(), graph.edges.end());
    return graph;
  }

  bool directed;
  bool weighted;
  Names names;
  Wide ids;
  std::map<std::pair<VertexId, VertexId>, double> edges;
};

void check_round_trip(const RandomGraph& graph, const std::string& name) {
  CAPTURE(name);
  const bool metis = name.starts_with("g.graph") && name != "g.graphml";
  const bool list = name.starts_with("g.tsv") || name.starts_with("g.csv");
  if (metis && graph.directed) return;
  const double scale = metis ? 1 : -1.0 / 7;
  const TemporaryFolder one;
  const TemporaryFolder three;
  graph.write(one.file(name), 1, scale);
  graph.write(three.file(name), 3, scale);
  CHECK((read_file(one.file(name)) == read_file(three.file(name))));

  const ReadGraph expected = graph.expected(!list, scale);
  for (const unsigned workers : {1U, 3U}) {
    const ReadGraph found =
        read_graph(one.file(name),
                   {.direction = list && graph.directed ? Direction::directed : Direction::as_stored,
                    .weights = Weights::if_present},
                   workers);
    CHECK(found.directed == graph.directed);
    CHECK((found.edges == expected.edges));
    CHECK((found.vertices == expected.vertices));
  }
}

TEST_CASE("what is written reads back, and its bytes do not depend on the worker count") {
  for (unsigned seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    const RandomGraph graph(seed, 8 + 3 * seed, seed == 1 ? 0 : 3 + 4 * seed);
    for (const char* name : {"g.tsv", "g.csv", "g.mtx", "g.graph", "g.graphml", "g.gwg"})
      check_round_trip(graph, name);
    check_round_trip(graph,
                     std::array{"g.tsv.gz", "g.mtx.bz2", "g.graph.xz", "g.gwg.zst", "g.csv.zst"}[seed % 5]);
  }
}

TEST_CASE("a table of many buckets") {
  const RandomGraph graph(2, 3000, 50'000);
  check_round_trip(graph, "g.graph");
  check_round_trip(graph, "g.gwg");
  const TemporaryFolder folder;
  for (const unsigned seed : {4U, 5U}) {
    const RandomGraph other(seed, 3000, 150'000 - 100'000 * (seed % 2));
    other.write(folder.file("g.tsv"), 3, 1);
    std::string expected = "u\tv\n";
    for (const auto& [ends, weight] : other.edges)
      expected += std::to_string(ends.first) + '\t' + std::to_string(ends.second) + '\n';
    CHECK((read_file(folder.file("g.tsv")) == expected));
  }
}

TEST_CASE("any change to a binary graph is noticed") {
  const TemporaryFolder folder;
  RandomGraph(6, 6, 3).write(folder.file("g.gwg"), 1, 1);
  const std::string whole = read_file(folder.file("g.gwg"));
  const Context context(1);
  for (std::size_t at = 0; at < whole.size(); ++at) {
    CAPTURE(at);
    std::string changed = whole;
    changed[at] ^= 1;
    CHECK_THROWS_AS(detail::read_share(context, folder.write("bad.gwg", changed), {}), Error);
    CHECK_THROWS_AS(detail::read_share(context, folder.write("bad.gwg", whole.substr(0, at)), {}), Error);
  }
  check_refusal(outcome(replaced(whole, std::string("\n\x01\0\0\0", 5), std::string("\n\x02\0\0\0", 5))),
                {"version 2"});
}

TEST_CASE("sets of vertices are written by worker, and read back") {
  using Sets = std::vector<std::vector<VertexId>>;
  const TemporaryFolder folder;
  const Names names = names_of({"# a", "#b", "=c", "d e", "f,\"g\""});
  const Sets all{{0, 1}, {1, 4}, {2, 3}, {3}};
  for (const char* name : {"sets.cmty", "sets.csv", "sets.gz"}) {
    for (const Names& used : {names, Names()}) {
      run_in_process(3, 1, [&](const Context& context) {
        write_vertex_sets(context,
                          std::array{Sets{all[0], all[1]}, Sets{}, Sets{all[2], all[3]}}[context.rank()],
                          used, folder.file(name));
      });
      CHECK(read_vertex_sets(folder.file(name), used).sets == all);
    }
  }
  CHECK(read_file(folder.file("sets.cmty")) == "0\t1\n1\t4\n2\t3\n3\n");
}

}  // namespace
}  // namespace gasworks::test

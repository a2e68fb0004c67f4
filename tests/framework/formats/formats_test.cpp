#include "reading.hpp"

namespace gasworks::test {
namespace {

std::size_t simple_edges(const ReadGraph& graph) {
  std::set<std::pair<std::string, std::string>> pairs;
  for (const auto& [source, target, weight] : graph.edges) {
    if (source != target) pairs.insert(std::minmax(source, target));
  }
  return pairs.size();
}

TEST_CASE("each public sample gives its counts, with or without its name") {
  NEEDS_SHARED_DATA();
  struct Sample {
    std::string name;
    std::size_t vertices;
    std::size_t edges;
    bool directed;
    bool weighted;
  };
  const TemporaryFolder folder;
  for (const Sample& sample : std::vector<Sample>{
           {"chesapeake.mtx", 39, 170, false, false},      {"Hamrle1.mtx", 32, 90, true, true},
           {"Ragusa16.mtx", 24, 58, true, true},           {"karate.graph", 34, 78, false, false},
           {"lesmis.graph", 77, 254, false, true},         {"hep-th.graph", 8361, 15751, false, false},
           {"test.mgraph", 766, 1314, false, false},       {"rome99.gr", 3353, 4831, true, true},
           {"out.dolphins", 62, 159, false, false},        {"foodweb-baydry.konect", 128, 2106, true, true},
           {"dolphins.net", 62, 159, false, false},        {"USAir97.net", 332, 2126, false, true},
           {"football.net", 35, 118, true, true},          {"karate.gml", 34, 78, false, false},
           {"celegansneural.gml", 297, 2148, true, true},  {"polbooks.gml", 105, 441, false, false},
           {"got-network.graphml", 107, 352, false, true}, {"quakers-network.graphml", 96, 162, false, true},
           {"got-edges.csv", 107, 352, false, true},       {"quaker-edges.csv", 96, 162, false, false}}) {
    CAPTURE(sample.name);
    const std::string path = shared_data("formats/" + sample.name);
    const ReadGraph graph = read_graph(path, {.weights = Weights::if_present});
    CHECK(graph.vertices.size() == sample.vertices);
    CHECK(simple_edges(graph) == sample.edges);
    CHECK(graph.directed == sample.directed);
    CHECK(graph.weighted == sample.weighted);
    const ReadGraph nameless =
        read_graph(folder.write("nameless", read_file(path)), {.weights = Weights::if_present}, 3);
    CHECK((nameless.edges == graph.edges && nameless.vertices == graph.vertices));
  }
  CHECK(read_graph(shared_data("formats/got-edges.csv"), {.weights = Weights::read}).edges ==
        read_graph(shared_data("formats/got-network.graphml"), {.weights = Weights::read}).edges);
  CHECK(read_graph(shared_data("formats/karate.graph")).edges ==
        read_graph(shared_data("formats/karate.gml")).edges);
}

TEST_CASE("the inputs of Graphalytics") {
  NEEDS_SHARED_DATA();
  const ReadOptions directed{.direction = Direction::directed};
  const std::string example = shared_data("graphalytics/example/example-directed");
  CHECK(outcome_of_path(example + "-input", directed) == outcome_of_path(example + ".e", directed));
  CHECK(outcome_of_path(example + ".v", directed) == outcome_of_path(example + ".e", directed));
  for (const std::string test : {"bfs", "cdlp", "lcc", "pr", "wcc"}) {
    for (const char* input : {"/dir-input", "/undir-input"}) {
      CHECK_THAT(read_graph(shared_data("graphalytics/" + test + input)).detected,
                 mentions("adjacency list"));
    }
  }
  const ReadGraph large = read_graph(shared_data("graphalytics/p2p-31/p2p-31.e.gz"), {}, 3);
  CHECK(large.vertices.size() == 62586);
  CHECK(large.edges.size() == 147892);
}

TEST_CASE("adjacency lists") {
  CHECK(outcome("1 2 3 4\n2 3\n3\n4 1 2\n5\n", {.direction = Direction::directed}) ==
        "1>2 1>3 1>4 2>3 4>1 4>2 5");
  CHECK(outcome("1: 2, 3\n4:\n") == "1-2 1-3 4");
  CHECK(outcome("a b c\nd\n", {}, "graph.adjlist") == "a-b a-c d");
  CHECK(outcome("1,2,3\n4\n", {.format = Format::adjacency}) == "1-2 1-3 4");
  check_refusal(outcome("1 2 3\n2 3 1\n3 1\n"), {"--format adjacency or --format edges"});
  check_refusal(outcome("1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3\n"), {"--format adjacency"});
  CHECK(outcome("1 2 9\n2 3 9 9\n3 1\n") == "1-2 1-3 2-3");
}

TEST_CASE("KONECT") {
  CHECK(outcome("% asym unweighted\n2 1\n") == "2>1");
  CHECK(outcome("% sym unweighted\n% 1 3 3\n3 1\n") == "1-3 2");
  CHECK(outcome("% bip unweighted\n1 1\n2 1\n") == "L1-R1 L2-R1");
  check_refusal(outcome("% sym unweighted\n% 2 3 3\n3 1\n"), {"line 2", "declares 2 edges"});
}

TEST_CASE("Matrix Market") {
  const auto matrix = [](const std::string& rest, ReadOptions options = {.weights = Weights::if_present}) {
    return outcome("%%MatrixMarket matrix " + rest, options);
  };
  CHECK(matrix("coordinate real general\n% note\n\n4 4 2\n1 2 .5\n 3  1 2\n") == "1>2:0.5 3>1:2 4");
  CHECK(matrix("coordinate pattern symmetric\n2 2 1\n2 1\n") == "1-2");
  CHECK(matrix("coordinate pattern symmetric\n2 2 1\n2 1\n", {.direction = Direction::directed}) ==
        "1>2 2>1");
  CHECK(matrix("coordinate pattern general\n2 2 1\n2 1\n", {.direction = Direction::undirected}) == "1-2");
  CHECK(matrix("coordinate integer skew-symmetric\n2 2 1\n2 1 3\n") == "1>2:-3 2>1:3");
  CHECK(matrix("coordinate pattern general\n2 3 1\n1 1\n") == "1>3 2 4 5");
  CHECK(matrix("array real general\n2 2\n0\n3\n0\n0\n") == "2>1:3");
  CHECK(matrix("array real symmetric\n3 3\n0\n0\n5\n0\n6\n0\n") == "1-3:5 2-3:6");
  check_refusal(matrix("array real general\n2 2\n0\n3\n"), {"truncated"});
  check_refusal(matrix("coordinate complex general\n2 2 1\n1 2 1 1\n", {.weights = Weights::read}),
                {"complex"});
  check_refusal(matrix("coordinate pattern general\n2 2 2\n1 2\n"), {"line 2", "declares 2 edges", "has 1"});
  check_refusal(matrix("coordinate pattern general\n2 2 1\n1 2\n2 1\n"), {"declares 1 edges", "has 2"});
  check_refusal(matrix("coordinate pattern general\n2 2 1\n1 3\n"), {"line 3", "out of range"});
}

TEST_CASE("METIS") {
  const auto metis = [](const std::string& content) {
    return outcome(content, {.weights = Weights::if_present}, "g.graph");
  };
  CHECK(metis("% note\n4 2\n2\n1 4\n\n2\n") == "1-2 2-4 3");
  CHECK(metis("2 1 111 2\n9 8 7 2 5\n9 8 7 1 5\n") == "1-2:5");
  CHECK(metis("0 1\n1 2\n2 3\n") == "0-1 1-2 2-3");
  CHECK(outcome("4 4\n2 4\n1 3\n2 4\n1 3\n") == "1-2 1-4 2-3 3-4");
  check_refusal(metis("3 2\n2\n1 3\n"), {"line 1", "declares 3 vertices"});
  check_refusal(metis("3 3\n2\n1 3\n2\n"), {"line 1", "declares 3 edges"});
  check_refusal(metis("3 2\n2\n1 3\n1\n"), {"only one of its ends"});
  check_refusal(metis("2 1\n2\n0\n"), {"line 3", "out of range"});
}

TEST_CASE("DIMACS") {
  CHECK(outcome("c note\np sp 3 1\nc more\na 1 2 7\n", {.weights = Weights::read}) == "1>2:7 3");
  CHECK(outcome("p edge 3 2\nn 1 9\ne 1 2\ne 2 3\n", {.weights = Weights::if_present}) == "1-2 2-3");
  CHECK(outcome("p tw 4 2\n1 2\nc note\n2 3\n") == "1-2 2-3 4");
  check_refusal(outcome("p sp 3 2\na 1 2 7\n"), {"line 1", "declares 2 edges"});
  check_refusal(outcome("p sp 3 1\ne 1 2\n"), {"line 2", "'e'"});
  check_refusal(outcome("p cnf 3 1\n1 -2 0\n"), {"line 1", "'cnf'"});
}

TEST_CASE("Pajek") {
  const std::string vertices = "*Vertices 3\n1 \"Ann Lee\" 0.1 0.2\n2 Bob\n3 \"Cy\"\n";
  CHECK(outcome(vertices + "*Edges\n1 2 0.5\n2 3 c Blue\n", {.weights = Weights::if_present}) ==
        "1-2:0.5 2-3:1");
  CHECK(outcome(vertices + "*Edges\n1 2\n", {.ids = Ids::names}) == "Ann Lee-Bob Cy");
  CHECK(outcome(vertices + "*Edges\n1 2\n*Arcs\n2 3\n") == "1>2 2>1 2>3");
  CHECK(outcome(vertices + "*Edges\n1 2\n*Arcs\n2 3\n", {.direction = Direction::undirected}) == "1-2 2-3");
  CHECK(outcome("*network n\n*vertices 3\n*arcslist\n1 2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n") ==
        "1>2 1>3");
  CHECK(outcome("*Vertices 3\n*Edgeslist\n3 1 2\n") == "1-3 2-3");
  CHECK(outcome("*Vertices 2\n*Matrix\n0 1\n0 0\n") == "1>2");
  CHECK(outcome("*Vertices 3 1\n*Matrix\n0 1\n") == "1-3 2");
  check_refusal(outcome(vertices + "*Edges\n1 4\n"), {"line 6", "1 to 3"});
  check_refusal(outcome("", {.format = Format::pajek}), {"*Vertices"});
  CHECK(outcome("", {.format = Format::pajek}).find("line 0") == std::string::npos);
  check_refusal(outcome("*Vertices 2\n1 a\n2 a\n", {.ids = Ids::names}), {"label 'a'"});
}

TEST_CASE("GML") {
  const std::string body =
      "node [ id 7 label \"A &amp; &#233;]\" graphics [ id 1 ] ] edge [ target 7 source 9 weight 2.5 ]\n"
      "node [ id 9 label \"B\" ] # note\nnode [ id 5000000000 label \"C\" ]";
  CHECK(outcome("graph [ " + body + " ]", {.weights = Weights::if_present}) == "7-9:2.5 5000000000");
  CHECK(outcome("Creator \"x\"\ngraph\n[\n" + body + " directed 1 ]", {.ids = Ids::names}) == "B>A & é] C");
  check_refusal(outcome("graph [\n" + body), {"truncated"});
  check_refusal(outcome("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]"), {"line 3", "'2'"});
  check_refusal(outcome("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]"), {"line 3", "two nodes"});
}

TEST_CASE("GraphML") {
  const auto graphml = [](const std::string& body, const std::string& head = "") {
    return outcome(head +
                       "<graphml><key id='w' for='edge' attr.name='weight'><default>2</default></key>"
                       "<key id='x' for='edge' attr.name='weight'/>\n" +
                       body + "</graphml>",
                   {.weights = Weights::if_present});
  };
  const std::string nodes = "<node id='a &amp; b'/><node id='c'><graph><node id='d'/></graph></node>";
  CHECK(graphml("<graph edgedefault='undirected'><edge source='c' target='a &amp; b'/>" + nodes +
                "</graph>") == "a & b-c:2 d");
  CHECK(graphml("<graph edgedefault='directed'>" + nodes +
                "<edge source='c' target='d' directed='false'><data key='x'> 3 </data></edge></graph>") ==
        "c>d:3 d>c:3 a & b");
  CHECK(graphml("<graph><node id='\x80'/></graph>", "<?xml version='1.0' encoding='windows-1252'?>") == "€");
  check_refusal(graphml("<graph>\n<hyperedge/></graph>"), {"line 3", "hyperedges"});
  check_refusal(graphml("<graph><node id='a'></graph>"), {"line 2", "not valid"});
  check_refusal(outcome("<graphml><graph><node id='a'/>"), {"truncated"});
}

TEST_CASE("a folder of parts") {
  const TemporaryFolder folder;
  folder.write("_SUCCESS", "");
  folder.write(".part-1.crc", "\x01\x02");
  folder.write("part-0", "");
  folder.write("part-1", "source,target\n");
  folder.write("part-2", "source,target\nAnn,Bob");
  CHECK(outcome_of_path(folder.path()) == "Ann-Bob");
  for (int part = 3; part < 9; ++part)
    folder.write("part-" + std::to_string(part), "source,target\nAnn,x" + std::to_string(part) + '\n');
  CHECK(outcome_of_path(folder.path()) == "Ann-Bob Ann-x3 Ann-x4 Ann-x5 Ann-x6 Ann-x7 Ann-x8");
  folder.write("part-7", "source,target\nAnn,Bob\nCy\n");
  folder.write("part-8", "Cy\n");
  check_refusal(outcome_of_path(folder.path()), {"part-7, line 3"});
  folder.write("part-7", "target,source\nAnn,Bob\n");
  check_refusal(outcome_of_path(folder.path()), {"part-7, line 1", "header"});

  const TemporaryFolder two;
  two.write("a", "1 2\n");
  two.write("b", "2 3\n");
  CHECK(outcome_of_path(two.path()) == "1-2 2-3");
  two.write("g.e", "5 6\n");
  two.write("g.v", "5\n6\n7\n");
  two.write("g.properties", "graph.g.directed = true\n");
  CHECK(outcome_of_path(two.path()) == "5>6 7");
}

}  // namespace
}  // namespace gasworks::test

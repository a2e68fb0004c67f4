// The formats of other programs.
#include "reading.hpp"

namespace gasworks::test {
namespace {

const ReadOptions any_weights{.weights = Weights::if_present};
const ReadOptions needed_weights{.weights = Weights::read};
const ReadOptions by_labels{.ids = Ids::names};

TEST_CASE("an attribute such as a length is the weight, whatever its declared type") {
  const auto roads = [](const std::string& name, const std::string& second = "3") {
    return "<graphml><key id='d' for='edge' attr.name='" + name +
           "' attr.type='string'/><graph><node id='1'/><node id='2'/>"
           "<edge source='1' target='2'><data key='d'>80.25</data></edge>\n<edge source='2' target='2'><data "
           "key='d'>" +
           second + "</data></edge></graph></graphml>";
  };
  CHECK(outcome(roads("length"), needed_weights) == "1-2:80.25 2-2:3");
  CHECK_THAT(detected(roads("length"), needed_weights), mentions("weights in 'length'"));
  CHECK(outcome(roads("lanes"), needed_weights) == "1-2:1 2-2:1");
  CHECK_THAT(detected(roads("lanes"), needed_weights),
             mentions("no weights, so each is 1") && mentions("'lanes'"));
  CHECK(outcome(roads("lanes"), {.weights = Weights::read, .weight_column = "lanes"}) == "1-2:80.25 2-2:3");
  check_refusal(outcome(roads("lanes"), {.weights = Weights::read, .weight_column = "km"}),
                {"'km'", "'lanes'"});
  check_refusal(outcome(roads("length", "far"), needed_weights), {"line 2", "'far'"});
  CHECK(outcome(roads("length", "far"), any_weights) == "1-2 2-2");

  const std::string nodes = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ";
  CHECK(outcome(nodes + "length 4 weight 2 cost 3 ] ]", any_weights) == "1-2:2");
  CHECK(outcome(nodes + "value \"high\" distance \"7\" ] ]", any_weights) == "1-2:7");
  check_refusal(outcome(nodes + "cost 3 ]\nedge [ source 2 target 1 weight 1 ] ]", any_weights),
                {"line 2", "'cost'", "--weight-column"});
}

TEST_CASE("labels in yEd's drawings") {
  const auto node = [](const std::string& id, const std::string& label) {
    return "<node id='" + id + "'><data key='g'><y:ShapeNode><y:NodeLabel>" + label +
           "<y:LabelModel> </y:LabelModel>\n</y:NodeLabel></y:ShapeNode></data></node>";
  };
  const std::string drawing =
      "<graphml><key id='g' for='node' yfiles.type='nodegraphics'/><graph>" + node("n0", "Ann") +
      node("n1", "Bo") +
      "<edge source='n0' target='n1'><data "
      "key='e'><y:Arc><y:EdgeLabel>4</y:EdgeLabel></y:Arc></data></edge></graph></graphml>";
  CHECK(outcome(drawing) == "n0-n1");
  CHECK_THAT(detected(drawing), mentions("--ids names"));
  CHECK(outcome(drawing, {.weights = Weights::read, .weight_column = "label", .ids = Ids::names}) ==
        "Ann-Bo:4");
}

TEST_CASE("the entities of GML") {
  CHECK(outcome("graph [ node [ id 1 label \"K&ouml;ln &Aring;&szlig;&yuml; &alpha;&Omega;&euro;&ndash; "
                "&gt;&apos; &no; R&D\" ] ]",
                by_labels) == "Köln Åßÿ αΩ€– >' &no; R&D");
}

TEST_CASE("Pajek's remarks") {
  CHECK(outcome("*Network \"x\"\n*Date \"1/2/2020\"\n*Vertices 2\n*Edges\n1 2") == "1-2");
  CHECK(outcome("Friends in 2020\n*Vertices 2\n*Author Ann\nof the club\n*Edges\n1 2") == "1-2");
  check_refusal(outcome("*Vertices 2\n*Events\nAE 1 2\n"), {"line 3", "'*events'"});
}

TEST_CASE("KONECT's counts of vertices, and its deletions") {
  CHECK(outcome("% sym unweighted\n% 3 5 5\n1 2\n2 3\n1 3") == "1-2 1-3 2-3 4 5");
  CHECK(outcome("% bip unweighted\n% 1 2 3\n1 2\n") == "L1-R2 L2 R1 R3");
  CHECK_THAT(detected("% sym unweighted\n% 1 2 2\n1 7\n"),
             mentions("declares 2 vertices, but ids go up to 7"));
  CHECK(outcome("% asym dynamic\n1 2 +1\n2 3 +1\n1 3 +1\n1 3 -1") == "1>2 2>3");
  CHECK(outcome("% sym dynamic\n% 5 5 5\n1 2 +1 30\n2 1 -1 20\n1 2 +1 10\n3 4 +1 10\n4 3 -1 20\n") ==
        "1-2 3 4 5");
  CHECK(outcome("% bip dynamic\n% 3 1 3\n1 1 1\n1 2 1\n1 1 -1\n") == "L1-R2 R1 R3");
  CHECK(outcome("% asym signed\n1 2 -1\n", any_weights) == "1>2:-1");
  check_refusal(outcome("% asym dynamic\n1 2 3\n"), {"line 2", "neither +1"});
}

TEST_CASE("JSON") {
  CHECK(
      outcome(
          R"({"directed": true, "multigraph": false, "graph": {}, "nodes": [{"id": 1}, {"id": 2}, {"id": 9}],
                    "links": [{"weight": 0.5, "source": 2, "target": 1}]})",
          any_weights) == "2>1:0.5 9");
  CHECK(outcome(R"({"edges": [{"source": "a", "target": "b"}], "nodes": [{"id": "b"}, {"id": "a"}]})") ==
        "a-b");
  CHECK(outcome(
            R"({"nodes": [{"name": "x"}, {"name": "y"}], "links": [{"source": 1, "target": 0, "value": 3}]})",
            {.weights = Weights::read, .ids = Ids::names}) == "x-y:3");
  CHECK(outcome(R"({"nodes": [{"name": "x"}, {"name": "y"}], "links": [{"source": "x", "target": "y"}]})") ==
        "x-y");
  CHECK(
      outcome(
          R"({"nodes": [{"id": [0, 1]}, {"id": [0, 2]}], "links": [{"source": [0, 1], "target": [0, 2]}]})") ==
      "[0,1]-[0,2]");
  CHECK(
      outcome(
          R"({"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}], "edges": [{"data": {"id": "e", "source": "a", "target": "b"}}]}})") ==
      "a-b");
  CHECK(
      outcome(
          R"({"graph": {"directed": true, "nodes": {"a": {}, "b": {}}, "edges": [{"source": "b", "target": "a"}]}})") ==
      "b>a");
  CHECK(
      outcome(
          R"({"directed": true, "nodes": [{"id": 5}, {"id": 6}], "adjacency": [[{"id": 6, "weight": 2}], []]})",
          any_weights) == "5>6:2");
  for (const char* edges :
       {R"([{"from": 1, "to": 2}, {"from": 2, "to": 3.0}])", "[[1, 2], [2, 3]]", R"({"1": [2], "2": [3]})",
        R"({"source": {"0": 1, "1": 2}, "target": {"0": 2, "1": 3}})",
        "{\"src\": 1, \"dst\": 2}\n\n{\"dst\": 3, \"src\": 2}\n", "[1, 2]\n[2, 3]\n"}) {
    CAPTURE(edges);
    CHECK(outcome(edges, {.direction = Direction::directed}) == "1>2 2>3");
  }
  CHECK(outcome(R"({"type":"node","id":"0","properties":{"name":"Ann"}}
                   {"type":"node","id":"1","properties":{"name":"Bo"}}
                   {"type":"relationship","id":"0","start":{"id":"0"},"end":{"id":"1"},"properties":{"cost":2}})",
                {.weights = Weights::read, .ids = Ids::names}) == "Ann-Bo:2");
  CHECK(
      outcome(
          R"({"options": {"type": "mixed"}, "edges": [{"source": 1, "target": 2}, {"source": 2, "target": 3, "undirected": true}]})") ==
      "1>2 2>3 3>2");
  const std::string unclear = R"({"user": 1, "film": 1})";
  check_refusal(outcome(unclear), {"line 1", "--source-column", "'film' or 'user'"});
  CHECK(outcome(unclear, {.source_column = "user", .target_column = "film", .bipartite = true}) == "L1-R1");
  check_refusal(outcome("{\"nodes\": [{\"id\": 1}],\n\"links\": [{\"source\": 1, \"target\": 2}]}"),
                {"line 2", "'2'"});
  check_refusal(outcome("{\"nodes\": [{\"id\": 1}],\n\"links\": ["), {"line 2", "truncated"});
  check_refusal(outcome("[[1, 2],\n[2 3]]"), {"line 2", "not valid"});
  check_refusal(outcome(R"({"data": [1, 2]})"), {"no 'links'"});
  check_refusal(outcome("[[0, 1, 1], [1, 0, 1], [1, 1, 0]]"), {"matrix"});
  check_refusal(outcome(std::string(100'000, '[')), {"limit of 256"});
}

TEST_CASE("DOT") {
  CHECK(outcome("digraph g {\na -> b\n}\n") == "a>b");
  CHECK(outcome("/* a */ // b\nSTRICT Graph { rankdir=LR; node [shape=box]\n# 3\n1 -- 2--3:n:s; 4 }") ==
        "1-2 2-3 4");
  CHECK(outcome("digraph { a -> {b c} -> subgraph s { d }; e, f -> \"x \\\"y\" + \"z\" }") ==
        "a>b a>c b>d c>d e>x \"yz f>x \"yz");
  CHECK(
      outcome(
          "graph { edge [weight=2]; { edge [weight=\"3.5\"] a -- b } b -- c; c -- d [color=red, weight=.5] }",
          any_weights) == "a-b:3.5 b-c:2 c-d:0.5");
  CHECK(outcome("graph { 0 [label=\"Ann\"]; 1 [label=<<b>Bo</b>>]; 0 -- 1 [label=x] }", by_labels) ==
        "<b>Bo</b>-Ann");
  check_refusal(outcome("graph {\na -> b }"), {"line 2", "digraph"});
  check_refusal(outcome("graph { a -- b"), {"truncated"});
  check_refusal(outcome("graph { } graph { }"), {"only one"});
  check_refusal(outcome("graph " + std::string(100'000, '{')), {"limit of 256"});
}

TEST_CASE("GEXF and XGMML") {
  const auto gexf = [](const std::string& type, const std::string& edges) {
    return "<?xml version='1.0'?><!-- <graphml> --><gexf><graph defaultedgetype='" + type +
           "'><attributes class='edge'><attribute id='0' title='cost'/></attributes>"
           "<nodes><node id='0' label='Ann'/><node id='1' label='Bo'><nodes><node id='2' "
           "label='Cy'/></nodes></node></nodes>\n<edges>" +
           edges + "</edges></graph></gexf>";
  };
  CHECK(outcome(gexf("undirected", "<edge source='0' target='1'/><edge source='1' target='2' weight='2.5'/>"),
                any_weights) == "0-1:1 1-2:2.5");
  CHECK(outcome(gexf("directed", "<edge source='1' target='0'/><edge source='1' target='2' type='mutual'/>"),
                by_labels) == "Bo>Ann Bo>Cy Cy>Bo");
  CHECK(
      outcome(gexf("undirected",
                   "<edge source='0' target='1'><attvalues><attvalue for='0' value='7'/></attvalues></edge>"),
              any_weights) == "0-1:7 2");
  check_refusal(outcome(gexf("undirected", "<edge source='0' target='3'/>")), {"line 2", "'3'"});
  CHECK(outcome("<graph directed='1' xmlns='http://www.cs.rpi.edu/XGMML'><node id='-1' label='a'/><node "
                "id='-2' label='b'/>"
                "<edge source='-2' target='-1'><att name='weight' value='3'/></edge></graph>",
                {.weights = Weights::read, .ids = Ids::names}) == "b>a:3");
  check_refusal(outcome("<?xml version='1.0'?><svg/>"), {"XML of an unknown kind"});
}

TEST_CASE("TNTP") {
  const std::string head =
      "<NUMBER OF ZONES> 1\n<NUMBER OF NODES> 4\t\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n\n~\tInit "
      "node\tTerm node\t;\n";
  const std::string links = "\t1\t2\t900\t6\t7\t0.15\t4\t0\t0\t1\t;\n2 3 800 4.5 5;\n";
  CHECK(outcome(head + links, any_weights) == "1>2:6 2>3:4.5 4");
  CHECK(outcome(head + links, {.weights = Weights::read, .weight_column = "Free Flow Time"}) ==
        "1>2:7 2>3:5 4");
  check_refusal(outcome(head + "1 2 1 1 ;\n"), {"line 3", "truncated"});
  check_refusal(outcome("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n"), {"trips"});
}

TEST_CASE("LGL") {
  CHECK(outcome("# a\nb 1\nc 2\n# b\nc 3", any_weights) == "a-b:1 a-c:2 b-c:3");
  CHECK(outcome("# 1\n2\n3\n# 4\n") == "1-2 1-3 4");
  CHECK(outcome("# first\n1 2\n# second\n2 3\n") == "1-2 2-3");
  check_refusal(outcome("# 1\n2 5\n# 2\n3 1\n"), {"--format lgl or --format edges"});
  CHECK(outcome("# 1\n2 5\n# 2\n3 1\n", any_weights, "g.lgl") == "1-2:5 2-3:1");
}

TEST_CASE("GDF, TGF and UCINET DL") {
  const std::string gdf =
      "nodedef>name VARCHAR,label VARCHAR\na,'Lee, O'Hara'\nb,\"Bo\"\nc,Cy\nedgedef>node1 VARCHAR,node2 "
      "VARCHAR,weight DOUBLE";
  CHECK(outcome(gdf + "\na,b,0.5\n", {.weights = Weights::read, .ids = Ids::names}) ==
        "Bo-Lee, O'Hara:0.5 Cy");
  CHECK(outcome(gdf + ",directed BOOLEAN\na,b,1,true\nb,c,1,false\n") == "a>b b>c c>b");
  check_refusal(outcome(gdf + "\na\n"), {"line 6", "1 cells"});

  const std::string tgf = "1 Ann Lee\n2 Bo\n3 Cy\n#\n1 2 met\n";
  CHECK(outcome(tgf) == "1-2 3");
  CHECK(outcome(tgf, by_labels) == "Ann Lee-Bo Cy");
  CHECK(outcome("1 2\n2 3\n#\n3 4\n") == "1-2 2-3 3-4");
  check_refusal(outcome("1 2\n2 1\n#\n1 2\n"), {"--format tgf or --format edges"});

  CHECK(outcome("DL N = 3\nData:\n0 1 0\n0 0 2\n0 0 0\n", any_weights) == "1>2:1 2>3:2");
  CHECK(outcome("dl n=3 format=edgelist1\nlabels:\nann, \"bo ray\", cy\ndata:\n1 2\n", by_labels) ==
        "ann>bo ray cy");
  CHECK(outcome("dl n=3\nformat = nodelist1\nlabels embedded:\ndata:\nann bo cy\n") == "ann>bo ann>cy");
  CHECK(outcome("dl n=2 labels embedded\ndata:\n  a b\nA 0 1\nb 0 0\n") == "a>b");
  check_refusal(outcome("dl nr=2 nc=3\ndata:\n"), {"UCINET DL", "'nr'"});
  check_refusal(outcome("dl n=2\ndata:\n0 1\n"), {"truncated"});
}

}  // namespace
}  // namespace gasworks::test

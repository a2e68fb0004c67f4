// Tables whose first two columns are not, or may not be, the ends of edges.
#include <random>

#include "reading.hpp"

namespace gasworks::test {
namespace {

const ReadOptions as_arcs{.direction = Direction::directed};
const ReadOptions with_any_weights{.weights = Weights::if_present};

TEST_CASE("a relation between the ends") {
  CHECK(outcome("A\tpp\tB\nB\tpp\tC\nC\tpp\tA") == "A-B A-C B-C");
  CHECK(outcome("A pp B C D\nB pd C\nE\n") == "A-B A-C A-D B-C E");
  CHECK(outcome("A\tpp\tB\nA\tpp\tC\n") == "A-B A-C");
  CHECK(outcome("1 pp 2\n2 pp 3\n") == "1-2 2-3");
  CHECK(outcome("Ann Lee\tmet\tBo Ray\n", {}, "g.sif") == "Ann Lee-Bo Ray");
  CHECK(outcome("ann,met,bo\nbo,owes,cy\ncy,hired,ann\n", as_arcs) == "ann>bo bo>cy cy>ann");
  CHECK(outcome("A\t1\tB\nB\t-1\tC\n") == "A-B B-C");
  CHECK(outcome("A\tpp\tB\t0.5\nB\tpp\tC\t2\n", with_any_weights) == "A-B:0.5 B-C:2");
  CHECK(outcome("<a> <p> <b> .\n<b> <p> <c> .\n") == "<a>-<b> <b>-<c>");
  CHECK(outcome("gene,interaction,partner\nA,up,B\nC,down,D\n") == "A-B C-D");
  CHECK(outcome("source\tinteraction\ttarget\nA\tpp\tB\n", {}, "g.sif") == "A-B");
  CHECK(outcome("A B\nB C\n", {}, "g.sif") == "A-B B-C");
  CHECK(outcome("ann,bo,friend\nbo,cy,friend\n") == "ann-bo bo-cy");
  check_refusal(outcome("A,near,B\nC,near,D\n"), {"--target-column 2", "--target-column 3"});
  CHECK(outcome("TP53\tactivation\tMDM2\nEGFR\tinhibition\tKRAS\n") == "EGFR-KRAS MDM2-TP53");
  check_refusal(outcome("A,up,B\nC,down,D\nE,up,F\n"),
                {"--target-column 2", "--target-column 3", "--format sif"});
  check_refusal(outcome("A pp B\nB pp\n", {}, "g.sif"), {"line 2", "no target"});
}

TEST_CASE("the ends are found wherever they stand") {
  const std::string path = "ann-bo bo-cy";
  CHECK(outcome("timestamp,user_a,user_b\n1700000001,ann,bo\n1700000002,bo,cy\n1700000003,cy,ann") ==
        "ann-bo ann-cy bo-cy");
  CHECK(outcome("1700000001,ann,bo\n1700000002,bo,cy\n") == path);
  CHECK(outcome("2020-01-01,ann,bo\n2020-01-02,bo,cy\n") == path);
  CHECK(outcome("day,winner,loser\n2020-01-01,ann,bo\n2020-01-02,bo,cy\n") == path);
  CHECK(outcome("match_id,winner,loser\n7,ann,bo\n9,bo,cy\n") == path);
  CHECK(outcome("kind,gene1,gene2\nup,ann,bo\ndown,bo,cy\n") == path);
  CHECK(outcome("start,end,caller_a,caller_b\n1700000001,1700000009,ann,bo\n1700000002,1700000008,bo,cy\n") ==
        path);
  CHECK(outcome("created_at,p,q\n17,1,2\n19,3,4\n") == "1-2 3-4");
  CHECK(outcome("t,i,j\n20,1,2\n40,2,3\n") == "1-2 2-3");
  CHECK(outcome("s,t,w\n1,2,5\n2,3,6\n", with_any_weights) == "1-2:5 2-3:6");
  CHECK(outcome("id,node1,node2\n1,5,6\n2,7,8\n") == "5-6 7-8");
  CHECK(outcome("seconds,start time,stop time,end station id,start station id\n60,1,2,72,79\n", as_arcs) ==
        "79>72");
  CHECK(outcome("a,weight,b\n1,0.5,2\n2,0.25,1\n", with_any_weights) == "1-2:0.25 1-2:0.5");
  CHECK(outcome("user,friend,score1,score2\n1,2,7,8\n2,3,8,7\n") == "1-2 2-3");
  CHECK(outcome("user,item,liked,bought\nann,tea,yes,no\nann,jam,no,yes\n") == "ann-jam ann-tea");
  CHECK(outcome("1 2 7\n2 3 9\n3 4 3\n") == "1-2 2-3 3-4");

  CHECK_THAT(detected("1 2\n"), mentions("edges from column 1 to column 2"));
  CHECK_THAT(detected("time,user_a,user_b,km\n1,ann,bo,3\n", with_any_weights),
             mentions("edges from 'user_a' to 'user_b'") && mentions("--weight-column can choose 'km'"));
}

TEST_CASE("where two pairs of columns may be the ends, the flags for both are named") {
  for (const char* table : {"1700000001 1 2\n1700000002 2 3\n", "1700000001,ann,tea\n1700000002,bo,jam\n",
                            "e 1 2\ne 2 3\ne 3 1\n", "rating,userId,movieId\n4,1,7\n5,2,8\n",
                            "review_id,user_id,shop_id\n71,1,7\n95,1,8\n", "1,10,20\n2,20,30\n3,30,10\n"}) {
    check_refusal(outcome(table),
                  {"--source-column 1 --target-column 2", "--source-column 2 --target-column 3"});
  }
  for (const char* table :
       {"author,paper,reviewer\nann,p1,bo\nbo,p2,cy\n", "staff_id,name,boss_id\n1,ann,2\n2,bo,3\n3,cy,1\n"}) {
    check_refusal(outcome(table, {.first_line = FirstLine::header}),
                  {"--source-column 1 --target-column 2", "--source-column 1 --target-column 3"});
  }
  CHECK(outcome("1,10,20\n2,20,30\n3,30,10\n", {.source_column = "2", .target_column = "3"}) ==
        "10-20 10-30 20-30");
}

TEST_CASE("a header behind a comment's mark") {
  const std::string string_links =
      "#node1\tnode2\tnode1_string_id\tnode2_string_id\tcombined_score\nA\tB\t9606.1\t9606.2\t0."
      "9\nB\tC\t9606.2\t9606.3\t0.8";
  CHECK(outcome(string_links) == "A-B B-C");
  CHECK(outcome(string_links, {.weights = Weights::read, .weight_column = "combined_score"}) ==
        "A-B:0.9 B-C:0.8");
  check_refusal(outcome(string_links, {.weights = Weights::read}), {"'combined_score'", "--weight-column 5"});
  CHECK(
      outcome(
          "#Interaction ID\tGene Interactor A\tGene Interactor B\tSymbol Interactor A\tSymbol Interactor B\n"
          "103\t6416\t-\tMAP\tFLNC\n117\t84665\t88\tMYPN\tACTN\n") == "ACTN-MYPN FLNC-MAP");
  CHECK(outcome("#node1\tnode2\nAnn\tBob\nCy\tDora\n") == "Ann-Bob Cy-Dora");
  CHECK(outcome("#TF\tgene\tscore\nA\tB\t0.5\nC\tD\t2\n", with_any_weights) == "A-B:0.5 C-D:2");
  CHECK(outcome("#ID(s) interactor A\tID(s) interactor B\tMethod\ndb:P1\tdb:P2\tscreen\n") == "db:P1-db:P2");
  CHECK(outcome("#time,p,q\n17,1,2\n19,3,4\n") == "1-2 3-4");
  CHECK(outcome("# node1 node2 km\n1 2 7\n", {.weights = Weights::read}) == "1-2:7");
}

TEST_CASE("vertices and edges in one table") {
  const std::string header = "_id,_labels,name,weight,_start,_end,_type\n";
  CHECK(outcome(header + "0,:P,Ann,60,,,\n1,:P,Bo,70,,,\n2,:P,Cy,80,,,\n3,:P,Di,,,,\n,,,,0,1,KNOWS\n,,,,1,2,"
                         "KNOWS\n,,,,2,0,KNOWS\n",
                with_any_weights) == "0-1 0-2 1-2 3");
  std::string many = header;
  for (int id = 0; id < 3000; ++id) many += std::to_string(id) + ",:P,x,,,,\n";
  CHECK(outcome(many + ",,,,7,8,KNOWS\n").starts_with("7-8 0 1 10 "));
  CHECK(outcome("id,source,target\na,,\nb,,\nc,,\n,a,b\n") == "a-b c");
  check_refusal(outcome("id,source,target\n1,a,b\n2,,\n"), {"line 3"});
}

TEST_CASE("adjacency rows of names, under any separator") {
  for (const std::string separator : {";", ",", "\t", "|"})
    CHECK(outcome(replaced("a;b;c\nb;c\nd;a;b", ";", separator)) == "a-b a-c a-d b-c b-d");
  CHECK(outcome("a b c d\nb c d\nc d\nd\n") == "a-b a-c a-d b-c b-d c-d");
  CHECK(outcome("a;b\nb;c;d\ne\n") == "a-b b-c b-d e");
  CHECK(outcome("a: b, c\nb: c\n") == "a-b a-c b-c");
  CHECK(outcome("a\tb,c\nb\tc,a\nc\n", as_arcs) == "a>b a>c b>a b>c");
  CHECK(outcome("1,2,3,4\n2,3\n3,4,1\n4\n") == "1-2 1-3 1-3 1-4 2-3 3-4");
  for (const char* unclear : {"1;2;3\n2;3\n4;1;2\n", "a;b;c\nb;c;a\nc;a;b\n", "a\tb\tc\td\ne\tf\ng\th\ti\n"})
    check_refusal(outcome(unclear), {"--format adjacency or --format edges"});
  check_refusal(outcome("New York Boston\nBoston Chicago\nChicago New York\n"), {"quote"});
}

TEST_CASE("matrices as R, pandas and NumPy write them") {
  CHECK(outcome("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,1\n\"2\",1,0,1\n\"3\",1,1,0") == "1-2 1-3 2-3");
  for (const char* matrix :
       {",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n", "a b c\na 0 1 1\nb 1 0 0\nc 1 0 0\n",
        "a,b,c\n0,1,1\n1,0,0\n1,0,0\n", "a,0,1,1\nb,1,0,0\nc,1,0,0\n", "name;a;b;c\na;;1;1\nb;1;;\nc;1;;\n",
        ",c,b,a\na,1,1,0\nb,0,0,1\nc,0,0,1\n", ",a,b,c\n0,0,1,1\n1,1,0,0\n2,1,0,0\n",
        "Ties\n\n,a,b,c\na,NA,TRUE,TRUE\nb,TRUE,NA,FALSE\nc,TRUE,FALSE,NA\n"}) {
    CAPTURE(matrix);
    CHECK(outcome(matrix, with_any_weights) == "a-b a-c");
  }
  for (const char* matrix :
       {"0,1,1\n1,0,0\n1,0,0\n", "0,1,2\n0,1,1\n1,0,0\n1,0,0\n", ",0,1,2\n0,0,1,1\n1,1,0,0\n2,1,0,0\n",
        "0,0,1,1\n1,1,0,0\n2,1,0,0\n",
        "0.00e+00 1.00e+00 1.00e+00\n1.00e+00 0.00e+00 0.00e+00\n1.00e+00 0.00e+00 0.00e+00\n"}) {
    CAPTURE(matrix);
    CHECK(outcome(matrix) == "0-1 0-2");
  }
  CHECK(outcome(";Ann.Lee;X7\nAnn Lee;0;0,5\n7;0;0\n", with_any_weights) == "Ann Lee>7:0.5");
  CHECK(outcome("0 2 0\n0 0 3\n4 0 0\n", with_any_weights) == "0>1:2 1>2:3 2>0:4");
  check_refusal(outcome("0 1 5\n2 0 3\n1 2 0\n"), {"--format matrix or --format edges"});
  CHECK(outcome("1 2\n3 4\n", {.format_name = "matrix"}) == "0>0 0>1 1>0 1>1");
  CHECK(outcome("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1,2,5\n\"2\",2,3,4\n\"3\",3,1,7\n") == "1-2 1-3 2-3");
  check_refusal(outcome(",a,b,c\na,0,1,1\nb,1,0\nc,1,0,0\n"), {"line 3", "2 entries"});
  check_refusal(outcome(",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\nTotal,2,1,1\n"), {"--format matrix"});
  check_refusal(outcome(",a,b,c,note\na,0,1,1,seen\nb,1,0,0,seen\nc,1,1,0,new\n"),
                {"--format matrix", "--source-column"});
}

TEST_CASE("a random matrix gives its entries, even if it is larger than the sample") {
  for (const std::size_t size : {5U, 20U, 400U}) {
    std::mt19937_64 random(size);
    ReadGraph expected{.directed = true, .weighted = true};
    std::string text;
    for (std::size_t row = 0; row < size; ++row, text.back() = '\n') {
      expected.vertices.insert(std::to_string(row));
      for (std::size_t column = 0; column < size; ++column) {
        const std::uint64_t entry = row != column && random() % 4 == 0 ? 1 + random() % 9 : 0;
        if (entry != 0) expected.add(std::to_string(row), std::to_string(column), static_cast<double>(entry));
        text += std::to_string(entry) + ' ';
      }
    }
    std::sort(expected.edges.begin(), expected.edges.end());
    CHECK((outcome(text, with_any_weights) == expected.text()));
  }
}

TEST_CASE("incidence matrices") {
  CHECK(outcome(",U1,U2,U3\ns1,1,1,0\ns2,0,1,1") == "U1-s1 U2-s1 U2-s2 U3-s2");
  CHECK(outcome("site,oak,elm,ash\nhill,1,0,0\nbog,0,1,0\n") == "bog-elm hill-oak ash");
  CHECK(outcome(",p,q,r\na,yes,no,no\nb,no,yes,yes\n") == "a-p b-q b-r");
  CHECK(outcome(",x,y,z\na,5,0,2\nb,0,3,0\n", with_any_weights) == "a-x:5 a-z:2 b-y:3");
  CHECK(outcome(",0,1,2\n0,1,0,1\n1,0,1,0\n") == "L0-R0 L0-R2 L1-R1");
  CHECK(outcome("0,1,1\n1,0,0\n1,0,0\n", {.bipartite = true}) == "L0-R1 L0-R2 L1-R0 L2-R0");
  check_refusal(outcome(",x,y,z\na,5,1,2\nb,4,3,9\n"), {"--format matrix or --format edges"});
  check_refusal(outcome(",x,y,z\n1,1,0,0\n2,1,1,0\n3,0,0,1\n"), {"--format matrix or --bipartite"});
}

TEST_CASE("two kinds of vertex") {
  const ReadOptions apart{.bipartite = true};
  const std::string ratings = "userId,movieId,rating\n1,1,4\n1,2,5\n2,1,3";
  CHECK(outcome(ratings, apart) == "L1-R1 L1-R2 L2-R1");
  CHECK_THAT(detected(ratings), mentions("--bipartite"));
  CHECK_THAT(detected(":START_ID(Person),:END_ID(Film)\n1,1\n"), mentions("--bipartite"));
  for (const char* header : {"source,target", "user_id,friend_id", "id1,id2"})
    CHECK_THAT(detected(header + std::string("\n1,2\n")), !mentions("--bipartite"));
  CHECK(outcome("source,target\nann,ann\n", apart) == "L:ann-R:ann");
  CHECK(outcome("1: 1 2\n2:\n", apart) == "L1-R1 L1-R2 L2");
  CHECK(outcome("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 1\n", apart) == "1>3 2 4");
  check_refusal(outcome("graph [ ]", apart), {"--bipartite", "GML"});
}

TEST_CASE("blank lines of any number count as lines, and hide nothing") {
  const std::string blank(3'000'000, '\n');
  CHECK(outcome(blank + "from,to\n" + blank + "Ann,Bob\n") == "Ann-Bob");
  check_refusal(outcome(blank + "1 2\n" + blank + " \r\n\n2 3\n3 x\n"), {"line 6000005"});
}

}  // namespace
}  // namespace gasworks::test

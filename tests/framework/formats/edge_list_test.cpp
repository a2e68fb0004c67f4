#include "reading.hpp"

namespace gasworks::test {
namespace {

/// For text whose characters are all below 256.
std::string utf16(std::string_view latin1, bool little, bool mark) {
  std::string text = mark ? (little ? "\xff\xfe" : "\xfe\xff") : "";
  for (const char letter : latin1) text += little ? std::string{letter, '\0'} : std::string{'\0', letter};
  return text;
}

TEST_CASE("inputs that broke other tools") {
  CHECK(outcome("0 1\n1 2\n2 0\n0 0\n") == "0-0 0-1 0-2 1-2");
  CHECK(outcome("1 2\n1 2\n2 3\n2 3\n3 1\n3 1\n") == "1-2 1-2 1-3 1-3 2-3 2-3");
  CHECK(outcome("1 2\n2 1\n2 3\n3 1\n") == "1-2 1-2 1-3 2-3");
  CHECK(outcome("1 2\n") == "1-2");
  CHECK(outcome("1 4000000000\n4000000000 9007199254740993\n") == "1-4000000000 4000000000-9007199254740993");
  CHECK(outcome("1 2 1\n1 3 1\n") == "1-2 1-3");
  CHECK(outcome("1 2\r\n2 3") == "1-2 2-3");
  CHECK(outcome("2 1\n3 1\n", {.direction = Direction::directed}) == "2>1 3>1");
  CHECK(outcome("").empty());
  CHECK(outcome("# nothing\n\n").empty());
  check_refusal(outcome("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n0 1\n"),
                {"line 3", "counts from 1"});

  const TemporaryFolder folder;
  CHECK(outcome("0 1\n3 1\n", {.vertices = folder.write("vertices", "0\n1\n2\n3\n")}) == "0-1 1-3 2");
  const std::string million = replaced(path_rows(1'000'000), "\n765432 765433\n", "\n5 x\n");
  check_refusal(outcome(million), {"graph, line 765432", "'x' is not a number", "--ids names"});
}

TEST_CASE("every way of saving a file gives the clean file's graph") {
  struct Clean {
    std::string content;
    std::string graph;
    std::string separator;
  };
  const std::string numbers = "1-2:0.5 1-30:4 2-30:1.25";
  const std::string names = "Ann-Bob:0.5 Ann-Cy:4 Bob-Cy:1.25";
  for (const auto& [clean, graph, separator] :
       {Clean{"1 2 0.5\n2 30 1.25\n30 1 4\n", numbers, " "},
        Clean{"1\t2\t0.5\n2\t30\t1.25\n30\t1\t4\n", numbers, "\t"},
        Clean{"1,2,0.5\n2,30,1.25\n30,1,4\n", numbers, ","},
        Clean{"source,target,weight\n1,2,0.5\n2,30,1.25\n30,1,4\n", numbers, ","},
        Clean{"Ann Bob 0.5\nBob Cy 1.25\nCy Ann 4\n", names, " "},
        Clean{"source,target,weight\nAnn,Bob,0.5\nBob,Cy,1.25\nCy,Ann,4\n", names, ","}}) {
    std::string quoted = '"' + replaced(replaced(clean, separator, '"' + separator + '"'), "\n", "\"\n\"");
    quoted.pop_back();
    const std::string gap = separator + separator + '\n';
    for (const std::string& saved :
         {clean,
          "\xef\xbb\xbf" + clean,
          utf16(clean, true, true),
          utf16(clean, false, true),
          utf16(clean, true, false),
          replaced(clean, "\n", "\r\n"),
          replaced(clean, "\n", "\r"),
          replaced(clean, "\n", "\r\r\n"),
          clean.substr(0, clean.size() - 1),
          clean + '\x1a',
          '\n' + replaced(clean, "\n", "\n  \n"),
          clean + gap + gap,
          replaced(clean, "\n", separator + '\n'),
          replaced(clean, separator, separator + ' '),
          quoted,
          replaced(replaced(clean, separator, ";"), ".", ","),
          "sep=;\n" + replaced(clean, separator, ";"),
          replaced(clean, separator, "|"),
          "Contacts of the sales team\n\n" + clean,
          "# exported\n% today\n" + clean,
          "```\n" + clean + "```\n",
          replaced(replaced(replaced(clean, "source", "SOURCE "), "target", "Target"), "weight",
                   "Weight (kg)"),
          replaced(clean, "30", "30.0"),
          replaced(clean, "30", "3.000000e+01"),
          replaced(clean, "0.5", "5e-1")}) {
      CAPTURE(saved);
      CHECK(outcome(saved, {.weights = Weights::read}) == graph);
    }
  }
}

TEST_CASE("a header never becomes an edge") {
  CHECK(outcome("foo bar\n1 2\n") == "1-2");
  CHECK(outcome("Report\nfoo,bar\n1,2\n") == "1-2");
  CHECK(outcome("Exported,2024-01-05\nBy,Ann\n\nfrom,to\n1,2\n") == "1-2");
  CHECK(outcome("From,To\nAnn,Bob\n") == "Ann-Bob");
  CHECK(outcome("person,friend,since\nAnn,Bob,2001\nCy,Dora,2002\n") == "Ann-Bob Cy-Dora");
  CHECK(outcome("node1,node2\nAnn,Bob\nCy,Dora\n") == "Ann-Bob Cy-Dora");
  CHECK(outcome("source,target\nAnn,Bob\n\xef\xbb\xbfsource,target\nCy,Dora\n") == "Ann-Bob Cy-Dora");
  CHECK(outcome("weight,target,source\n9,2,1\n",
                {.direction = Direction::directed, .weights = Weights::read}) == "1>2:9");
  CHECK(outcome(",0,1\n0,5,6\n1,6,7\n") == "5-6 6-7");
  CHECK(outcome("\"from\" \"to\"\n\"1\" 5 6\n\"2\" 6 7\n") == "5-6 6-7");
  check_refusal(outcome("Ann,Bob\nsource,target\nBob,Cy\n"), {"line 2", "--first-line"});

  const std::string unclear = "person,friend\nAnn,Bob\nCy,Dora\n";
  check_refusal(outcome(unclear), {"line 1", "--first-line header"});
  CHECK(outcome(unclear, {.first_line = FirstLine::header}) == "Ann-Bob Cy-Dora");
  CHECK(outcome(unclear, {.first_line = FirstLine::data}) == "Ann-Bob Cy-Dora friend-person");
  CHECK(outcome("Ann,Bob\nBob,Cy\n") == "Ann-Bob Bob-Cy");
  CHECK(outcome("a b\nc d\n") == "a-b c-d");
  CHECK(outcome("u\tv\nu\tv\nv\tw\n") == "u-v v-w");
}

TEST_CASE("a stray word never turns numbers into names") {
  check_refusal(outcome("5 x\n"), {"line 1", "--ids names"});
  check_refusal(outcome("5 x\n1 2\n2 3\n"), {"line 1", "--ids names"});
  check_refusal(outcome("1 2\n2 3\nNA 4\n"), {"line 3", "'NA'"});
  check_refusal(outcome("1 2\n2 3x\n"), {"line 2", "'3x'"});
  check_refusal(outcome("a b\nb c\n1 2\n2 3\n3 4\n"), {"line 1", "--ids names"});
  check_refusal(outcome("1 2\n3\n4 5\n"), {"line 2", "only '3'"});
  check_refusal(outcome("1\t2\t7\n3\t\t7\n4\t5\t7\n"), {"line 2", "empty"});
  check_refusal(outcome("1,2\n#N/A,3\n4,5\n"), {"line 2", "'#N/A'"});
  check_refusal(outcome("1\t2\n1 234\t5\n3\t4\n"), {"line 2", "'1 234'"});
  CHECK(outcome("1\t2\n2 3\n3\t4 0.5\n4\t5\n") == "1-2 2-3 3-4 4-5");
  CHECK(outcome("1 2\n5 x\n", {.ids = Ids::names}) == "1-2 5-x");
  CHECK(outcome("1,Alien\n2,Alien\n") == "1-Alien 2-Alien");
}

TEST_CASE("ids keep their exact value or are refused") {
  CHECK(outcome("18446744073709551615 12345678\n123456789 1e3\n") ==
        "1000-123456789 12345678-18446744073709551615");
  check_refusal(outcome("1 2\n18446744073709551616 1\n"), {"line 2", "64 bits"});
  check_refusal(outcome("1 2\n-1 2\n"), {"line 2", "negative"});
  check_refusal(outcome("1 2\n1.5 2\n"), {"line 2", "not a whole number"});
  check_refusal(outcome("1,2\n1.23457E+11,2\n"), {"line 2", "lost digits"});
  check_refusal(outcome("1;2\n3.000;2\n"), {"line 2", "thousands"});
  CHECK(outcome("1.000 2.000\n") == "1-2");
  CHECK(outcome("007 010\n010 123\n") == "007-010 010-123");
  check_refusal(outcome("7 1\n007 2\n"), {"line 2", "--ids numbers"});
  CHECK(outcome("7 1\n007 2\n", {.ids = Ids::numbers}) == "1-7 2-7");
}

TEST_CASE("a first line of counts") {
  const std::string square = "1 2\n2 3\n3 4\n4 1\n1 3\n";
  const std::string graph = "1-2 1-3 1-4 2-3 3-4";
  for (const std::string counts : {"4 5\n", "4 4 5\n", "4\n", "5\n", "4\n5\n"})
    CHECK(outcome(counts + square) == graph);
  CHECK(outcome("4,5\n" + replaced(square, " ", ",")) == graph);
  CHECK(outcome("3 2\n1 2 7\n2 3 7\n") == "1-2 2-3");
  CHECK(outcome("3 2\nAnn Bob\nBob Cy\n") == "Ann-Bob Bob-Cy");
  CHECK(outcome("4 9\n" + square) == graph + " 4-9");
  CHECK(outcome("3 1\n1 2\n") == "1-2 1-3");
  check_refusal(outcome("10 3\n0 1\n1 2\n2 0\n"), {"line 1", "--first-line data"});

  check_refusal(outcome("3 2\n1 2\n1 3\n"), {"line 1", "--first-line counts"});
  CHECK(outcome("3 2\n1 2\n1 3\n", {.first_line = FirstLine::counts}) == "1-2 1-3");
  CHECK(outcome("3 2\n1 2\n1 3\n", {.first_line = FirstLine::data}) == "1-2 1-3 2-3");
  check_refusal(outcome("4 9\n" + square, {.first_line = FirstLine::counts}), {"declares 9 edges", "has 5"});
  check_refusal(outcome("13 30\n" + path_rows(12)), {"line 1", "declares 30 edges"});
}

TEST_CASE("names come back exactly") {
  CHECK(outcome("source,target\n\"Lee, Ann\",\"say \"\"hi\"\"\"\n李,Ж 😀\n\"two\nlines\",\" x \"\n") ==
        " x -two\nlines Lee, Ann-say \"hi\" Ж 😀-李");
  CHECK(outcome("\"Ann Lee\" Bob\nBob \"Cy Ray\"\n") == "Ann Lee-Bob Bob-Cy Ray");
  CHECK(outcome("Lee, Ann\tBob\nBob\t\"Weird Al\" Y\n") == "\"Weird Al\" Y-Bob Bob-Lee, Ann");
  CHECK(outcome("a -> b\nb -> c\n") == "a-b b-c");
  check_refusal(outcome("Ann Bob\nBob Cy\nCy Ray Ann\n"), {"line 3", "quote"});
  check_refusal(outcome("Ann Lee Bob Ray\nBob Ray Cy Young\n"), {"line 1", "quote"});
  check_refusal(outcome("source,target\nAnn,Bob\nLee, Ann,Bob\n"), {"line 3", "quote"});
  check_refusal(outcome("source,target\nAnn,Bob\n\"Cy,Bob\nAnn,Cy\n"), {"line 3", "not closed"});
}

TEST_CASE("names that look like comments") {
  CHECK(outcome("source,target\n#cats,#dogs\n# a note, with a comma\n#dogs,%5\n") == "#cats-#dogs #dogs-%5");
  check_refusal(outcome("#cats #dogs\n#dogs #mice\n"), {"line 1", "--comments none"});
  CHECK(outcome("#cats #dogs\n#dogs #mice\n", {.comments = "none"}) == "#cats-#dogs #dogs-#mice");
  CHECK(outcome("a b\n#b c\nb d\n", {.comments = "#"}) == "a-b b-d");
  CHECK(outcome("1 2\n#2 3\n3 4 # why\n", {.weights = Weights::read}) == "1-2:1 3-4:1");
}

TEST_CASE("encodings") {
  const std::string western = "source,target\nJos\xe9,Zo\xeb \x80\n";
  CHECK(outcome(western) == "José-Zoë €");
  CHECK(outcome(utf16("source,target\nJos\xe9,Bob\n", true, true)) == "Bob-José");
  const std::string cyrillic = "source,target\n\xc8\xe2\xe0\xed,Bob\n";
  check_refusal(outcome(cyrillic), {"line 2", "--encoding"});
  CHECK(outcome(cyrillic, {.encoding = "windows-1251"}) == "Bob-Иван");
  check_refusal(outcome(western + "José,Bob\n"), {"some names are UTF-8", "--encoding"});
  check_refusal(outcome("source,target\nZo\xeb José,Bob\n"), {"line 2", "--encoding"});
  check_refusal(outcome(western, {.encoding = "utf-8"}), {"line 2", "not valid"});
  check_refusal(outcome(utf16("1 2\n2 3\n", true, true) + '4'), {"line 3", "within a character"});
}

TEST_CASE("weights") {
  const ReadOptions wanted{.weights = Weights::read};
  CHECK(outcome("1 2 heavy\n2 3 light\n") == "1-2 2-3");
  CHECK(outcome("1 2\n2 3\n", wanted) == "1-2:1 2-3:1");
  CHECK(outcome("1 2\n2 3\n", {.weights = Weights::if_present}) == "1-2 2-3");
  CHECK(outcome("1 2 -3\n2 3 .5 99\n", {.weights = Weights::if_present}) == "1-2:-3 2-3:0.5");
  CHECK(outcome("1 2 {'colour': 'red', 'weight': 3}\n2 3 {}\n", wanted) == "1-2:3 2-3:1");
  CHECK(outcome("a b {'weight': 3, 'x': 1}\nb c {'weight': 4, 'x': 1}\n", wanted) == "a-b:3 b-c:4");
  check_refusal(outcome("1 2 3\n2 3 -1\n", {.weights = Weights::non_negative}), {"line 2", "negative"});
  for (const std::string bad : {"heavy", "nan", "inf", "1e999", "3kg", "1.2.3", ""})
    check_refusal(outcome("1 2 3\n2 3 " + bad + '\n', wanted), {"line 2", "weight"});
  check_refusal(outcome(path_rows(3000) + "1 2 5\n", wanted), {"line 3001", "--weight-column 3"});

  CHECK(outcome("1;2;1.234,5\n2;3;1.000\n", wanted) == "1-2:1234.5 2-3:1000");
  CHECK(outcome("1,2,\"1,234.5\"\n", wanted) == "1-2:1234.5");
  check_refusal(outcome("1;2;1,234\n", wanted), {"line 1", "--decimal"});
  check_refusal(outcome("1;2;1.234\n", wanted), {"line 1", "--decimal"});
  CHECK(outcome("1;2;1,234\n", {.weights = Weights::read, .decimal_mark = ','}) == "1-2:1.234");
  check_refusal(outcome("source,target,weight\n1,2,1,5\n", wanted), {"line 2", "4 cells"});
}

TEST_CASE("columns by header or number") {
  const std::string table = "km,city,to city,time\n7,Rome,Oslo,99\n8,Oslo,Bern,98\n";
  const std::string graph = "Oslo>Bern:8 Rome>Oslo:7";
  ReadOptions options{.direction = Direction::directed,
                      .weights = Weights::read,
                      .source_column = "City",
                      .target_column = "to_city"};
  check_refusal(outcome(table, options), {"'km'", "--weight-column 1"});
  options.weight_column = "km";
  CHECK(outcome(table, options) == graph);
  options.source_column = "2";
  options.target_column = "3";
  options.weight_column = "1";
  CHECK(outcome(table, options) == graph);
  options.source_column = "town";
  check_refusal(outcome(table, options), {"no column 'town'", "'to city'"});
  check_refusal(outcome("Target,Weight\nAnn,3\nBob,4\n"), {"'weight'", "--source-column"});
  check_refusal(outcome("id,left,right\n1,5,6\n"), {"--source-column"});
  CHECK(outcome("Source,Target,Type\n1,2,Directed\n2,3,Undirected\n") == "1>2 2>3 3>2");
}

TEST_CASE("what was detected is reported") {
  const TemporaryFolder folder;
  const std::string path = folder.write("graph", "Title\nVon;Nach;Gewicht\nJos\xe9;Bob;0,5\n");
  CHECK(read_graph(path, {.weights = Weights::read}).detected ==
        "edge list; semicolon-separated; title above line 2; header on line 2; edges from 'Von' to 'Nach'; "
        "names; weights in 'Gewicht'; "
        "decimal commas; Windows-1252; ");
}

TEST_CASE("each flag sets its option, or refuses its value") {
  ReadOptions options;
  const auto set = [&](std::string_view name, std::string_view value) {
    const auto flags = detail::read_flags();
    const auto flag = std::find_if(flags.begin(), flags.end(),
                                   [&](const detail::ReadFlag& each) { return each.name == name; });
    REQUIRE(flag != flags.end());
    flag->set(options, value);
  };
  set("skip-lines", "1");
  set("separator", "colon");
  set("decimal", "comma");
  set("first-line", "header");
  set("ids", "names");
  set("format", "edges");
  set("source-column", "q");
  set("target-column", "1");
  set("weight-column", "r");
  set("comments", "!");
  set("encoding", "latin-1");
  set("directed", "");
  options.weights = Weights::read;
  CHECK(outcome("junk\np:q:r\n! note\n1:\xe9:1,250\n", options) == "é>1:1.25");
  for (const char* name :
       {"undirected", "format", "ids", "first-line", "skip-lines", "separator", "decimal", "encoding"}) {
    CHECK_THROWS_AS(set(name, "nonsense"), UsageError);
  }
  const std::string manual = read_file(GASWORKS_SOURCE_DIR "/docs/formats.md");
  for (const detail::ReadFlag& flag : detail::read_flags())
    CHECK(manual.find("`--" + std::string(flag.name)) != std::string::npos);
}

}  // namespace
}  // namespace gasworks::test

#include <gasworks/runtime/files/compression.hpp>

#include "reading.hpp"

namespace gasworks::test {
namespace {

/// Ids: "#tag" 0, "=sum" 1, "Ann Lee" 2, "Bob" 3, "Cy" 4, "José" 5, "Ray, Di" 6.
Names some_names() {
  return std::make_shared<const detail::VertexNames>(
      std::vector<std::string_view>{"Ann Lee", "Bob", "Cy", "José", "Ray, Di", "#tag", "=sum", "Bob"});
}

TEST_CASE("a list of vertices") {
  const TemporaryFolder folder;
  CHECK(outcome("1 2\n", {.vertices = folder.write("v.csv", "label,id\r\nx,1\r\ny,7.0\r\n")}) == "1-2 7");
  CHECK(outcome("1 2\n", {.vertices = folder.write("v", "# note\n3 first\n4\n")}) == "1-2 3 4");
  CHECK(outcome("a b\n", {.vertices = folder.write("v", "a\nRay, Di\nAnn Lee\n")}) == "a-b Ann Lee Ray, Di");
  CHECK(outcome("a,b\n", {.vertices = folder.write("v.csv", "Id,Label\na,First\n\"Ray, Di\",Second\n")}) ==
        "a-b Ray, Di");
  check_refusal(outcome("1 2\n", {.vertices = folder.write("v", "1\nx\n")}), {"v, line 2", "'x'"});
}

TEST_CASE("rows of values by vertex") {
  const TemporaryFolder folder;
  const auto rows_of = [&](std::string_view content, const Names& names) {
    std::string text;
    const auto header = read_vertex_rows(
        folder.write("rows", content), names, [&](VertexId vertex, std::span<const std::string_view> values) {
          if (values.empty()) throw Error("no part");
          text += std::to_string(vertex) + '=' + std::string(values.back()) + ' ';
        });
    return text + (header.empty() ? "" : header.back());
  };
  CHECK(rows_of("vertex\tpart\tblock\n7\t0\t1\n\n9\t1\t2\n", nullptr) == "7=1 9=2 block");
  CHECK(rows_of("\xef\xbb\xbf"
                "7 0\r\n9.0 1",
                nullptr) == "7=0 9=1 ");
  CHECK(rows_of("Parts of 2020\n\nvertex,part\n7,0\n", nullptr) == "7=0 part");
  CHECK(rows_of("Ann Lee\t4\n#tag\t5\n", some_names()) == "2=4 0=5 ");
  CHECK(rows_of("vertex,part\n\"Ray, Di\",1\n'=sum,2\nJos\xe9,3\n", some_names()) == "6=1 1=2 5=3 part");
  CHECK_THROWS_WITH(rows_of("Bob\t1\nEve\t2\n", some_names()),
                    mentions("line 2: the graph has no vertex named 'Eve'"));
  CHECK_THROWS_WITH(rows_of("1 1\n2 1\n3\n", nullptr), mentions("rows, line 3: no part"));
}

TEST_CASE("sets of vertices") {
  using Sets = std::vector<std::vector<VertexId>>;
  const TemporaryFolder folder;
  const std::string packed = detail::compress(detail::Compression::gzip, "# note\n3\t1\t3\r\n\n4 5, 6\n7");
  CHECK(read_vertex_sets(folder.write("sets", packed), nullptr).sets == Sets{{1, 3}, {4, 5, 6}, {7}});
  CHECK_THROWS_WITH(read_vertex_sets(folder.write("sets", "1 2\n3 x\n"), nullptr), mentions("line 2"));
  for (const std::string title :
       {"Communities of 2020\n\n", "Communities of 2020\n", "Groups 2020,,\nBy Ann\n,,\n"})
    CHECK(read_vertex_sets(folder.write("sets", title + "1 2 3\n4 5 6"), nullptr).sets ==
          Sets{{1, 2, 3}, {4, 5, 6}});
  CHECK_THROWS_WITH(read_vertex_sets(folder.write("sets", "x 2 3\n\n4 5\n"), nullptr), mentions("line 1"));
  CHECK(read_vertex_sets(folder.write("sets", "The friends of Bob\n\nBob Cy\n"), some_names()).sets ==
        Sets{{3, 4}});

  const VertexSets named = read_vertex_sets(
      folder.write("sets", "Ann Lee\tRay, Di\tEve\nAnn Lee\nBob Cy\nBob,Ann Lee\n#tag\tCy\n#note\nRay, Di\n"),
      some_names());
  CHECK(named.sets == Sets{{2, 6}, {2}, {3, 4}, {2, 3}, {0, 4}, {6}});
  CHECK(named.unknown_names == 1);
}

}  // namespace
}  // namespace gasworks::test

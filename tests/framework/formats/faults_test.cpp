#include <gasworks/runtime/files/compression.hpp>
#include <gasworks/runtime/files/text_input.hpp>

#include "reading.hpp"

namespace gasworks::test {
namespace {

TEST_CASE("archives are read by content, and never pass for whole when cut or damaged") {
  using detail::Compression;
  const TemporaryFolder folder;
  const std::string rows = path_rows(40);
  const std::string graph = outcome(rows);
  for (const Compression kind : {Compression::gzip, Compression::bzip2, Compression::xz, Compression::zstd}) {
    CAPTURE(detail::name_of(kind));
    const std::string archive = detail::compress(kind, rows);
    CHECK(outcome(archive) == graph);
    CHECK(outcome(detail::compress(kind, rows.substr(0, 50)) + detail::compress(kind, "") +
                  detail::compress(kind, rows.substr(50))) == graph);
    CHECK(outcome(detail::compress(Compression::gzip, archive)) == graph);
    for (std::size_t size = 6; size < archive.size(); ++size) {
      CHECK_THROWS_WITH(detail::read_share(Context(1), folder.write("cut", archive.substr(0, size)), {}),
                        mentions("truncated"));
    }
    std::string damaged = archive;
    damaged[damaged.size() / 2] ^= 0x10;
    check_refusal(outcome(damaged), {"archive"});
    check_refusal(outcome(archive + "junk at the end"), {"damaged"});
  }
  for (const char* magic : {"\x50\x2a\x4d\x18", "\x5e\x2a\x4d\x18"})
    CHECK(outcome(magic + std::string("\2\0\0\0hi", 6) + detail::compress(Compression::zstd, rows)) == graph);
  const std::string large = detail::compress(Compression::gzip, path_rows(100'000));
  check_refusal(outcome(large.substr(0, large.size() - 9)), {"gzip archive is truncated"});
}

TEST_CASE("a header that claims a trillion vertices allocates nothing") {
  for (const char* content :
       {"%%MatrixMarket matrix coordinate pattern general\n1000000000000 1000000000000 1\n1 2\n",
        "%%MatrixMarket matrix coordinate pattern general\n2 2 1000000000000\n1 2\n",
        "p tw 1000000000000 1\n1 2\n", "*Vertices 1000000000000\n*Edges\n1 2\n"}) {
    check_refusal(outcome(content), {"declares 1000000000000"});
  }
  check_refusal(outcome("1000000000000 1\n2\n1\n", {}, "g.graph"), {"declares 1000000000000"});
}

TEST_CASE("limits on length and nesting") {
  const std::string endless(detail::longest_line + 1'000'000, '7');
  const TemporaryFolder folder;
  const std::string path = folder.write("long", path_rows(20) + endless + '\n');
  CHECK_THROWS_WITH(detail::read_share(Context(2), path, {}),
                    mentions("line 21: the line is longer than the limit"));
  std::string cells = "1,";
  while (cells.size() <= std::size_t{1} << 25U) cells += cells;
  CHECK_THROWS_WITH(detail::read_share(Context(2), folder.write("wide", cells), {}),
                    mentions("line 1: the line has more cells than the limit"));
  check_refusal(outcome("a b\nb " + std::string(70'000, 'x') + '\n'), {"line 2", "64 KiB"});
  CHECK(outcome(path_rows(9) + "# " + std::string(1'000'000, 'x') + "\n1 2 " + std::string(1'000'000, 'x') +
                '\n') == outcome(path_rows(9) + "1 2\n"));

  std::string lists = "graph [ ";
  std::string elements = "<graphml>";
  for (int depth = 0; depth < 100'000; ++depth) {
    lists += "a [ ";
    elements += "<a>";
  }
  check_refusal(outcome(lists), {"limit of 256"});
  check_refusal(outcome(elements), {"limit of 256"});
}

TEST_CASE("XML entities are not expanded") {
  const TemporaryFolder folder;
  const std::string body =
      "]>\n<graphml><graph><node id='a'><data key='k'>&e;</data></node></graph></graphml>";
  check_refusal(
      outcome("<!DOCTYPE graphml [<!ENTITY e SYSTEM 'file://" + folder.write("other", "text") + "'>" + body),
      {"line 1", "entities"});
  check_refusal(outcome("<!DOCTYPE graphml [<!ENTITY d 'ha'><!ENTITY e '&d;&d;&d;'>" + body),
                {"line 1", "entities"});
}

TEST_CASE("files that are no graph are named for what they are") {
  using namespace std::string_literals;
  check_refusal(outcome("PK\x03\x04rest"), {"zip"});
  check_refusal(outcome("1 2\n2 3\n\0\0\0\0"s), {"line 3", "zero byte"});
  check_refusal(outcome("<!DOCTYPE html>\n<title>Not found</title>\n"), {"web page"});
  for (const char* name : {"g.mtx", "g.gr", "g.net", "g.graph", "g.gml", "g.graphml", "g.gwg", "g.gexf",
                           "g.dot", "g.json", "g.gdf", "g.tgf", "g.dl", "g.tntp"})
    check_refusal(outcome("", {}, name), {name});
  const TemporaryFolder folder;
  check_refusal(outcome_of_path(folder.file("absent")), {"absent", "no such file"});
  check_refusal(outcome_of_path(folder.path()), {"no part files"});
}

TEST_CASE("a message shows no control characters") {
  check_refusal(outcome("1 2\n3 \x1b[2J\n"), {"'\\x1b[2J'"});
}

}  // namespace
}  // namespace gasworks::test

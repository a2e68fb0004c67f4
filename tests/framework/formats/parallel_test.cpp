#include <array>
#include <atomic>
#include <thread>

#include <sys/stat.h>

#include <gasworks/internal/formats/edge_stream.hpp>
#include <gasworks/runtime/files/atomic_file.hpp>
#include <gasworks/runtime/files/compression.hpp>

#include "reading.hpp"

namespace gasworks::test {
namespace {

constexpr std::size_t many_rows = 90'000;

/// Whether the graph is exactly that of `path_rows`, and no worker has most of it.
bool is_shared_path(const ReadGraph& graph, const std::string& prefix = "") {
  ReadGraph path;
  for (std::size_t row = 1; row <= many_rows; ++row)
    path.add(prefix + std::to_string(row), prefix + std::to_string(row + 1), 1);
  std::sort(path.edges.begin(), path.edges.end());
  return graph.edges == path.edges &&
         *std::max_element(graph.edges_by_worker.begin(), graph.edges_by_worker.end()) < many_rows * 2 / 3;
}

TEST_CASE("workers share a large input, and lose no row at the seams") {
  const TemporaryFolder folder;
  for (const char* end : {"\n", "\r\n", "\r"})
    CHECK(is_shared_path(read_graph(folder.write("plain", path_rows(many_rows, end)), {}, 3)));
  CHECK(is_shared_path(read_graph(folder.write("names", path_rows(many_rows, "\n", "v")), {}, 3), "v"));
  CHECK(is_shared_path(read_graph(
      folder.write("packed", detail::compress(detail::Compression::zstd, path_rows(many_rows, "\r\n"))), {},
      3)));
  CHECK(is_shared_path(read_graph(folder.write("notes", path_rows(many_rows, " \"a\n7 7\"\n")), {}, 3)));
  CHECK(is_shared_path(
      read_graph(folder.write("pajek", "*Vertices 90001\n*Edges\n" + path_rows(many_rows)), {}, 3)));

  const std::string pipe = folder.file("pipe");
  REQUIRE(mkfifo(pipe.c_str(), 0600) == 0);
  const std::jthread writer([&] {
    detail::AtomicFile file(pipe);
    file.write(path_rows(many_rows));
    file.commit();
  });
  CHECK(is_shared_path(read_graph(pipe, {}, 3)));
}

TEST_CASE("a row is read once wherever the workers' ranges meet") {
  const TemporaryFolder folder;
  for (std::size_t padding = 0; padding < 12; ++padding) {
    const std::string path =
        folder.write("graph", "1 2\r\n2 3\r3 4\n\n4 5\r\n5 6" + std::string(padding, '\n'));
    CHECK(read_graph(path, {}, 7).text() == "1-2 2-3 3-4 4-5 5-6");
  }
}

TEST_CASE("the first fault is reported with its true line, however the input is split") {
  for (const std::string end : {"\n", "\r\n", "\r"}) {
    std::string rows = "# note" + end + path_rows(many_rows, end);
    rows = replaced(replaced(rows, end + "50000 ", end + "first "), end + "89000 ", end + "second ");
    check_refusal(outcome(rows), {"line 50001", "'first'"});
    check_refusal(outcome(detail::compress(detail::Compression::zstd, rows)), {"line 50001", "'first'"});
  }
}

TEST_CASE("a name's id is its rank, whatever the worker count") {
  const TemporaryFolder folder;
  const std::string path = folder.write("graph", "from to\nzed é\nB a\na zed\nzed B\n");
  for (const unsigned workers : {1U, 3U}) {
    std::atomic<unsigned> agreeing{0};
    run_in_process(workers, 1, [&](const Context& context) {
      const Names names = detail::read_share(context, path, {}).names;
      agreeing += unsigned{find_vertex(names, "B") == 0 && find_vertex(names, "a") == 1 &&
                           vertex_text(names, 2) == "zed" && find_vertex(names, "é") == 3 &&
                           !find_vertex(names, "b")};
    });
    CHECK(agreeing == workers);
  }
  CHECK(find_vertex(nullptr, "12.0") == VertexId{12});
  CHECK(!find_vertex(nullptr, "twelve"));
}

/// The sums of sources, targets and counts, and then the count of rows.
std::vector<std::uint64_t> stream_sums(std::string_view content, const StreamOptions& options,
                                       unsigned workers) {
  const TemporaryFolder folder;
  const std::string path = folder.write("stream", content);
  std::array<std::atomic<std::uint64_t>, 4> sums{};
  run_in_process(workers, 2, [&](const Context& context) {
    sums[3] =
        read_edge_stream(context, path, options, [&](unsigned /*lane*/, std::span<const CountedEdge> edges) {
          for (const CountedEdge& edge : edges) {
            sums[0] += edge.source;
            sums[1] += edge.target;
            sums[2] += edge.count;
          }
        }).edges;
  });
  return {sums.begin(), sums.end()};
}

TEST_CASE("a stream counts 1 an edge unless a column is named") {
  using Sums = std::vector<std::uint64_t>;
  for (const unsigned workers : {1U, 3U}) {
    CHECK(stream_sums("1 2 1000\n1 2 2000\n", {}, workers) == Sums{2, 4, 2, 2});
    CHECK(stream_sums("1 2 1000\n1 2 2000\n", {.count_column = "3"}, workers) == Sums{2, 4, 3000, 2});
    CHECK(stream_sums("src,dst,time,Count\n1,2,99,5\n", {}, workers) == Sums{1, 2, 5, 1});
    CHECK(stream_sums("src,dst,time\n1,2,99\n", {}, workers) == Sums{1, 2, 1, 1});
    constexpr std::uint64_t sources = many_rows * (many_rows + 1) / 2;
    CHECK(stream_sums(path_rows(many_rows), {}, workers) ==
          Sums{sources, sources + many_rows, many_rows, many_rows});

    const std::string grouped = "src,dst,count\n1,2,\"1,500\"\n";
    CHECK(stream_sums(grouped, {.read = {.decimal_mark = '.'}}, workers) == Sums{1, 2, 1500, 1});
    CHECK(stream_sums("src;dst;count\n1.001;2;2.000\n1;2;1 000\n", {.read = {.decimal_mark = ','}},
                      workers) == Sums{1002, 4, 3000, 2});
    CHECK(stream_sums("src;dst;count\n1;2;1,000,000\n", {}, workers) == Sums{1, 2, 1'000'000, 1});
    CHECK_THROWS_WITH(stream_sums(grouped, {}, workers), mentions("line 2") && mentions("--decimal point"));

    const StreamOptions bounded{.count_column = "3", .largest_id = 9, .id_advice = "renumber them"};
    CHECK_THROWS_WITH(stream_sums("1 2 1\n1 10 1\n", bounded, workers),
                      mentions("line 2") && mentions("renumber them"));
    CHECK_THROWS_WITH(stream_sums("ann bob 1\n", bounded, workers),
                      mentions("line 1") && mentions("renumber them"));
    CHECK_THROWS_WITH(stream_sums("1 2 1\n1 2 0.5\n", bounded, workers), mentions("line 2: the count '0.5'"));
  }
}

}  // namespace
}  // namespace gasworks::test

#include <gasworks/internal/formats/codecs/binary.hpp>
#include <gasworks/internal/formats/write.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/graphs.hpp"

namespace gasworks::test {
namespace {

void write_edges(const std::string& path, const std::set<Ends>& edges, bool directed) {
  std::vector<std::uint64_t> sources;
  std::vector<std::uint64_t> targets;
  for (const auto& [source, target] : edges) {
    sources.push_back(source);
    targets.push_back(target);
  }
  const Table vertices = Table::of_vertices(std::vector<std::uint64_t>{5'000'000'000});
  write_table(Context(2), Table::of_edges(sources, targets, directed), nullptr, path,
              {.vertices = &vertices});
}

std::set<Ends> edges_of(const Graph<>& graph) {
  std::set<Ends> edges;
  for (const auto& row : graph.edges()) edges.emplace(row.source, row.target);
  return edges;
}

TEST_CASE("a large binary graph is the same from its stored lists as from its edges") {
  const bool directed = GENERATE(false, true);
  const Graph<> original = make_graph(random_edges(1, 4000, 70000), {.directed = directed});
  std::set<Ends> edges = edges_of(original);
  const TemporaryFolder folder;
  const std::string path = folder.file("g.gwg");
  write_edges(path, edges, directed);
  REQUIRE(detail::io::read_stored_adjacency(Context(2), path, {}));

  const Graph<> loaded = load_graph(path);
  CHECK((edges_of(loaded) == edges));
  CHECK(loaded.info().directed == directed);
  CHECK(loaded.info().vertices == original.info().vertices + 1);
  CHECK(loaded.info().largest_degree == original.info().largest_degree);
  std::set<Ends> on_workers;
  run_in_process(2, 1, [&](const Context& context) {
    std::set<Ends> found = edges_of(load_graph(path, {}, context));
    if (context.rank() == 0) on_workers = std::move(found);
  });
  CHECK((on_workers == edges));

  const std::string whole = read_file(path);
  for (const std::size_t from_end : {20, 30'000, 100'000}) {
    std::string changed = whole;
    changed[whole.size() - from_end] ^= 1;
    CHECK_THROWS_WITH(load_graph(folder.write("bad.gwg", changed)), mentions("damaged"));
    CHECK_THROWS_WITH(load_graph(folder.write("bad.gwg", whole.substr(0, whole.size() - from_end))),
                      mentions("truncated"));
  }

  edges.emplace(3, 3);
  write_edges(path, edges, directed);
  CHECK(load_graph(path).info().dropped_loops == 1);
}

}  // namespace
}  // namespace gasworks::test

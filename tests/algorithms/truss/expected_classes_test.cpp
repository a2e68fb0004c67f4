#include <filesystem>
#include <fstream>

#include <gasworks/algorithms/truss/truss.hpp>
#include <gasworks/internal/loading/make_graph.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"

using namespace gasworks;

TEST_CASE("the k-classes of the public graphs are the expected ones") {
  NEEDS_SHARED_DATA("expected");
  std::size_t checked = 0;
  for (const auto& entry : std::filesystem::directory_iterator(test::shared_data("expected"))) {
    const std::string name = entry.path().stem();
    std::string path = test::shared_data("graphs/" + name + ".txt");
    if (!std::filesystem::exists(path)) path += ".gz";
    if (!std::filesystem::exists(path)) continue;  // the benchmark checks the generated ones
    std::map<std::uint32_t, std::uint64_t> right;
    std::ifstream file(entry.path());
    for (std::uint32_t k = 0; file >> k;) file >> right[k];

    CAPTURE(name);
    const Graph<> graph = load_graph(path);
    const TrussResult result = truss(graph);
    CHECK(result.classes == right);
    CHECK(truss(graph, {.method = TrussMethod::h_index},
                {.engine = checked % 2 == 0 ? Engine::sync : Engine::async})
              .classes == right);
    if (name == "com-dblp") {
      CHECK(result.triangles == 2'224'385);
      CHECK(result.largest_k == 114);
      CHECK(result.largest_support == 213);
    }
    ++checked;
  }
  CHECK(checked >= 14);
}

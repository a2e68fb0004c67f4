// igraph as a peer of the benchmark: `igraph_peer truss|communities GRAPH`. It has one thread, and no
// options.

#include <cstdio>
#include <iostream>
#include <map>
#include <string>

#include <igraph.h>

#include <gasworks/runtime/core/stopwatch.hpp>

namespace {

constexpr int unsupported_status = 77;

std::map<igraph_integer_t, igraph_integer_t> histogram(const igraph_vector_int_t& values) {
  std::map<igraph_integer_t, igraph_integer_t> counts;
  for (igraph_integer_t index = 0; index < igraph_vector_int_size(&values); ++index)
    ++counts[VECTOR(values)[index]];
  return counts;
}

}  // namespace

// On any error, igraph's default handler reports it and aborts.
int main(int argc, char** argv) {
  const std::string kernel = argc < 3 ? "" : argv[1];
  if (kernel != "truss" && kernel != "communities") return unsupported_status;

  gasworks::detail::Stopwatch stopwatch;
  std::FILE* file = std::fopen(argv[2], "r");
  if (file == nullptr) {
    std::perror(argv[2]);
    return 1;
  }
  igraph_t graph;
  igraph_read_graph_edgelist(&graph, file, 0, false);
  std::fclose(file);
  const double load = stopwatch.lap();

  igraph_vector_int_t values;
  igraph_vector_int_init(&values, 0);
  if (kernel == "truss") {
    igraph_trussness(&graph, &values);
  } else {
    igraph_rng_seed(igraph_rng_default(), 1);
    igraph_community_label_propagation(&graph, &values, IGRAPH_ALL, nullptr, nullptr, nullptr);
  }
  std::cout << R"({"seconds": {"load": )" << load << R"(, "run": )" << stopwatch.lap() << R"(}, "result": {)";

  const auto counts = histogram(values);
  if (kernel == "truss") {
    std::cout << R"("classes": {)";
    for (const auto& [k, edges] : counts)
      std::cout << (k == counts.begin()->first ? "\"" : ", \"") << k << "\": " << edges;
    std::cout << "}}}\n";
  } else {
    std::cout << R"("communities": )" << counts.size() << "}}\n";
  }
  igraph_vector_int_destroy(&values);
  igraph_destroy(&graph);
}

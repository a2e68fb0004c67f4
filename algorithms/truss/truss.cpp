#include <algorithm>
#include <chrono>
#include <vector>

#include <gasworks/algorithms/truss/methods.hpp>
#include <gasworks/algorithms/truss/support.hpp>
#include <gasworks/graph/make_graph.hpp>
#include <gasworks/program/combiners.hpp>

namespace gasworks {
namespace {

struct SupportFigures {
  SupportFigures& operator+=(std::uint32_t support) { return *this += {support, support}; }
  SupportFigures& operator+=(const SupportFigures& other) {
    sum += other.sum;
    largest = std::max(largest, other.largest);
    return *this;
  }

  std::uint64_t sum = 0;
  std::uint32_t largest = 0;
};

struct ClassSizes {
  ClassSizes& operator+=(std::uint32_t k) {
    if (k >= edges.size()) edges.resize(k + 1);
    ++edges[k];
    return *this;
  }
  ClassSizes& operator+=(const ClassSizes& other) {
    edges.resize(std::max(edges.size(), other.edges.size()));
    for (std::size_t k = 0; k < other.edges.size(); ++k) edges[k] += other.edges[k];
    return *this;
  }
  template <class Archive>
  void serialize(Archive& archive) {
    archive(edges);
  }

  std::vector<std::uint64_t> edges;
};

}  // namespace

TrussResult truss(const Graph<>& graph, const TrussOptions& options, const RunOptions& run_options) {
  if (options.method == TrussMethod::peel && run_options.engine != Engine::sync) {
    throw UsageError(
        "--method peel needs --engine sync, as it must finish a level before the next; --method h-index need "
        "not");
  }
  const auto start = std::chrono::steady_clock::now();
  const auto data_of = [](auto edge) { return edge.data(); };
  TrussResult result{graph.info().directed ? make_undirected(graph).with_data<None, std::uint32_t>()
                                           : graph.with_data<None, std::uint32_t>()};
  RunOptions counting = run_options;
  counting.max_supersteps = 0;
  result.statistics = count_support(result.graph, counting);
  const auto supports = result.graph.map_reduce_edges<SupportFigures>(data_of);
  result.triangles = supports.sum / 3;
  result.largest_support = supports.largest;

  result.statistics += options.method == TrussMethod::peel
                           ? truss_methods::peel(result.graph, run_options)
                           : truss_methods::h_index(result.graph, run_options);
  const auto sizes = result.graph.map_reduce_edges<ClassSizes>(data_of);
  for (std::uint32_t k = 0; k < sizes.edges.size(); ++k) {
    if (sizes.edges[k] != 0) result.classes[result.largest_k = k] = sizes.edges[k];
  }
  // The time between the programs counts too.
  result.statistics.run_seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() -
      result.statistics.prepare_seconds;
  return result;
}

}  // namespace gasworks

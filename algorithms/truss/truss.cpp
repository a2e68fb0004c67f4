#include <algorithm>
#include <chrono>
#include <string>
#include <vector>

#include <gasworks/algorithms/truss/methods.hpp>
#include <gasworks/algorithms/truss/support.hpp>
#include <gasworks/graph.hpp>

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

void decompose(TrussResult& result, const TrussOptions& options, const RunOptions& run_options) {
  if (options.method == TrussMethod::gastruss) return truss_methods::gastruss(result, run_options);
  if (options.method == TrussMethod::triangle_index)
    return truss_methods::triangle_index(result, options, run_options);
  const RunStatistics statistics = options.method == TrussMethod::peel
                                       ? truss_methods::peel(result.graph, run_options)
                                       : truss_methods::h_index(result.graph, run_options);
  result.statistics += statistics;
  result.rounds = statistics.supersteps;
}

}  // namespace

void check_truss_options(const TrussOptions& options, const RunOptions& run_options) {
  if (options.only_k == 1) throw UsageError("k must be at least 2");
  if (options.method == TrussMethod::h_index || run_options.engine == Engine::sync) return;
  const std::string name = options.method == TrussMethod::peel       ? "peel"
                           : options.method == TrussMethod::gastruss ? "gastruss"
                                                                     : "triangle-index";
  throw UsageError(
      "--method " + name +
      " needs --engine sync, as it must finish a level before the next; --method h-index need not");
}

TrussResult truss(const Graph<>& graph, const TrussOptions& options, const RunOptions& run_options) {
  check_truss_options(options, run_options);
  RunOptions peeling = run_options;
  if (options.method == TrussMethod::triangle_index && options.only_k != 0) {
    peeling.checkpoint.fingerprint += " --k " + std::to_string(options.only_k);
  }
  const auto start = std::chrono::steady_clock::now();
  const auto data_of = [](auto edge) { return edge.data(); };
  TrussResult result{graph.info().directed ? make_undirected(graph).with_data<None, std::uint32_t>()
                                           : graph.with_data<None, std::uint32_t>()};
  RunOptions counting = peeling;
  counting.max_supersteps = 0;
  {
    const MemoryReuse reuse;
    result.statistics = count_support(result.graph, counting);
    const auto supports = result.graph.map_reduce_edges<SupportFigures>(data_of);
    result.triangles = supports.sum / 3;
    result.largest_support = supports.largest;
    decompose(result, options, peeling);
  }
  if (result.only_k == 0) {
    const auto sizes = result.graph.map_reduce_edges<ClassSizes>(data_of);
    for (std::uint32_t k = 0; k < sizes.edges.size(); ++k) {
      if (sizes.edges[k] != 0) result.classes[result.largest_k = k] = sizes.edges[k];
    }
  }
  if (result.statistics.simulated) return result;
  // The time between the programs counts too.
  result.statistics.run_seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() -
      result.statistics.prepare_seconds;
  return result;
}

}  // namespace gasworks

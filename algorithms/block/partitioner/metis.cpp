#include <algorithm>
#include <array>
#include <string>
#include <vector>

#ifdef GASWORKS_HAS_METIS
#include <metis.h>
#endif

#include <gasworks/algorithms/block/partitioner/methods.hpp>
#include <gasworks/graph.hpp>

namespace gasworks::partitioner {

#ifdef GASWORKS_HAS_METIS

Labels by_metis(const WeightedGraph& graph, const Goal& goal) {
  Labels parts(graph.nodes(), 0);
  // METIS crashes on one part, and with hardly more vertices than parts it prints complaints.
  if (goal.parts > 1 && !graph.targets.empty() && graph.nodes() / 4 >= goal.parts) {
    std::array<idx_t, METIS_NOPTIONS> options{};
    METIS_SetDefaultOptions(options.data());
    const std::uint64_t room = std::uint64_t{goal.capacity} * goal.parts;
    options[METIS_OPTION_UFACTOR] =
        std::clamp<idx_t>(static_cast<idx_t>(std::min<std::uint64_t>(
                              (1000 * room + graph.nodes() / 2) / graph.nodes() - 1000, 1000)),
                          1, 1000);
    if (goal.seed != 0) options[METIS_OPTION_SEED] = static_cast<idx_t>(goal.seed % 0x7fffffff);
    std::vector<idx_t> offsets(graph.offsets.begin(), graph.offsets.end());
    std::vector<idx_t> targets(graph.targets.begin(), graph.targets.end());
    std::vector<idx_t> found(graph.nodes());
    auto nodes = static_cast<idx_t>(graph.nodes());
    auto count = static_cast<idx_t>(goal.parts);
    idx_t constraints = 1;
    idx_t cut = 0;
    const int status =
        METIS_PartGraphKway(&nodes, &constraints, offsets.data(), targets.data(), nullptr, nullptr, nullptr,
                            &count, nullptr, nullptr, options.data(), &cut, found.data());
    if (status != METIS_OK) throw Error("METIS failed with status " + std::to_string(status));
    parts.assign(found.begin(), found.end());
  }
  enforce_limits(graph, parts, goal);
  return parts;
}

#else

Labels by_metis(const WeightedGraph& /*graph*/, const Goal& /*goal*/) {
  throw UsageError("--method metis needs a build with METIS: install libmetis-dev and build again");
}

#endif

}  // namespace gasworks::partitioner

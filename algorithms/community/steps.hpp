#pragma once

#include <gasworks/algorithms/community/communities.hpp>
#include <gasworks/algorithms/community/network.hpp>

// All steps are collective, and add what their programs did to `statistics`.
namespace gasworks::community_steps {

/// For a program that runs before or after the propagation. It is short, so a resumed run does it again.
inline RunOptions side_step(RunOptions options) {
  options.engine = Engine::sync;
  options.consistency = Consistency::vertex;
  options.max_supersteps = 0;
  options.checkpoint = {};
  return options;
}

/// What remains when the trees that hang off a graph are stripped.
struct Core {
  /// Within the core, and 0 for a vertex outside it.
  PerVertex degrees;
  /// The vertex that each hangs from, or itself. A component that is a tree hangs from its first vertex.
  PerVertex anchors;
};
Core strip_trees(const Network& network, const RunOptions& options, RunStatistics& statistics);

struct Pushes {
  /// For each vertex, the hubs that push to it.
  Rows labels;
  std::uint64_t hubs = 0;
};
/// Vertices of degree 0 take no part.
Pushes push_from_hubs(const Network& network, const PerVertex& degrees, const CommunityOptions& options,
                      std::uint64_t seed);

/// SLPA's rounds, among the vertices whose degree is not 0. Returns for each vertex its commonest label, and
/// all others with a share of at least `least_share`.
Rows listen(const Network& network, const PerVertex& degrees, const Rows& pushed, double least_share,
            const CommunityOptions& options, const RunOptions& run_options, RunStatistics& statistics);

/// The sum of the degrees under each label, and what a vertex loses by them: see `LabelPropagation`.
struct Crowding {
  std::vector<std::uint64_t> volumes;
  double cost = 0;
};
/// Moves vertices to their neighbours' commonest label until none would move. Without `crowding`, it is LPA.
void settle(const Network& network, PerVertex& labels, Crowding* crowding, const RunOptions& options,
            RunStatistics& statistics);

/// From one label for each vertex, to a row of them.
Rows refine(const Network& network, PerVertex labels, const CommunityOptions& options,
            const RunOptions& run_options, RunStatistics& statistics);

/// The members of each triangle-connected piece of the k-truss.
Rows truss_pieces(const Network& network, std::uint32_t k, const RunOptions& options,
                  RunStatistics& statistics);

}  // namespace gasworks::community_steps

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <gasworks/algorithms/community/cover.hpp>
#include <gasworks/graph.hpp>
#include <gasworks/run_options.hpp>

// Overlapping communities; see docs/communities.md. A directed graph is taken as undirected, and weights are
// ignored. Edges stay where they are placed, but every worker holds every vertex's memberships.
namespace gasworks {

enum class CommunityMethod : std::uint8_t {
  slpa_pp,
  slpa,
  lpa,
  /// The triangle-connected pieces of the k-truss.
  truss,
};

/// How memberships are refined after SLPA-PP.
struct RefinementOptions {
  /// A community with more vertices than this is dissolved, and grows again from single vertices.
  std::uint32_t regrow_above = 50;
  /// The most rounds in which vertices move between communities, before any are joined.
  std::uint32_t rounds = 10;
  /// How much a community's size counts against it when a vertex chooses. More gives smaller communities.
  double resolution = 2;
  /// A community joins a larger one if their links, less those due to chance, exceed this many for each edge
  /// inside it. Fewer suffice if most of its edges lead outside.
  double join_ratio = 1.2;
  /// A vertex enters a further community only if this many of its neighbours are there.
  std::uint32_t least_votes = 3;
  std::uint32_t most_memberships = 8;
};

struct CommunityOptions {
  /// SLPA-PP as published: no refinement, and a draw for each listener.
  static CommunityOptions paper() { return {.draw_per_listener = true, .refine = false}; }

  CommunityMethod method = CommunityMethod::slpa_pp;
  /// SLPA's rounds, 20 by default. For LPA the most rounds, 1,000 by default.
  std::optional<std::uint32_t> iterations{};
  /// The least share of a vertex's memory, or in the refinement of its votes, that makes it a member.
  double threshold = 0.3;
  /// A speaker draws a label for each listener, and not one for all of them in each round.
  bool draw_per_listener = false;
  /// Splits each community into its connected pieces.
  bool split = true;
  /// Drops each community that repeats another, or lies inside one.
  bool drop_subsets = true;

  // For SLPA-PP alone.
  bool absorb_leaves = true;
  /// Finds hubs, which push their labels.
  bool push = true;
  /// There is at most one hub among this many vertices.
  std::uint32_t hub_batch = 1024;
  /// A hub pushes to the neighbours whose degree, over its own, is below this.
  double push_ratio = 0.6;
  /// A vertex sits out one round for each label that was pushed to it.
  bool sit_out = true;
  bool merge = true;
  /// Communities whose Jaccard similarity exceeds this are merged.
  double merge_similarity = 0.6;
  bool refine = true;
  RefinementOptions refinement{};

  /// For the truss method alone.
  std::uint32_t k = 3;
};

/// The same on every worker.
struct CommunityResult {
  /// Members by rising id, and communities in the order of their members.
  Cover communities{};
  /// In at least one community: all vertices, but for the truss method.
  std::uint64_t covered_vertices = 0;
  /// In more than one.
  std::uint64_t overlapping_vertices = 0;
  /// These three are 0 if there is no community. Of two middle sizes, the median is the lower.
  std::uint64_t smallest_size = 0;
  std::uint64_t median_size = 0;
  std::uint64_t largest_size = 0;
  /// See `overlapping_modularity`.
  double modularity = 0;
  /// What SLPA-PP's first steps found: the vertices of the stripped trees, and the hubs.
  std::uint64_t absorbed_vertices = 0;
  std::uint64_t hubs = 0;
  RunStatistics statistics{};
};

/// Throws the UsageError that `communities` would throw for these options.
void check_community_options(const CommunityOptions& options);

/// Finds communities. Under the synchronous engine they depend on the graph, the options and the seed alone.
/// The engine, the limit and the checkpoints of `run_options` apply to the propagation of labels; the steps
/// around it are always synchronous. Collective.
CommunityResult communities(const Graph<>& graph, const CommunityOptions& options = {},
                            const RunOptions& run_options = {});

/// Nicosia's overlapping modularity, with a vertex's communities in equal shares; 0 if there is no edge. A
/// member that is not a vertex is an Error. Collective: all workers pass the whole cover.
double overlapping_modularity(const Graph<>& graph, const Cover& cover);

struct Membership {
  VertexId vertex = 0;
  /// Its place in the cover, from 0.
  std::uint32_t community = 0;
  /// The vertex's neighbours in this community, over the sum of that for all its communities. If the sum is
  /// 0, its communities have equal strengths.
  double strength = 0;
};

/// All memberships, by vertex and then community, on every worker. Collective, as above.
std::vector<Membership> membership_strengths(const Graph<>& graph, const Cover& cover);

}  // namespace gasworks

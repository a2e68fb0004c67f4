#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>
#include <string>

#include <gasworks/algorithms/community/steps.hpp>
#include <gasworks/algorithms/community/tidy.hpp>

namespace gasworks {
namespace community_steps {
namespace {

constexpr std::uint32_t default_lpa_limit = 1000;
/// No label has it, so a vertex keeps only its commonest.
constexpr double impossible_share = 2;

Rows lpa(const Network& network, const CommunityOptions& options, const RunOptions& given,
         CommunityResult& result) {
  RunOptions run_options = given;
  const std::uint64_t limit = options.iterations.value_or(default_lpa_limit);
  if (run_options.max_supersteps == 0 || (options.iterations && limit < run_options.max_supersteps)) {
    run_options.max_supersteps = limit;
  }
  PerVertex labels(network.size());
  std::iota(labels.begin(), labels.end(), 0);
  settle(network, labels, nullptr, run_options, result.statistics);
  Rows rows;
  for (const Number& label : labels) rows.append({&label, 1});
  return rows;
}

Rows slpa(const Network& network, const CommunityOptions& options, const RunOptions& run_options,
          CommunityResult& result) {
  return listen(network, network.degrees(), Rows(network.size(), {}), options.threshold, options, run_options,
                result.statistics);
}

Rows slpa_pp(const Network& network, const CommunityOptions& options, const RunOptions& run_options,
             CommunityResult& result) {
  const Core core = options.absorb_leaves ? strip_trees(network, run_options, result.statistics)
                                          : Core{network.degrees(), {}};
  const Pushes pushes = options.push ? push_from_hubs(network, core.degrees, options, run_options.seed)
                                     : Pushes{Rows(network.size(), {})};
  result.hubs = pushes.hubs;
  Rows labels =
      listen(network, core.degrees, pushes.labels, options.refine ? impossible_share : options.threshold,
             options, run_options, result.statistics);
  if (options.absorb_leaves) {
    Rows rejoined;
    for (Number vertex = 0; vertex < network.size(); ++vertex) {
      rejoined.append(labels[core.anchors[vertex]]);
      result.absorbed_vertices += core.anchors[vertex] != vertex ? 1 : 0;
    }
    labels = std::move(rejoined);
  }
  return options.refine ? refine(network, labels.items(), options, run_options, result.statistics) : labels;
}

Rows by_labels(const Network& network, const CommunityOptions& options, const RunOptions& run_options,
               CommunityResult& result) {
  const auto method = options.method == CommunityMethod::lpa    ? lpa
                      : options.method == CommunityMethod::slpa ? slpa
                                                                : slpa_pp;
  const Rows labels = method(network, options, run_options, result);
  Rows found = options.split ? network.connected_pieces(labels)
                             : labels.transposed(network.size()).without_empty_rows();
  if (options.drop_subsets) found = without_subsets(found, network.size());
  if (options.method == CommunityMethod::slpa_pp && options.merge) {
    // A merged community may hold a third.
    const Number before = found.size();
    found = merge_similar(std::move(found), network.size(), options.merge_similarity);
    if (options.drop_subsets && found.size() != before) found = without_subsets(found, network.size());
  }
  return found;
}

void describe(const Network& network, const Rows& found, CommunityResult& result) {
  const Rows labels = found.transposed(network.size());
  for (Number vertex = 0; vertex < network.size(); ++vertex) {
    result.covered_vertices += labels[vertex].empty() ? 0 : 1;
    result.overlapping_vertices += labels[vertex].size() > 1 ? 1 : 0;
  }
  result.modularity = network.modularity(labels, found.size());
  if (found.size() == 0) return;
  std::vector<std::size_t> sizes(found.size());
  for (Number community = 0; community < found.size(); ++community)
    sizes[community] = found[community].size();
  std::sort(sizes.begin(), sizes.end());
  result.smallest_size = sizes.front();
  result.median_size = sizes[(sizes.size() - 1) / 2];
  result.largest_size = sizes.back();
}

}  // namespace
}  // namespace community_steps

void check_community_options(const CommunityOptions& options) {
  const auto require = [](bool holds, const char* rule) {
    if (!holds) throw UsageError(rule);
  };
  const auto is_share = [](double value) { return value >= 0 && value <= 1; };
  const RefinementOptions& refinement = options.refinement;
  require(options.method != CommunityMethod::lpa || options.iterations != 0U,
          "--iterations must be at least 1 for LPA");
  require(is_share(options.threshold), "--threshold must be from 0 to 1");
  require(options.hub_batch >= 1, "--hub-batch must be at least 1");
  require(is_share(options.push_ratio), "--push-ratio must be from 0 to 1");
  require(is_share(options.merge_similarity), "--merge-similarity must be from 0 to 1");
  require(std::isfinite(refinement.resolution) && refinement.resolution >= 0,
          "--resolution must be a finite number, and at least 0");
  require(refinement.join_ratio >= 0, "--join-ratio must be at least 0");
  require(refinement.least_votes >= 1, "--least-votes must be at least 1");
  require(refinement.most_memberships >= 1, "--most-memberships must be at least 1");
  require(options.k >= 2, "--k must be at least 2");
}

CommunityResult communities(const Graph<>& graph, const CommunityOptions& options,
                            const RunOptions& run_options) {
  check_community_options(options);
  const auto start = std::chrono::steady_clock::now();
  const community_steps::Network network(graph);
  CommunityResult result;
  const community_steps::Rows found = options.method == CommunityMethod::truss
                                          ? truss_pieces(network, options.k, run_options, result.statistics)
                                          : community_steps::by_labels(network, options, run_options, result);
  community_steps::describe(network, found, result);
  result.communities = network.numbering.cover_of(found);
  std::sort(result.communities.begin(), result.communities.end());
  if (result.statistics.simulated) return result;
  // The time between the programs counts too.
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  result.statistics.run_seconds = elapsed.count() - result.statistics.prepare_seconds;
  return result;
}

double overlapping_modularity(const Graph<>& graph, const Cover& cover) {
  const community_steps::Network network(graph);
  const community_steps::Rows sets = network.numbering.rows_of(cover);
  return network.modularity(sets.transposed(network.size()), sets.size());
}

std::vector<Membership> membership_strengths(const Graph<>& graph, const Cover& cover) {
  using community_steps::Number;
  const community_steps::Network network(graph);
  const community_steps::Rows labels = network.numbering.rows_of(cover).transposed(network.size());
  const community_steps::Counts alike = network.neighbours_alike(labels);
  std::vector<Membership> memberships;
  memberships.reserve(labels.items().size());
  for (Number vertex = 0; vertex < network.size(); ++vertex) {
    const Number first = labels.first_slot(vertex);
    const Number last = labels.first_slot(vertex + 1);
    double sum = 0;
    for (Number slot = first; slot < last; ++slot) sum += static_cast<double>(alike[slot]);
    for (Number slot = first; slot < last; ++slot) {
      const double strength = sum == 0 ? 1.0 / (last - first) : static_cast<double>(alike[slot]) / sum;
      memberships.push_back({network.numbering.id(vertex), labels.items()[slot], strength});
    }
  }
  return memberships;
}

}  // namespace gasworks

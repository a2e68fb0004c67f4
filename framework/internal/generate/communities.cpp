#include <algorithm>
#include <cmath>
#include <limits>

#include <gasworks/internal/generate/batcher.hpp>
#include <gasworks/internal/generate/generate.hpp>
#include <gasworks/internal/generate/sampling.hpp>

namespace gasworks {

using namespace detail::generators;

namespace {

using Community = std::uint32_t;
constexpr Community no_community = std::numeric_limits<Community>::max();

/// A vertex's two communities, the lower first. With only one, both are that one.
struct Membership {
  Community first;
  Community second;

  bool has(Community community) const { return community == first || community == second; }
  Community first_shared_with(Membership other) const {
    if (other.has(first)) return first;
    return other.has(second) ? second : no_community;
  }
};

struct Planting {
  std::vector<Membership> memberships;
  std::vector<std::vector<VertexId>> communities;
};

void check_options(const PlantedGraph& graph) {
  require(graph.vertices < no_community, "planted communities: there must be fewer than 2^32 - 1 vertices");
  require(
      graph.min_size >= 2 && graph.min_size <= std::min(graph.max_size, graph.vertices),
      "planted communities: the least size must be at least 2, and at most the greatest size and the count "
      "of vertices");
  require(is_chance(graph.mixing) && is_chance(graph.overlap),
          "planted communities: mixing and overlap must be between 0 and 1");
  require(
      graph.degree >= 0 && graph.degree <= static_cast<double>(graph.vertices - 1),
      "planted communities: the degree must not be negative, and must be less than the count of vertices");
  require(graph.degree * (1 - graph.mixing) <= static_cast<double>(graph.min_size - 1),
          "planted communities: the smallest community cannot hold this degree; lower it, or raise the least "
          "size");
}

Planting plant(const PlantedGraph& graph) {
  check_options(graph);
  Draws draws(graph.seed);
  Planting planting{.memberships = std::vector<Membership>(graph.vertices)};

  const Shuffle order(graph.vertices, draws);
  Community count = 0;
  for (std::uint64_t placed = 0; placed < graph.vertices; ++count) {
    const std::uint64_t left = graph.vertices - placed;
    std::uint64_t size = std::min(left, graph.min_size + draws.below(graph.max_size - graph.min_size + 1));
    if (left - size < graph.min_size) size = left;
    for (; size != 0; --size) planting.memberships[order(placed++)] = {count, count};
  }

  const Shuffle chosen(graph.vertices, draws);
  const auto joiners =
      static_cast<std::uint64_t>(std::round(graph.overlap * static_cast<double>(graph.vertices)));
  for (std::uint64_t joiner = 0; count > 1 && joiner < joiners; ++joiner) {
    Membership& membership = planting.memberships[chosen(joiner)];
    const auto other = static_cast<Community>((membership.first + 1 + draws.below(count - 1)) % count);
    membership = {std::min(membership.first, other), std::max(membership.first, other)};
  }

  planting.communities.resize(count);
  for (VertexId vertex = 0; vertex < graph.vertices; ++vertex) {
    const auto [first, second] = planting.memberships[vertex];
    planting.communities[first].push_back(vertex);
    if (second != first) planting.communities[second].push_back(vertex);
  }
  return planting;
}

double pairs_among(std::size_t size) { return static_cast<double>(size) * static_cast<double>(size - 1) / 2; }

}  // namespace

std::vector<std::vector<VertexId>> planted_communities(const PlantedGraph& graph) {
  return plant(graph).communities;
}

void generate(const PlantedGraph& graph, const GeneratedEdgeSink& sink) {
  const Planting planting = plant(graph);
  const double edges = graph.degree * static_cast<double>(graph.vertices) / 2;
  double places = 0;
  double pairs_between = pairs_among(graph.vertices);
  for (const auto& members : planting.communities) {
    places += static_cast<double>(members.size());
    pairs_between -= pairs_among(members.size());
  }
  const double degree_per_place = 2 * edges * (1 - graph.mixing) / places;
  const auto first_shared = [&](VertexId one, VertexId other) {
    return planting.memberships[one].first_shared_with(planting.memberships[other]);
  };

  Draws draws(graph.seed, 1);
  in_batches(sink, [&](const auto& add) {
    for (Community community = 0; community < planting.communities.size(); ++community) {
      const auto& members = planting.communities[community];
      const double chance = degree_per_place / static_cast<double>(members.size() - 1);
      sample_pairs(members.size(), chance, draws, [&](std::uint64_t low, std::uint64_t high) {
        // A pair with two communities in common must not be joined twice.
        if (first_shared(members[low], members[high]) == community) add(members[low], members[high]);
      });
    }
    if (pairs_between <= 0) return;
    sample_pairs(graph.vertices, edges * graph.mixing / pairs_between, draws,
                 [&](VertexId low, VertexId high) {
                   if (first_shared(low, high) == no_community) add(low, high);
                 });
  });
}

}  // namespace gasworks

#include <set>

#include <gasworks/internal/cover/covering_design.hpp>

#include "programs.hpp"
#include "support/catch.hpp"

namespace gasworks::test {
namespace {

TEST_CASE("in every covering design, each triangle of colours is reported once on each of its edges") {
  const unsigned workers = GENERATE(2U, 3U, 4U, 5U, 6U, 8U, 13U, 14U, 16U, 64U, 156U);
  CAPTURE(workers);
  const detail::CoveringDesign design(workers);
  const std::size_t colours = design.colours();
  const unsigned width = design.width();
  REQUIRE(design.workers_used() <= workers);
  std::vector<std::uint8_t> reports(colours * colours * colours);
  for (unsigned worker = 0; worker < design.workers_used(); ++worker) {
    const auto own = design.colours_of(worker);
    const std::vector<std::uint64_t> shares = design.shares(worker);
    for (unsigned pair = 0; pair < width * width; ++pair) {
      for (unsigned third = 0; third < width; ++third)
        reports[(own[pair / width] * colours + own[pair % width]) * colours + own[third]] +=
            (shares[pair] >> third) & 1U;
    }
  }
  CHECK(static_cast<std::size_t>(std::ranges::count(reports, 1)) == reports.size());
  // From here on, the share of the edges that a worker holds falls as the workers to the power of 2/3.
  if (workers >= 14)
    CHECK(std::pow(width / static_cast<double>(colours), 2) < 1.8 / std::cbrt(workers * workers));
}

using Sighting = std::array<VertexId, 3>;  // the other end, the corner, and the edge's weight

/// Lists the triangles at each vertex, and checks all the data that it can reach on the way.
struct ListTriangles {
  struct VertexData {
    void serialize(auto& archive) { archive(twice_id, seen); }

    VertexId twice_id = 0;
    std::vector<Sighting> seen;
  };
  using EdgeData = VertexId;  // the sum of the ends' ids
  using Gather = Append<Sighting>;
  static constexpr bool weighted = true;
  static constexpr auto triangles = Triangles::all;
  static constexpr auto split_hook = SplitHook::gather;

  Gather gather(auto edge) const {
    Gather seen;
    const VertexId other = edge.other().id();
    for (const auto corner : edge.common_neighbours()) {
      if (corner.near().data() != edge.self().id() + corner.id() ||
          corner.far().data() != other + corner.id() || edge.other().data().twice_id != 2 * other) {
        throw std::logic_error("wrong data");
      }
      seen += Sighting{other, corner.id(), static_cast<VertexId>(edge.weight())};
    }
    return seen;
  }
  void apply(auto vertex, const Gather& seen) const { vertex.data().seen = seen.values; }
};

/// Removes the edges of weight 9, and has every other edge count the triangles that it loses by that.
struct CountLosses {
  using EdgeData = std::uint32_t;
  using EdgeMessage = Sum<std::uint32_t>;
  using Aggregate = Sum<std::uint64_t>;
  static constexpr auto triangles = Triangles::all;
  static constexpr auto split_hook = SplitHook::scatter_edge;
  static constexpr bool removes = true;
  static constexpr auto sync_only = "it asks for broken triangles";

  std::uint64_t edges = 0;

  EdgeData init_edge(auto edge) const {
    edge.aggregate() += 1;
    return 100;
  }
  bool apply_edge(auto edge) const {
    edge.data() += edge.message().value;
    if (edge.weight() == 9) edge.remove();
    return edge.weight() == 9;
  }
  void scatter_edge(auto edge) const {
    for (const auto corner : edge.broken_triangles()) {
      corner.near().signal(corner.near().data() / 100);
      corner.far().signal(corner.far().data() / 100);
    }
  }
  void update(auto round) { edges += round.aggregate().value; }
};

TEST_CASE("a split hook sees each triangle once on any count of workers, and what it removes stays removed") {
  const EdgeList edges = random_edges(12, 90, 1100);
  const PlainGraph plain(edges, false);
  std::map<Ends, std::uint32_t> right_losses;
  std::map<VertexId, std::vector<Sighting>> right_seen;
  for (const auto& [vertex, others] : plain.out) {
    right_seen[vertex];
    for (const auto& [other, weight] : others) {
      std::uint32_t& losses = right_losses[std::minmax(vertex, other)] = 100;
      for (const auto& [third, near_weight] : others) {
        const auto far = plain.out.at(other).find(third);
        if (weight == 9 || far == plain.out.at(other).end()) continue;
        if (near_weight == 9 || far->second == 9) {
          ++losses;
        } else {
          right_seen[vertex].push_back({other, third, static_cast<VertexId>(weight)});
        }
      }
    }
  }
  REQUIRE(std::ranges::count_if(right_losses, [](const auto& entry) { return entry.second > 101; }) > 50);

  for (const Layout& layout : std::vector<Layout>{
           {1, 2}, {2, 2, Placement::hybrid}, {3, 1}, {4, 1}, {7, 1}, {8, 2}, {14, 1}, {17, 1}}) {
    CAPTURE(layout.text());
    const auto [counted, losses, seen, used_halo] =
        on_layout(layout, edges, false, [&](const Graph<>& structure) {
          CountLosses counting;
          auto thinned = graph_for<CountLosses>(structure);
          run(counting, thinned);
          auto listed = graph_for<ListTriangles>(thinned);
          listed.transform_vertices([](auto vertex) { vertex.data().twice_id = 2 * vertex.id(); });
          listed.transform_edges([](auto edge) { edge.data() = edge.source().id() + edge.target().id(); });
          run(ListTriangles{}, listed);
          return std::tuple(counting.edges, by_ends(thinned),
                            by_id(listed.map_vertices([](auto vertex) { return vertex.data().seen; })),
                            structure.detail().fragment->has_halo());
        });
    CHECK(counted == right_losses.size());
    CHECK((losses == right_losses));
    CHECK((seen == right_seen));
    CHECK_FALSE(used_halo);
  }
}

}  // namespace
}  // namespace gasworks::test

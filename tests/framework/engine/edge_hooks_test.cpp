#include "programs.hpp"
#include "support/catch.hpp"

namespace gasworks::test {
namespace {

/// Strips the vertices of degree below 3 and the edges of weight 9, and has both ends count on each edge.
struct Strip {
  using VertexData = std::uint32_t;
  using EdgeData = std::uint32_t;
  using Gather = Sum<std::uint32_t>;
  static constexpr bool removes = true;
  static constexpr bool writes_edges = true;
  static constexpr bool weighted = true;
  static constexpr auto sync_only = "it counts on lock-step";

  Gather gather(auto /*edge*/) const { return 1; }
  bool apply(auto vertex, Gather degree) const {
    vertex.data() = degree.value;
    if (degree.value < 3) vertex.remove();
    return degree.value < 3 || vertex.superstep() == 0;
  }
  void scatter(auto edge) const {
    if (edge.superstep() == 0) ++edge.data();
    if (edge.weight() == 9) edge.remove();
    edge.other().signal();
  }
};

/// Lists each edge's common neighbours, and checks that near and far are the right edges.
struct ListCorners {
  struct EdgeData {
    template <class Archive>
    void serialize(Archive& archive) {
      archive(id_sum, corners);
    }

    VertexId id_sum = 0;
    std::vector<VertexId> corners;
  };
  static constexpr auto triangles = Triangles::all;

  EdgeData init_edge(auto edge) const { return {edge.source().id() + edge.target().id(), {}}; }
  std::vector<VertexId> gather_edge(auto edge) const {
    std::vector<VertexId> ids;
    for (const auto corner : edge.common_neighbours()) {
      if (corner.near().data().id_sum != edge.source().id() + corner.id() ||
          corner.far().data().id_sum != edge.target().id() + corner.id()) {
        throw std::logic_error("wrong closing edge");
      }
      ids.push_back(corner.id());
    }
    std::sort(ids.begin(), ids.end());
    return ids;
  }
  void apply_edge(auto edge, const std::vector<VertexId>& ids) const { edge.data().corners = ids; }
};

PlainGraph stripped(EdgeList edges) {
  const PlainGraph whole(edges, false);
  std::erase_if(edges, [&](const InputEdge& edge) {
    return edge.source == edge.target || whole.out.at(edge.source).at(edge.target) == 9;
  });
  for (;;) {
    PlainGraph rest(edges, false);
    const auto is_weak = [&](const InputEdge& edge) {
      return rest.out.at(edge.source).size() < 3 || rest.out.at(edge.target).size() < 3;
    };
    if (std::erase_if(edges, is_weak) == 0) return rest;
  }
}

TEST_CASE("what one program removes, the next does not see") {
  const EdgeList edges = random_edges(8, 400, 1300);
  const PlainGraph rest = stripped(edges);
  std::map<Ends, std::vector<VertexId>> right_corners;
  std::size_t corner_count = 0;
  for (const auto& [source, targets] : rest.out) {
    for (const auto& [target, weight] : targets) {
      if (source > target) continue;
      std::vector<VertexId>& corners = right_corners[{source, target}];
      for (const auto& [third, unused] : targets) {
        if (rest.out.at(target).contains(third)) corners.push_back(third);
      }
      corner_count += corners.size();
    }
  }
  REQUIRE(corner_count > 30);
  const VertexId source = rest.out.begin()->first;

  for (const Layout& layout : layouts) {
    for (const RunOptions& options : {engines[0], engines[1]}) {
      CAPTURE(layout.text(), text_of(options));
      const auto [counts, live, corners,
                  distances] = on_layout(layout, edges, false, [&](const Graph<>& structure) {
        auto graph = graph_for<Strip>(structure);
        run(Strip{}, graph);
        auto listed = graph_for<ListCorners>(graph);
        run(ListCorners{}, listed, options);
        auto paths = graph_for<Distances>(graph);
        run(Distances{.source = source}, paths, options);
        return std::tuple(by_ends(graph), by_ends(graph.map_edges([](auto edge) { return !edge.removed(); })),
                          by_ends(listed), by_id(paths));
      });
      std::map<Ends, std::vector<VertexId>> found_corners;
      std::set<std::uint32_t> distinct_counts;
      for (const auto& [ends, is_live] : live) {
        if (is_live) found_corners[ends] = corners.at(ends).corners;
        distinct_counts.insert(counts.at(ends));
      }
      CHECK(distinct_counts == std::set<std::uint32_t>{2});
      CHECK((found_corners == right_corners));
      const auto right_distances = dijkstra(rest, source);
      CHECK(
          std::includes(distances.begin(), distances.end(), right_distances.begin(), right_distances.end()));
    }
  }
}

/// The same stripping by messages, which holds in any order: edges tell their ends when they go.
struct StripInAnyOrder {
  using VertexData = std::uint32_t;
  using Message = Sum<std::uint32_t>;
  static constexpr bool removes = true;

  VertexData init(auto vertex) const { return vertex.degree(); }
  bool apply(auto vertex) const {
    vertex.data() -= vertex.message().value;
    if (vertex.data() < 3) vertex.remove();
    return vertex.data() < 3;
  }
  void scatter(auto edge) const { edge.other().signal(1U); }
};

TEST_CASE("vertices are removed under every engine") {
  EdgeList edges = random_edges(9, 600, 1500);
  for (InputEdge& edge : edges) edge.weight = 1;
  std::map<VertexId, std::uint32_t> right;
  for (const auto& [vertex, others] : stripped(edges).out)
    right[vertex] = static_cast<std::uint32_t>(others.size());
  for (const Layout& layout : layouts) {
    for (const RunOptions& options : engines) {
      CAPTURE(layout.text(), text_of(options));
      auto found = on_layout(layout, edges, false, [&](const Graph<>& structure) {
        auto graph = graph_for<StripInAnyOrder>(structure);
        run(StripInAnyOrder{}, graph, options);
        return by_id(graph.map_vertices([](auto vertex) { return vertex.removed() ? 0 : vertex.data(); }));
      });
      std::erase_if(found, [](const auto& entry) { return entry.second == 0; });
      CHECK((found == right));
    }
  }
}

TEST_CASE("triangles are refused on a directed graph") {
  auto graph = graph_for<ListCorners>(make_graph(path_edges(3), {.directed = true}));
  CHECK_THROWS_WITH(run(ListCorners{}, graph), mentions("undirected"));
}

}  // namespace
}  // namespace gasworks::test

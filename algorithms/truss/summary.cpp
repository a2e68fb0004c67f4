// What follows from the truss numbers. Joining the edges from the highest k down, as Kruskal's algorithm
// does, gives the pieces of every k-truss in one pass. Each worker thins its edges to a forest, and the
// forests are joined in pairs, and thinned again each time.
#include <algorithm>
#include <limits>
#include <numeric>
#include <string>

#include <gasworks/algorithms/truss/truss.hpp>
#include <gasworks/graph.hpp>

namespace gasworks {
namespace {

/// The ends of an edge, by their dense numbers.
struct Link {
  std::uint32_t first;
  std::uint32_t second;
};

class Pieces {
 public:
  explicit Pieces(std::size_t vertices) : parents_(vertices), ranks_(vertices) {
    std::iota(parents_.begin(), parents_.end(), 0U);
  }

  /// Adds the links, and keeps only those that joined two pieces.
  void join(std::vector<Link>& links) {
    std::size_t kept = 0;
    for (const Link link : links) {
      std::uint32_t high = root(link.first);
      std::uint32_t low = root(link.second);
      if (high == low) continue;
      if (ranks_[high] < ranks_[low]) std::swap(high, low);
      // Only a vertex with no link yet is a root of rank 0.
      vertices_ += (ranks_[high] == 0 ? 1U : 0U) + (ranks_[low] == 0 ? 1U : 0U);
      if (ranks_[high] == ranks_[low]) ++ranks_[high];
      parents_[low] = high;
      links[kept++] = link;
    }
    links.resize(kept);
    links.shrink_to_fit();
    joins_ += kept;
  }

  std::uint64_t vertices() const { return vertices_; }
  std::uint64_t count() const { return vertices_ - joins_; }

 private:
  std::uint32_t root(std::uint32_t vertex) {
    while (parents_[vertex] != vertex) vertex = parents_[vertex] = parents_[parents_[vertex]];
    return vertex;
  }

  std::vector<std::uint32_t> parents_;
  std::vector<std::uint8_t> ranks_;
  std::uint64_t vertices_ = 0;
  std::uint64_t joins_ = 0;
};

/// By truss number: how many edges have it, and links that connect what they connect.
struct Layers {
  Layers& operator+=(const Layers& other) {
    for (std::size_t k = 0; k < links.size(); ++k) {
      edges[k] += other.edges[k];
      links[k] += other.links[k];
    }
    thin();
    return *this;
  }
  /// Keeps a forest that connects as much, at every number.
  void thin() {
    Pieces pieces(vertices);
    for (std::size_t layer = links.size() - 1; layer > 0; --layer) pieces.join(links[layer].values);
    links[0] = {};
  }
  void serialize(auto& archive) { archive(edges, links, vertices); }

  std::vector<std::uint64_t> edges;
  std::vector<Append<Link>> links;
  /// The ends of links are below this.
  std::uint64_t vertices = 0;
};

/// Gives the vertices distinct numbers below `range`, the same on every worker.
Graph<std::uint32_t, std::uint32_t> number_vertices(const TrussGraph& graph, std::uint64_t& range) {
  constexpr std::uint64_t most = std::numeric_limits<std::uint32_t>::max();
  if (graph.info().vertices > most)
    throw Error("the pieces of trusses are counted for at most 4,294,967,295 vertices");
  const auto id_of = [](auto vertex) { return vertex.id(); };
  const VertexId last = graph.map_reduce_vertices<Max<VertexId>>(id_of).value;
  if (last < std::min(most, 4 * graph.info().vertices)) {
    range = last + 1;
    return graph.map_vertices([](auto vertex) { return static_cast<std::uint32_t>(vertex.id()); });
  }
  const std::vector<VertexId> ids = graph.map_reduce_vertices<Append<VertexId>>(id_of).values;
  range = ids.size();
  return graph.map_vertices([&](auto vertex) {
    return static_cast<std::uint32_t>(std::lower_bound(ids.begin(), ids.end(), vertex.id()) - ids.begin());
  });
}

/// This worker's edges. With `only_k` there are two layers, however large that is.
Layers own_layers(const TrussResult& result, std::uint32_t lowest, std::size_t count) {
  std::uint64_t range = 0;
  const auto numbered = number_vertices(result.graph, range);
  Layers layers{std::vector<std::uint64_t>(count), std::vector<Append<Link>>(count), range};
  numbered.for_each_edge([&](auto edge) { ++layers.edges.at(edge.data() - lowest); });
  for (std::size_t layer = 0; layer < count; ++layer) layers.links[layer].values.reserve(layers.edges[layer]);
  numbered.for_each_edge([&](auto edge) {
    layers.links[edge.data() - lowest] += Link{edge.source().data(), edge.target().data()};
  });
  return layers;
}

void require_finished(const TrussResult& result) {
  if (!result.statistics.converged)
    throw UsageError("the decomposition stopped at a limit, so its trusses are unknown");
}

EdgeEnds select_edges(const TrussResult& result, std::uint32_t k, bool with_higher) {
  require_finished(result);
  if (k < 2) throw UsageError("k must be at least 2");
  if (result.only_k != 0 && (k != result.only_k || !with_higher)) {
    throw UsageError("only the " + std::to_string(result.only_k) + "-truss was found");
  }
  Append<EdgeEnds::value_type> own;
  result.graph.for_each_edge([&](auto edge) {
    const VertexId source = edge.source().id();
    const VertexId target = edge.target().id();
    if (with_higher ? edge.data() >= k : edge.data() == k)
      own.values.emplace_back(std::minmax(source, target));
  });
  return combine_over_workers(result.graph.context(), std::move(own)).values;
}

}  // namespace

std::map<std::uint32_t, TrussSize> truss_sizes(const TrussResult& result) {
  require_finished(result);
  const std::uint32_t lowest = result.only_k != 0 ? result.only_k - 1 : 0;
  const std::uint32_t count = result.only_k != 0 ? 2 : result.largest_k + 1;
  Layers layers = own_layers(result, lowest, count);
  if (result.graph.context().workers() > 1) {
    layers.thin();
    layers = combine_over_workers(result.graph.context(), std::move(layers));
  }

  std::map<std::uint32_t, TrussSize> sizes;
  Pieces pieces(layers.vertices);
  std::uint64_t edges = 0;
  for (std::uint32_t layer = count - 1; layer > 0; --layer) {
    pieces.join(layers.links[layer].values);
    edges += layers.edges[layer];
    if (layers.edges[layer] != 0 || result.only_k != 0)
      sizes[lowest + layer] = {edges, pieces.vertices(), pieces.count()};
  }
  return sizes;
}

EdgeEnds k_truss(const TrussResult& result, std::uint32_t k) { return select_edges(result, k, true); }

EdgeEnds k_class(const TrussResult& result, std::uint32_t k) { return select_edges(result, k, false); }

}  // namespace gasworks

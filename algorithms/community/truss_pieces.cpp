// Truss communities (Huang and others): two edges of the k-truss are in one piece if a chain of its triangles
// leads from one to the other. Each edge takes the smallest name among the edges of its triangles.
// Names are in random order, so an edge expects to change its name O(log m) times, whatever the order of the
// ids.
#include <algorithm>

#include <gasworks/algorithms/community/steps.hpp>
#include <gasworks/algorithms/truss/truss.hpp>
#include <gasworks/gasworks.hpp>

namespace gasworks::community_steps {
namespace {

using PieceName = std::uint64_t;

/// Each step can be undone, so no two edges get one name. The factors are SplitMix64's.
constexpr PieceName scrambled(PieceName name) {
  name = (name ^ (name >> 30U)) * 0xbf58476d1ce4e5b9U;
  name = (name ^ (name >> 27U)) * 0x94d049bb133111ebU;
  return name ^ (name >> 31U);
}

/// Runs on a graph whose ids are Numbers.
struct NamePieces {
  using EdgeData = PieceName;
  static constexpr auto triangles = Triangles::all;

  PieceName init_edge(auto edge) const {
    const VertexId source = edge.source().id();
    const VertexId target = edge.target().id();
    return scrambled(std::min(source, target) << 32U | std::max(source, target));
  }
  PieceName gather_edge(auto edge) const {
    PieceName least = edge.data();
    for (const auto corner : edge.common_neighbours())
      least = std::min({least, corner.near().data(), corner.far().data()});
    return least;
  }
  bool apply_edge(auto edge, PieceName least) const { return std::exchange(edge.data(), least) != least; }
  void scatter_edge(auto edge) const {
    for (const auto corner : edge.common_neighbours()) {
      if (corner.near().data() > edge.data()) corner.near().signal();
      if (corner.far().data() > edge.data()) corner.far().signal();
    }
  }
};

using Member = std::pair<PieceName, Number>;

/// Keeps few repeats, so that it grows with the memberships and not with the edges.
struct Members {
  struct Edge {
    PieceName piece;
    Number source;
    Number target;
  };
  void operator+=(const Edge& edge) {
    values.emplace_back(edge.piece, edge.source);
    values.emplace_back(edge.piece, edge.target);
    if (values.size() > 2 * distinct + 65536) finish();
  }
  Members& operator+=(const Members& other) {
    values.insert(values.end(), other.values.begin(), other.values.end());
    return *this;
  }
  void finish() {
    const auto unsorted = values.begin() + static_cast<std::ptrdiff_t>(distinct);
    std::sort(unsorted, values.end());
    std::inplace_merge(values.begin(), unsorted, values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
    distinct = values.size();
  }
  template <class Archive>
  void serialize(Archive& archive) {
    archive(values);
  }

  std::vector<Member> values;
  /// This many values at the front are sorted, and differ.
  std::size_t distinct = 0;
};

Graph<> numbered_truss(const Network& network, std::uint32_t k, const RunOptions& options,
                       RunStatistics& statistics) {
  const TrussResult found = truss(network.graph.with_data(), {}, side_step(options));
  statistics += found.statistics;
  std::vector<InputEdge> edges;
  found.graph.for_each_edge([&](auto edge) {
    if (edge.data() < k) return;
    edges.push_back({network.numbering.find(edge.source().id()), network.numbering.find(edge.target().id())});
  });
  return make_graph(edges, {}, network.graph.context());
}

}  // namespace

Rows truss_pieces(const Network& network, std::uint32_t k, const RunOptions& options,
                  RunStatistics& statistics) {
  auto graph = graph_for<NamePieces>(numbered_truss(network, k, options, statistics));
  statistics += run(NamePieces{}, graph, options);
  const auto members = graph.map_reduce_edges<Members>([](auto edge) {
    return Members::Edge{edge.data(), static_cast<Number>(edge.source().id()),
                         static_cast<Number>(edge.target().id())};
  });
  Rows pieces;
  std::vector<Number> piece;
  for (auto member = members.values.begin(); member != members.values.end(); piece.clear()) {
    for (const PieceName name = member->first; member != members.values.end() && member->first == name;
         ++member) {
      piece.push_back(member->second);
    }
    pieces.append(piece);
  }
  return pieces;
}

}  // namespace gasworks::community_steps

#pragma once

#include <array>
#include <memory>
#include <optional>

#include <gasworks/internal/cover/cover.hpp>
#include <gasworks/internal/graph/fragment.hpp>
#include <gasworks/internal/graph/outbox.hpp>
#include <gasworks/internal/program/declarations.hpp>
#include <gasworks/internal/triangles/finder.hpp>

namespace gasworks::detail {

/// The lists in which a vertex finds the edges that a hook runs over.
struct ListPlan {
  /// Whether `lists[index]` is part of the edge set `edges`.
  bool uses(unsigned index, Edges edges) const {
    return ((masks[static_cast<unsigned>(edges)] >> index) & 1U) != 0;
  }

  std::span<const Lists> used() const { return {lists.data(), count}; }

  std::array<Lists, 2> lists{};
  unsigned count = 0;
  std::array<std::uint8_t, 5> masks{};
};

/// What a program and its engine need of the graph.
struct Needs {
  /// `all` where it varies by vertex.
  Edges gather = Edges::none;
  Edges scatter = Edges::none;
  bool gather_varies = false;
  bool scatter_varies = false;
  /// Scatter over out-edges and in-edges in turn, so that the two ends of an edge never meet on it.
  bool split_scatter = false;
  bool pull = false;
  bool all_edges = false;
  bool edge_numbers = false;
  bool weights = false;
  bool removes = false;
  Triangles triangles = Triangles::none;
};

/// The edges as one run sees them. On several workers, a program that asks for triangles needs copies of
/// other workers' edges. With `split_hook` it runs on the cover, whose fragment is then the run's. Otherwise
/// it runs on the halo, whose edges have other numbers than the fragment's. Lists leave out the halo's
/// ghosts, and edges removed before the run.
class Topology {
 public:
  /// Collective. The states are sized if the program removes.
  Topology(Fragment& fragment, Array<State>& vertex_states, Array<State>& own_states, const Needs& needs,
           const Cover* covering);

  /// Calls `body(edge in the table, edge in the fragment)` for this worker's own edges.
  template <class Body>
  void for_own_edges(const Body& body) const {
    for (LocalEdge edge = 0, own = 0; edge < table->size(); ++edge) {
      if (edge_replicas->owns(edge)) body(edge, own++);
    }
  }

  /// Whether edges have mirrors: on the cover, or as the halo's ghosts.
  bool replicates_edges() const { return halo != nullptr || cover != nullptr; }

  /// Calls `body(worker, address)` for each mirror of an edge that is mastered here.
  template <class Body>
  void for_edge_mirrors(LocalEdge edge, const Body& body) const {
    if (cover == nullptr) {
      for (const Remote ghost : edge_replicas->mirrors(edge))
        body(static_cast<unsigned>(ghost.worker), std::uint64_t{ghost.index});
      return;
    }
    cover->for_holders(edge, 1, Cover::all_holders, body);
  }
  /// The worker and the address of a mirror's master.
  std::pair<unsigned, std::uint64_t> edge_master(LocalEdge edge) const;
  /// Reads an address that one of those two gave, in a record that mostly has so many further bytes.
  LocalEdge read_edge(ByteReader& reader, std::size_t further) const {
    return cover != nullptr ? cover->read_edge(reader, sizeof(std::uint64_t) + further)
                            : read_index<LocalEdge>(reader, table->size());
  }

  /// Collective. Calls `put(box, edge)` on the masters for which `chosen(edge)`, and `get(reader, edge)` on
  /// their mirrors.
  void copy_to_edge_mirrors(FunctionRef<bool(LocalEdge)> chosen, Cover::Put put, Cover::Get get) const;
  /// Collective. Tells the mirrors which edges are removed.
  void share_removals();
  /// Copies the halo's states back to the graph's.
  void store_removals(Array<State>& target) const;

  /// Built at first use, which must not be inside a parallel loop.
  const SourceIndex& sources();

  const Cover* cover;
  const Halo* halo = nullptr;
  const EdgeTable* table;
  const Replicas* edge_replicas;
  /// Null if all are live.
  State* edge_states;
  ListPlan gather;
  ListPlan scatter;
  /// The scatter's edges from their other end. Each `side` is the scattering vertex's.
  ListPlan pull;
  ListPlan all;

  std::unique_ptr<TriangleFinder> triangles;

 private:
  Lists lists(Side side);
  ListPlan plan(Edges edges, bool varies, bool split);

  Fragment& fragment_;
  Needs needs_;
  bool filtered_ = false;
  Replicas no_replicas_;
  Array<State> halo_states_;
  std::optional<SourceIndex> sources_;
  std::array<std::optional<Adjacency>, 3> filtered_lists_;
};

}  // namespace gasworks::detail

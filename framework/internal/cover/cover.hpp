#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include <gasworks/internal/cover/covering_design.hpp>
#include <gasworks/internal/graph/fragment.hpp>
#include <gasworks/internal/graph/outbox.hpp>
#include <gasworks/internal/triangles/share.hpp>
#include <gasworks/runtime/serial/bytes.hpp>

namespace gasworks::detail {

/// A second placement of an undirected graph, in which every triangle lies whole on some worker: a *colour
/// cover*. All vertices are numbered by falling degree, a vertex's colour is its number modulo the count of
/// colours, and a worker holds the vertices of its colours with all edges between them. So an edge, like a
/// vertex, has a master and mirrors. Where those are follows from the numbers, and takes no table.
///
/// The *source* is the worker's ordinary fragment, from which data comes and to which it returns.
class Cover {
 public:
  /// These write and read the value of one vertex or edge.
  using Put = FunctionRef<void(Bytes&, std::size_t)>;
  using Get = FunctionRef<void(ByteReader&, std::size_t)>;

  /// The cover of a fragment, which keeps it; null if the vertices are too many to be numbered. Collective.
  static Cover* of(Fragment& source);
  explicit Cover(const Fragment& source);

  /// This worker's part. Its `replicas` say which vertices it masters, but know their peers only between
  /// `link_vertices(true)` and `link_vertices(false)`.
  const std::shared_ptr<Fragment>& fragment() const { return fragment_; }
  void link_vertices(bool with_peers);
  /// Only says which edges this worker masters.
  const Replicas& edge_replicas() const { return edge_replicas_; }
  const TriangleShare& share() const { return share_; }

  /// Calls `body(worker, address)` for the holders of an edge here, from the `first` to before the `last`.
  /// Holder 0 is its master.
  template <class Body>
  void for_holders(LocalEdge edge, std::size_t first, std::size_t last, const Body& body) const {
    if (const unsigned workers = design_.workers_used(); is_whole()) {
      const auto master = static_cast<unsigned>(edge / edges_per_run % workers);
      for (std::size_t turn = first; turn < std::min<std::size_t>(last, workers); ++turn)
        body(static_cast<unsigned>(master + turn < workers ? master + turn : master + turn - workers),
             std::uint64_t{edge});
      return;
    }
    const EdgeTable& table = fragment_->edges;
    for_holders(place_of_local(table.source_of(edge)), place_of_local(table.targets[edge]), first, last,
                [&](unsigned worker, Ends ends) { body(worker, std::bit_cast<std::uint64_t>(ends)); });
  }
  static constexpr std::size_t all_holders = ~std::size_t{0};

  /// Reads such an address, and throws if that edge is not here. The records that follow mostly have
  /// `record_size` bytes each.
  LocalEdge read_edge(ByteReader& reader, std::size_t record_size) const {
    return is_whole() ? read_index<LocalEdge>(reader, fragment_->edges.size())
                      : read_by_ends(reader, record_size);
  }

  // All four are collective. `spread` copies values from the source to all their holders, and `collect` from
  // one holder each back to the source's edges, or to its masters.
  void spread_vertices(Put from_source, Get into_cover) const;
  void spread_edges(Put from_source, Get into_cover) const;
  void collect_vertices(Put from_cover, Get into_source) const;
  void collect_edges(Put from_cover, Get into_source) const;

 private:
  /// Names an edge to a worker that holds it, in that worker's numbers.
  struct Ends {
    LocalVertex source;
    LocalVertex target;
  };
  /// Two or three workers each hold all. Their edges then have the same numbers, which serve as addresses,
  /// and they master runs of them in turn.
  bool is_whole() const { return design_.width() == design_.colours(); }
  /// Whole words of a bitmap, and short enough that any part of the graph is shared evenly.
  static constexpr LocalEdge edges_per_run = 512;

  /// Not from two threads at once.
  LocalEdge read_by_ends(ByteReader& reader, std::size_t record_size) const;

  /// A vertex's number, as its row of so many as there are colours, and its colour.
  struct Place {
    std::uint32_t row;
    std::uint32_t colour;
  };

  void number_vertices();
  void place_edges();
  void find_mastered_edges();

  Place place_of(LocalVertex in_source) const {
    return {numbers_[in_source] / design_.colours(), numbers_[in_source] % design_.colours()};
  }
  Place place_of_local(LocalVertex vertex) const {
    return {vertex / design_.width(), own_colours_[vertex % design_.width()]};
  }
  /// A vertex's number on a worker that holds it.
  LocalVertex local(unsigned worker, Place place) const {
    return place.row * design_.width() + design_.slot(worker, place.colour);
  }
  unsigned master_of(Place place) const;

  template <class Body>
  void for_holders(Place source, Place target, std::size_t first, std::size_t last, const Body& body) const {
    const auto holders = design_.holders(source.colour, target.colour);
    for (std::size_t index = first; index < std::min(last, holders.size()); ++index)
      body(holders[index], Ends{local(holders[index], source), local(holders[index], target)});
  }

  /// Collective. Sends records in slabs, so that buffers stay small: `write(first, last, boxes)` for a run of
  /// the source's vertices, and then `read(what each worker sent)`.
  void in_slabs(FunctionRef<void(LocalVertex, LocalVertex, std::vector<Bytes>&)> write,
                FunctionRef<void(std::vector<Bytes>)> read) const;
  /// Writes the address of each edge of some of the source's vertices to its first `holders`, and then calls
  /// `after(worker, edge)`.
  template <class After>
  void address_edges(LocalVertex first, LocalVertex last, std::size_t holders, std::vector<Bytes>& boxes,
                     const After& after) const;

  const Fragment& source_;
  CoveringDesign design_;
  /// Empty on a worker that the design does not use.
  std::span<const std::uint16_t> own_colours_;
  /// Of each of the source's vertices.
  Array<std::uint32_t> numbers_;
  std::shared_ptr<Fragment> fragment_;
  Replicas edge_replicas_;
  TriangleShare share_;
  /// What `read_by_ends` found last. Records come in the order of their edges, so the next is often close.
  mutable LocalEdge last_read_ = 0;
};

}  // namespace gasworks::detail

#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include <gasworks/internal/cover/covering_design.hpp>
#include <gasworks/internal/graph/fragment.hpp>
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
  /// Names an edge to a worker that holds it: by its ends, in that worker's numbers.
  struct Address {
    LocalVertex source;
    LocalVertex target;
  };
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
    const EdgeTable& table = fragment_->edges;
    for_holders(place_of_local(table.source_of(edge)), place_of_local(table.targets[edge]), first, last,
                body);
  }
  static constexpr std::size_t all_holders = ~std::size_t{0};

  /// Reads an address, and throws if that edge is not here. If the records that follow have `record_size`
  /// bytes each, their memory is asked for meanwhile.
  LocalEdge read_edge(ByteReader& reader, std::size_t record_size) const;

  // All four are collective. `spread` copies values from the source to all their holders, and `collect` from
  // the masters here back to the source's edges, or to its masters.
  void spread_vertices(Put from_source, Get into_cover) const;
  void spread_edges(Put from_source, Get into_cover) const;
  void collect_vertices(Put from_cover, Get into_source) const;
  void collect_edges(Put from_cover, Get into_source) const;

 private:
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
      body(holders[index], Address{local(holders[index], source), local(holders[index], target)});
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
};

}  // namespace gasworks::detail

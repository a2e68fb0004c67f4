#pragma once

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
  /// An edge, by the numbers of its ends, with the workers that hold it. The first is its master.
  struct Route {
    std::uint64_t address;
    std::span<const CoveringDesign::Worker> holders;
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

  Route route(LocalEdge edge) const;
  /// Throws if the edge is not here.
  LocalEdge edge_at(std::uint64_t address) const;

  // All four are collective. `spread` copies values from the source to all their holders, and `collect` from
  // the masters here back to the source's edges, or to its masters.
  void spread_vertices(Put from_source, Get into_cover) const;
  void spread_edges(Put from_source, Get into_cover) const;
  void collect_vertices(Put from_cover, Get into_source) const;
  void collect_edges(Put from_cover, Get into_source) const;

 private:
  enum class To : std::uint8_t { master, all_holders };

  void number_vertices();
  void place_edges();
  void find_mastered_edges();

  /// A vertex's number on a worker that holds it, and back on this one.
  LocalVertex local(unsigned worker, std::uint32_t number) const {
    return number / design_.colours() * design_.width() + design_.slot(worker, number % design_.colours());
  }
  std::uint32_t number_of(LocalVertex vertex) const {
    return vertex / design_.width() * design_.colours() + own_colours_[vertex % design_.width()];
  }
  unsigned master_of(std::uint32_t number) const;
  LocalEdge edge_between(LocalVertex source, LocalVertex target) const;

  /// Collective. Sends records in slabs, so that buffers stay small: `write(first, last, boxes)` for a run of
  /// the source's vertices, and then `read(what each worker sent)`.
  void in_slabs(FunctionRef<void(LocalVertex, LocalVertex, std::vector<Bytes>&)> write,
                FunctionRef<void(std::vector<Bytes>)> read) const;
  /// Writes the edges of some of the source's vertices as groups: a vertex, a count, and then for each edge
  /// what `put(worker, box, its target there, its number in the source)` adds.
  template <class PutEdge>
  void write_groups(LocalVertex first, LocalVertex last, To to, std::vector<Bytes>& boxes,
                    const PutEdge& put) const;
  /// Calls `get(vertex, count, reader)` for each group.
  template <class GetGroup>
  void read_groups(const Bytes& bytes, const GetGroup& get) const;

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

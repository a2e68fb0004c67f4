#include <algorithm>

#include <gasworks/graph/adjacency.hpp>
#include <gasworks/graph/bucket_layout.hpp>

namespace gasworks::detail {
namespace {

class ListBuilder {
 public:
  ListBuilder(const Threads& threads, const EdgeTable& table, const ListRequest& request)
      : threads_(threads), table_(table), request_(request) {}

  Adjacency build() {
    result_.side = request_.side;
    lay_out_and_place_in_edges();
    if (request_.side != Side::in) {
      threads_.for_chunks(table_.vertex_count(), 512,
                          [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
                            const Writer writer = this->writer();
                            for (std::size_t vertex = first; vertex < last; ++vertex)
                              merge_out_edges(writer, vertex);
                          });
    }
    return std::move(result_);
  }

 private:
  struct Writer {
    LocalVertex* neighbours;
    NarrowArray::View edges;
    double* weights;
    const double* table_weights;

    void put(LocalEdge entry, LocalVertex neighbour, LocalEdge edge) const {
      neighbours[entry] = neighbour;
      if (edges.low != nullptr) edges.set(entry, edge);
      if (weights != nullptr) weights[entry] = table_weights[edge];
    }
    void move(LocalEdge to, LocalEdge from) const {
      neighbours[to] = neighbours[from];
      if (edges.low != nullptr) edges.set(to, edges[from]);
      if (weights != nullptr) weights[to] = weights[from];
    }
  };

  Writer writer() {
    return {result_.neighbours.data(), result_.edges.view(), result_.weights.data(), table_.weights.data()};
  }

  bool keeps(LocalEdge edge) const {
    return request_.states == nullptr || !has(request_.states[edge], request_.skipped) ||
           has(request_.states[edge], State::breaking);
  }

  LocalEdge kept_out_edges(std::size_t vertex) const {
    const LocalEdge first = table_.offsets[vertex];
    const LocalEdge last = table_.offsets[vertex + 1];
    if (request_.states == nullptr) return last - first;
    LocalEdge kept = 0;
    for (LocalEdge edge = first; edge < last; ++edge) kept += keeps(edge) ? 1 : 0;
    return kept;
  }

  LocalEdge part_start(unsigned part, unsigned parts) const { return table_.size() * part / parts; }

  /// In-edges come in the order of their sources, behind room for the vertex's out-edges.
  void lay_out_and_place_in_edges() {
    BucketLayout layout(threads_, table_.vertex_count(), 2 * table_.size());
    const unsigned parts = layout.parts();
    const LocalVertex* targets = table_.targets.data();
    if (request_.side != Side::out) {
      threads_.each_lane(parts, [&](unsigned part) {
        LocalEdge* slots = layout.slots(part);
        const LocalEdge last = part_start(part + 1, parts);
        for (LocalEdge edge = part_start(part, parts); edge < last; ++edge)
          slots[targets[edge]] += keeps(edge) ? 1 : 0;
      });
    }
    result_.offsets = layout.lay_out(
        [&](LocalVertex vertex) { return request_.side == Side::in ? 0 : kept_out_edges(vertex); });
    const LocalEdge entries = result_.offsets[table_.vertex_count()];
    result_.neighbours = Array<LocalVertex>(entries);
    if (request_.edges) result_.edges = NarrowArray(entries, table_.size());
    if (request_.weights && !table_.weights.empty()) result_.weights = Array<double>(entries);
    if (request_.side == Side::out || entries == 0) return;

    threads_.each_lane(parts, [&](unsigned part) {
      const Writer writer = this->writer();
      LocalEdge* slots = layout.slots(part);
      const LocalEdge last = part_start(part + 1, parts);
      LocalEdge edge = part_start(part, parts);
      for (LocalVertex source = edge < last ? table_.source_of(edge) : 0; edge < last; ++source) {
        for (const LocalEdge end = std::min(last, table_.offsets[source + 1]); edge < end; ++edge) {
          if (keeps(edge)) writer.put(slots[targets[edge]]++, source, edge);
        }
      }
    });
  }

  void merge_out_edges(const Writer& writer, std::size_t vertex) const {
    const LocalEdge end = result_.offsets[vertex + 1];
    LocalEdge next = result_.offsets[vertex];
    if (next == end) return;
    LocalEdge waiting = next + kept_out_edges(vertex);
    const LocalEdge last = table_.offsets[vertex + 1];
    for (LocalEdge edge = table_.offsets[vertex]; edge < last; ++edge) {
      if (!keeps(edge)) continue;
      const LocalVertex target = table_.targets[edge];
      while (waiting < end && writer.neighbours[waiting] < target) writer.move(next++, waiting++);
      writer.put(next++, target, edge);
    }
  }

  const Threads& threads_;
  const EdgeTable& table_;
  ListRequest request_;
  Adjacency result_;
};

}  // namespace

Adjacency build_adjacency(const Threads& threads, const EdgeTable& table, const ListRequest& request) {
  return ListBuilder(threads, table, request).build();
}

}  // namespace gasworks::detail

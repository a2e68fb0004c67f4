#include <algorithm>
#include <array>
#include <vector>

#include <gasworks/internal/graph/adjacency.hpp>
#include <gasworks/internal/graph/bucket_layout.hpp>
#include <gasworks/internal/graph/source_index.hpp>

namespace gasworks::detail {
namespace {

/// Puts a vertex's out-edges first, and its in-edges behind them in the order of their sources. Edges point
/// to higher degrees and so mostly to lower numbers, which leaves little to sort.
class ListBuilder {
 public:
  ListBuilder(const Threads& threads, const EdgeTable& table, const ListRequest& request)
      : threads_(threads),
        table_(table),
        request_(request),
        layout_(threads, table.vertex_count(), 2 * table.size()),
        kept_out_(request.side != Side::in && request.states != nullptr ? table.vertex_count() : 0) {}

  Adjacency build() {
    result_.side = request_.side;
    threads_.each_lane(layout_.parts(), [&](unsigned part) { count(part); });
    result_.offsets = layout_.lay_out([&](LocalVertex vertex) { return out_count(vertex); });
    const LocalEdge entries = result_.offsets[table_.vertex_count()];
    result_.neighbours = Array<LocalVertex>(entries, Content::unset);
    if (request_.edges) result_.edges = NarrowArray(entries, table_.size(), Content::unset);
    if (request_.weights && !table_.weights.empty()) result_.weights = Array<double>(entries, Content::unset);
    threads_.each_lane(layout_.parts(), [&](unsigned part) { place(part); });
    if (request_.side == Side::both) {
      // Sorting a list is heavier than most work on a vertex.
      constexpr std::size_t grain = vertex_grain / 4;
      threads_.for_chunks(table_.vertex_count(), grain,
                          [&](unsigned /*lane*/, std::size_t first, std::size_t last) { sort(first, last); });
    }
    return std::move(result_);
  }

 private:
  static constexpr std::size_t ahead = 16;

  struct Writer {
    LocalVertex* neighbours;
    NarrowArray::View edges;
    double* weights;
    const double* table_weights;

    void ask_for(LocalEdge entry) const {
      prefetch_to_write(neighbours + entry);
      if (edges.low != nullptr) prefetch_to_write(edges.low + entry);
      if (weights != nullptr) prefetch_to_write(weights + entry);
    }
    void put(LocalEdge entry, LocalVertex neighbour, LocalEdge edge) const {
      neighbours[entry] = neighbour;
      if (edges.low != nullptr) edges.set(entry, edge);
      if (weights != nullptr) weights[entry] = table_weights[edge];
    }
  };

  Writer writer() {
    return {result_.neighbours.data(), result_.edges.view(), result_.weights.data(), table_.weights.data()};
  }

  LocalEdge out_count(std::size_t vertex) const {
    if (request_.side == Side::in) return 0;
    return request_.states != nullptr ? kept_out_[vertex]
                                      : table_.offsets[vertex + 1] - table_.offsets[vertex];
  }

  /// A part has all edges of its sources.
  LocalEdge part_start(unsigned part) const {
    const LocalEdge edge = table_.size() * part / layout_.parts();
    return edge < table_.size() ? table_.offsets[table_.source_of(edge)] : edge;
  }

  /// Calls `body(edges)` for blocks of the part's edges that go into the lists.
  template <class Body>
  void for_kept(unsigned part, const Body& body) const {
    std::array<EdgeTask, EdgeTable::source_block> kept;
    std::array<std::uint8_t, 8> keeps{};  // by state
    for (std::size_t number = 0; number < keeps.size(); ++number) {
      const auto state = static_cast<State>(number);
      keeps.at(number) = !has(state, request_.skipped) || has(state, State::breaking) ? 1 : 0;
    }
    table_.for_source_blocks(
        part_start(part), part_start(part + 1), [&](LocalEdge first, std::span<const LocalVertex> sources) {
          const LocalVertex* targets = table_.targets.data();
          const State* states = request_.states;
          std::size_t count = 0;
          for (std::size_t index = 0; index < sources.size(); ++index) {
            kept[count] = {first + index, sources[index], targets[first + index]};
            count += states == nullptr ? 1 : keeps[static_cast<unsigned>(states[first + index])];
          }
          body(std::span<const EdgeTask>(kept.data(), count));
        });
  }

  void count(unsigned part) {
    LocalEdge* slots = layout_.slots(part);
    if (request_.states == nullptr) {
      if (request_.side == Side::out) return;
      for (const LocalVertex target :
           std::span(table_.targets.data() + part_start(part), table_.targets.data() + part_start(part + 1)))
        ++slots[target];
      return;
    }
    for_kept(part, [&, kept_out = kept_out_.data()](std::span<const EdgeTask> edges) {
      for (const EdgeTask& edge : edges) {
        if (request_.side != Side::out) ++slots[edge.target];
        if (kept_out != nullptr) ++kept_out[edge.source];
      }
    });
  }

  void place(unsigned part) {
    const Writer writer = this->writer();
    LocalEdge* slots = layout_.slots(part);
    const LocalEdge* offsets = result_.offsets.data();
    std::array<LocalEdge, EdgeTable::source_block + ahead> entries{};
    LocalEdge next_out = 0;
    for_kept(part, [&](std::span<const EdgeTask> edges) {
      if (request_.side != Side::in) {
        LocalEdge next = next_out;
        for (const EdgeTask& edge : edges) {
          next = std::max(next, offsets[edge.source]);
          writer.put(next++, edge.target, edge.edge);
        }
        next_out = next;
      }
      if (request_.side == Side::out) return;
      for (std::size_t index = 0; index < edges.size(); ++index)
        entries[index] = slots[edges[index].target]++;
      for (std::size_t index = 0; index < ahead; ++index) writer.ask_for(entries[index]);
      for (std::size_t index = 0; index < edges.size(); ++index) {
        writer.ask_for(entries[index + ahead]);
        writer.put(entries[index], edges[index].source, edges[index].edge);
      }
    });
  }

  struct Entry {
    LocalVertex neighbour;
    LocalEdge edge;
    double weight;
  };

  /// Merges the two runs of each list, as far as they overlap.
  void sort(std::size_t first, std::size_t last) {
    const Writer lists = writer();
    const auto get = [&](LocalEdge entry) {
      return Entry{lists.neighbours[entry], lists.edges.low != nullptr ? lists.edges[entry] : 0,
                   lists.weights != nullptr ? lists.weights[entry] : 0};
    };
    const auto set = [&](LocalEdge entry, const Entry& value) {
      lists.neighbours[entry] = value.neighbour;
      if (lists.edges.low != nullptr) lists.edges.set(entry, value.edge);
      if (lists.weights != nullptr) lists.weights[entry] = value.weight;
    };
    std::vector<Entry> held;
    for (std::size_t vertex = first; vertex < last; ++vertex) {
      const LocalEdge start = result_.offsets[vertex];
      const LocalEdge end = result_.offsets[vertex + 1];
      LocalEdge waiting = start + out_count(vertex);
      // Enough lists to cover a miss to main memory.
      constexpr LocalVertex lists_ahead = 8;
      if (vertex + lists_ahead < last)
        prefetch(lists.neighbours + result_.offsets[vertex + lists_ahead] + out_count(vertex + lists_ahead));
      if (waiting == start || waiting == end) continue;
      LocalEdge next = waiting;
      while (next > start && lists.neighbours[next - 1] > lists.neighbours[waiting])
        held.push_back(get(--next));
      for (; !held.empty(); held.pop_back()) {
        while (waiting < end && lists.neighbours[waiting] < held.back().neighbour)
          set(next++, get(waiting++));
        set(next++, held.back());
      }
    }
  }

  const Threads& threads_;
  const EdgeTable& table_;
  ListRequest request_;
  BucketLayout layout_;
  /// Only where some edges are left out.
  Array<std::uint32_t> kept_out_;
  Adjacency result_;
};

}  // namespace

Adjacency build_adjacency(const Threads& threads, const EdgeTable& table, const ListRequest& request) {
  return ListBuilder(threads, table, request).build();
}

}  // namespace gasworks::detail

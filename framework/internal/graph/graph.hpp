#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <gasworks/internal/graph/outbox.hpp>
#include <gasworks/internal/graph/vertex_set.hpp>
#include <gasworks/internal/graph/views.hpp>

namespace gasworks {

/// The data of vertices or edges that have none.
struct None {};

/// A graph with typed data on its vertices and edges; with several workers, this worker's part of it.
/// Members are collective unless they say otherwise: all workers call them, in the same order.
/// They also visit removed vertices and edges, which keep their data and answer `removed()`.
template <class VertexValue = None, class EdgeValue = None>
class Graph {
  using View = detail::View<VertexValue, EdgeValue>;
  template <class Data>
  using VertexView = detail::VertexView<View, Data>;
  template <class Data>
  using EdgeView = detail::EdgeView<View, Data>;

 public:
  using VertexData = VertexValue;
  using EdgeData = EdgeValue;
  static_assert(detail::Serialisable<VertexData>,
                "VertexData must be trivially copyable, or have cereal's `serialize`");
  static_assert(detail::Serialisable<EdgeData>,
                "EdgeData must be trivially copyable, or have cereal's `serialize`");

  explicit Graph(std::shared_ptr<detail::Fragment> fragment) : store_(std::move(fragment)) {}

  // These three are not collective.
  const GraphInfo& info() const { return fragment().info; }
  const Context& context() const { return fragment().context; }
  const Names& names() const { return fragment().names; }

  /// A graph that shares this one's structure, with default data of other types. What is removed stays so.
  template <class NewVertexData = None, class NewEdgeData = None>
  Graph<NewVertexData, NewEdgeData> with_data() const {
    Graph<NewVertexData, NewEdgeData> graph(store_.fragment);
    graph.detail().vertex_states = copy_of(store_.vertex_states);
    graph.detail().edge_states = copy_of(store_.edge_states);
    return graph;
  }

  /// The same with the vertex data that `make(vertex)` returns, and a copy of the edge data.
  template <class Make>
  auto map_vertices(const Make& make) const {
    using Result = std::decay_t<std::invoke_result_t<const Make&, VertexView<const VertexData>>>;
    Graph<Result, EdgeData> graph = with_data<Result, EdgeData>();
    if constexpr (!std::is_empty_v<EdgeData>) graph.detail().edge_data = copy_of(store_.edge_data);
    Result* results = graph.detail().vertex_data.data();
    for_masters(nullptr, [&](unsigned /*lane*/, const View& view, detail::LocalVertex vertex) {
      results[vertex] = make(VertexView<const VertexData>(view, vertex));
    });
    detail::copy_to_mirrors<detail::LocalVertex>(context(), fragment().replicas, results,
                                                 fragment().vertex_count());
    return graph;
  }

  /// The same with the edge data that `make(edge)` returns, and a copy of the vertex data.
  template <class Make>
  auto map_edges(const Make& make) const {
    using Result = std::decay_t<std::invoke_result_t<const Make&, EdgeView<const EdgeData>>>;
    Graph<VertexData, Result> graph = with_data<VertexData, Result>();
    if constexpr (!std::is_empty_v<VertexData>) graph.detail().vertex_data = copy_of(store_.vertex_data);
    Result* results = graph.detail().edge_data.data();
    for_edges([&](unsigned /*lane*/, const View& view, detail::LocalEdge edge, detail::LocalVertex source) {
      results[edge] = make(EdgeView<const EdgeData>(view, edge, source));
    });
    return graph;
  }

  /// Brings back all removed vertices and edges.
  void restore() {
    store_.vertex_states = {};
    store_.edge_states = {};
  }

  /// Calls `change(vertex)` once for each vertex, in parallel. It may write that vertex's data.
  template <class Change>
  void transform_vertices(const Change& change) {
    transform_masters(nullptr, change);
  }
  template <class Change>
  void transform_vertices(const VertexSet& set, const Change& change) {
    transform_masters(&set, change);
  }

  /// Calls `change(edge)` once for each edge, in parallel. It may write that edge's data.
  template <class Change>
  void transform_edges(const Change& change) {
    for_edges([&](unsigned /*lane*/, const View& view, detail::LocalEdge edge, detail::LocalVertex source) {
      change(EdgeView<EdgeData>(view, edge, source));
    });
  }

  /// Adds `map(vertex)` over all vertices into a `Total`, such as `Sum<double>`, which all workers get.
  template <class Total, class Map>
  Total map_reduce_vertices(const Map& map) const {
    return reduce_masters<Total>(nullptr, map);
  }
  template <class Total, class Map>
  Total map_reduce_vertices(const VertexSet& set, const Map& map) const {
    return reduce_masters<Total>(&set, map);
  }

  template <class Total, class Map>
  Total map_reduce_edges(const Map& map) const {
    std::vector<detail::Padded<Total>> totals(context().threads());
    for_edges([&](unsigned lane, const View& view, detail::LocalEdge edge, detail::LocalVertex source) {
      totals[lane].value += map(EdgeView<const EdgeData>(view, edge, source));
    });
    return add_up(totals);
  }

  template <class Predicate>
  VertexSet select(const Predicate& predicate) const {
    std::vector<std::uint64_t> words(fragment().vertex_count() / 64 + 1);
    for_masters(nullptr, [&](unsigned /*lane*/, const View& view, detail::LocalVertex vertex) {
      if (predicate(VertexView<const VertexData>(view, vertex))) words[vertex / 64] |= detail::bit_of(vertex);
    });
    return VertexSet({store_.fragment, std::move(words)});
  }

  /// Not collective. Visits the vertices whose master is on this worker, on the calling thread, in no fixed
  /// order.
  template <class Visit>
  void for_each_vertex(Visit&& visit) const {
    const View view = this->view();
    for (detail::LocalVertex vertex = 0; vertex < fragment().vertex_count(); ++vertex) {
      if (fragment().replicas.owns(vertex)) visit(VertexView<const VertexData>(view, vertex));
    }
  }

  /// Not collective. Visits this worker's edges, on the calling thread, in no fixed order.
  template <class Visit>
  void for_each_edge(Visit&& visit) const {
    const View view = this->view();
    const detail::Array<detail::LocalEdge>& offsets = fragment().edges.offsets;
    for (detail::LocalVertex source = 0; source < fragment().vertex_count(); ++source) {
      for (detail::LocalEdge edge = offsets[source]; edge < offsets[source + 1]; ++edge) {
        visit(EdgeView<const EdgeData>(view, edge, source));
      }
    }
  }

  /// The data of one vertex, on every worker; nothing if there is no such vertex.
  std::optional<VertexData> find(VertexId id) const {
    const detail::LocalVertex vertex = store_.fragment->find(id);
    const bool here = vertex != detail::no_vertex;
    const std::vector<char> holders = detail::all_gather(context(), static_cast<char>(here));
    const auto holder =
        static_cast<std::size_t>(std::find(holders.begin(), holders.end(), 1) - holders.begin());
    if (holder == holders.size()) return std::nullopt;
    return detail::all_gather(context(),
                              holder == context().rank() ? store_.vertex_data[vertex] : VertexData{})[holder];
  }

  /// Whether there is such a vertex. Unlike `find`, it builds no index.
  bool contains(VertexId id) const {
    const detail::Array<VertexId>& ids = fragment().ids;
    return detail::all_sum(context(), std::find(ids.begin(), ids.end(), id) != ids.end() ? 1U : 0U) != 0;
  }

  struct VertexRow {
    VertexId id;
    VertexData data;
  };
  struct EdgeRow {
    VertexId source;
    VertexId target;
    EdgeData data;
  };

  /// All vertices, by id, on every worker; so for results that fit on one.
  std::vector<VertexRow> vertices() const {
    detail::Bytes own;
    for_each_vertex([&](auto vertex) {
      detail::write(own, vertex.id());
      detail::write(own, vertex.data());
    });
    std::vector<VertexRow> rows = gather_rows<VertexRow>(own, [](detail::ByteReader& reader) {
      return VertexRow{detail::read<VertexId>(reader), detail::read<VertexData>(reader)};
    });
    std::sort(rows.begin(), rows.end(),
              [](const VertexRow& left, const VertexRow& right) { return left.id < right.id; });
    return rows;
  }

  /// All edges, by source and target, on every worker. An undirected edge has its smaller id as the source.
  std::vector<EdgeRow> edges() const {
    detail::Bytes own;
    for_each_edge([&](auto edge) {
      const bool turned = !info().directed && edge.source().id() > edge.target().id();
      detail::write(own, (turned ? edge.target() : edge.source()).id());
      detail::write(own, (turned ? edge.source() : edge.target()).id());
      detail::write(own, edge.data());
    });
    std::vector<EdgeRow> rows = gather_rows<EdgeRow>(own, [](detail::ByteReader& reader) {
      return EdgeRow{detail::read<VertexId>(reader), detail::read<VertexId>(reader),
                     detail::read<EdgeData>(reader)};
    });
    std::sort(rows.begin(), rows.end(), [](const EdgeRow& left, const EdgeRow& right) {
      return std::pair(left.source, left.target) < std::pair(right.source, right.target);
    });
    return rows;
  }

  /// What the library itself uses. Not part of the stable interface.
  detail::Store<VertexData, EdgeData>& detail() const { return store_; }

 private:
  const detail::Fragment& fragment() const { return *store_.fragment; }
  View view() const { return View(store_); }

  template <class T>
  static detail::Array<T> copy_of(const detail::Array<T>& values) {
    detail::Array<T> copy(values.size());
    std::copy(values.begin(), values.end(), copy.begin());
    return copy;
  }

  /// Chunks are whole words of a VertexSet.
  template <class Body>
  void for_masters(const VertexSet* set, const Body& body) const {
    if (set != nullptr) set->detail().require_part_of(fragment());
    fragment().threads().for_chunks(fragment().vertex_count(), detail::vertex_grain,
                                    [&](unsigned lane, std::size_t first, std::size_t last) {
                                      const View view = this->view();
                                      for (std::size_t word = first / 64; word * 64 < last; ++word) {
                                        std::uint64_t bits = set != nullptr
                                                                 ? set->detail().words[word]
                                                                 : fragment().replicas.owned_word(word);
                                        if (last < (word + 1) * 64) bits &= detail::bit_of(last) - 1;
                                        detail::for_bits(word, bits, [&](std::size_t vertex) {
                                          body(lane, view, static_cast<detail::LocalVertex>(vertex));
                                        });
                                      }
                                    });
  }

  template <class Body>
  void for_edges(const Body& body) const {
    const detail::EdgeTable& table = fragment().edges;
    fragment().threads().for_chunks(
        table.size(), detail::edge_grain, [&](unsigned lane, detail::LocalEdge edge, detail::LocalEdge last) {
          const View view = this->view();
          const detail::LocalEdge* offsets = table.offsets.data();
          for (detail::LocalVertex source = table.source_of(edge); edge < last; ++edge) {
            // Where the body ignores the source, the compiler drops this loop and its mispredictions.
            while (offsets[source + 1] <= edge) ++source;
            body(lane, view, edge, source);
          }
        });
  }

  template <class Change>
  void transform_masters(const VertexSet* set, const Change& change) {
    for_masters(set, [&](unsigned /*lane*/, const View& view, detail::LocalVertex vertex) {
      change(VertexView<VertexData>(view, vertex));
    });
    detail::copy_to_mirrors<detail::LocalVertex>(context(), fragment().replicas, store_.vertex_data.data(),
                                                 fragment().vertex_count());
  }

  template <class Total, class Map>
  Total reduce_masters(const VertexSet* set, const Map& map) const {
    std::vector<detail::Padded<Total>> totals(context().threads());
    for_masters(set, [&](unsigned lane, const View& view, detail::LocalVertex vertex) {
      totals[lane].value += map(VertexView<const VertexData>(view, vertex));
    });
    return add_up(totals);
  }

  template <class Total>
  Total add_up(std::vector<detail::Padded<Total>>& totals) const {
    for (std::size_t lane = 1; lane < totals.size(); ++lane) totals[0].value += totals[lane].value;
    Total total = detail::all_sum(context(), std::move(totals[0].value));
    if constexpr (requires { total.finish(); }) total.finish();
    return total;
  }

  template <class Row, class Read>
  std::vector<Row> gather_rows(const detail::Bytes& own, const Read& read_row) const {
    std::vector<Row> rows;
    for (const detail::Bytes& bytes : detail::exchange(context(), std::vector(context().workers(), own))) {
      for (detail::ByteReader reader(bytes); !reader.done();) rows.push_back(read_row(reader));
    }
    return rows;
  }

  mutable detail::Store<VertexData, EdgeData> store_;
};

}  // namespace gasworks

#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <gasworks/internal/formats/write.hpp>
#include <gasworks/internal/graph/graph.hpp>

namespace gasworks {
namespace detail {

template <class T>
concept Printable =
    std::is_arithmetic_v<T> || std::is_enum_v<T> || std::is_convertible_v<T, std::string_view>;

/// The narrowest of a Table's types that holds every T.
template <Printable T>
auto stored_form() {
  if constexpr (std::is_enum_v<T>) {
    return stored_form<std::underlying_type_t<T>>();
  } else if constexpr (std::is_floating_point_v<T>) {
    return std::conditional_t<sizeof(T) <= 4, float, double>{};
  } else if constexpr (std::is_unsigned_v<T>) {
    return std::conditional_t<sizeof(T) <= 4, std::uint32_t, std::uint64_t>{};
  } else if constexpr (std::is_signed_v<T>) {
    return std::conditional_t<sizeof(T) <= 4, std::int32_t, std::int64_t>{};
  } else {
    return std::string();
  }
}

struct KeepAll {
  bool operator()(auto /*item*/) const { return true; }
};

}  // namespace detail

/// Makes a Table from this worker's vertices or edges, a column at a time. Not collective.
template <class GraphType, class Keep, bool of_edges>
class RowBuilder {
 public:
  RowBuilder(const GraphType& graph, Keep keep) : graph_(&graph), keep_(std::move(keep)), table_(keys()) {}

  /// Adds what `value(vertex)` or `value(edge)` returns: a number or a string.
  template <class Value>
  RowBuilder& column(std::string name, const Value& value, Table::Style style = Table::Style::plain) {
    using Result = decltype(result_of(value));
    static_assert(detail::Printable<Result>, "a column holds numbers or strings");
    table_.add(std::move(name), collect<decltype(detail::stored_form<Result>())>(value, table_.rows()),
               style);
    return *this;
  }

  /// Adds the data itself.
  RowBuilder& column(std::string name, Table::Style style = Table::Style::plain) {
    return column(std::move(name), [](auto item) { return item.data(); }, style);
  }

  const GraphType& graph() const { return *graph_; }

  /// Gives up the rows.
  Table table() { return std::move(table_); }

 private:
  using View = detail::View<typename GraphType::VertexData, typename GraphType::EdgeData>;
  using Item = std::conditional_t<of_edges, detail::EdgeView<View, const typename GraphType::EdgeData>,
                                  detail::VertexView<View, const typename GraphType::VertexData>>;
  template <class Value>
  static std::decay_t<std::invoke_result_t<const Value&, Item>> result_of(const Value& value);

  template <class Visit>
  void visit_kept(const Visit& visit) const {
    const auto visit_if_kept = [&](Item item) {
      if (keep_(item)) visit(item);
    };
    if constexpr (of_edges) {
      graph_->for_each_edge(visit_if_kept);
    } else {
      graph_->for_each_vertex(visit_if_kept);
    }
  }

  template <class Stored, class Value>
  std::vector<Stored> collect(const Value& value, std::size_t count) const {
    std::vector<Stored> values;
    values.reserve(count);
    visit_kept([&](Item item) { values.push_back(static_cast<Stored>(value(item))); });
    return values;
  }

  template <class Id>
  Table keys_as() const {
    std::size_t count = 0;
    visit_kept([&](Item /*item*/) { ++count; });
    if constexpr (of_edges) {
      return Table::of_edges(collect<Id>([](Item edge) { return edge.source().id(); }, count),
                             collect<Id>([](Item edge) { return edge.target().id(); }, count),
                             graph_->info().directed);
    } else {
      return Table::of_vertices(collect<Id>([](Item vertex) { return vertex.id(); }, count));
    }
  }

  Table keys() const {
    const auto& ids = graph_->detail().fragment->ids;
    const bool narrow = std::all_of(
        ids.begin(), ids.end(), [](VertexId id) { return id <= std::numeric_limits<std::uint32_t>::max(); });
    return narrow ? keys_as<std::uint32_t>() : keys_as<std::uint64_t>();
  }

  const GraphType* graph_;
  Keep keep_;
  Table table_;
};

/// A row for each vertex, or for each that `keep(vertex)`: `vertex_rows(graph).column("rank").table()`.
template <class GraphType, class Keep = detail::KeepAll>
RowBuilder<GraphType, Keep, false> vertex_rows(const GraphType& graph, Keep keep = {}) {
  return {graph, std::move(keep)};
}

/// A row for each edge, or for each that `keep(edge)`.
template <class GraphType, class Keep = detail::KeepAll>
RowBuilder<GraphType, Keep, true> edge_rows(const GraphType& graph, Keep keep = {}) {
  return {graph, std::move(keep)};
}

/// The edges as they were read: with the column `weight` if the graph has weights.
Table structure_rows(const Graph<>& graph);

}  // namespace gasworks

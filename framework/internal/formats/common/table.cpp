#include <utility>

#include <gasworks/internal/formats/common/table.hpp>
#include <gasworks/runtime/core/error.hpp>

namespace gasworks {
namespace {

std::size_t size_of(const Table::Values& values) {
  return std::visit([](const auto& vector) { return vector.size(); }, values);
}

}  // namespace

Table Table::of_vertices(Values vertices) {
  Table table;
  table.add("vertex", std::move(vertices), Style::vertex);
  return table;
}

Table Table::of_edges(Values u, Values v, bool directed) {
  Table table;
  table.key_columns_ = 2;
  table.directed_ = directed;
  table.add("u", std::move(u), Style::vertex).add("v", std::move(v), Style::vertex);
  return table;
}

Table& Table::add(std::string name, Values values, Style style) {
  if (!columns_.empty() && size_of(values) != rows()) {
    throw UsageError("the column '" + name + "' has " + std::to_string(size_of(values)) + " values for " +
                     std::to_string(rows()) + " rows");
  }
  const bool is_unsigned = std::holds_alternative<std::vector<std::uint32_t>>(values) ||
                           std::holds_alternative<std::vector<std::uint64_t>>(values);
  if (style != Style::plain && !is_unsigned) throw UsageError("the column '" + name + "' must be unsigned");
  columns_.push_back({.name = std::move(name), .values = std::move(values), .style = style});
  return *this;
}

std::size_t Table::rows() const { return size_of(columns_.front().values); }

}  // namespace gasworks

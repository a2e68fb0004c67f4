#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include <fmt/format.h>

#include <gasworks/internal/command/text.hpp>
#include <gasworks/internal/study/results/answer.hpp>
#include <gasworks/runtime/core/hash.hpp>

namespace gasworks::detail::study {
namespace {

constexpr double infinite = std::numeric_limits<double>::infinity();
constexpr std::uint64_t largest_unsigned = std::numeric_limits<std::uint64_t>::max();

template <class T>
using Widened =
    std::conditional_t<std::is_floating_point_v<T>, double,
                       std::conditional_t<std::is_unsigned_v<T>, std::uint64_t,
                                          std::conditional_t<std::is_signed_v<T>, std::int64_t, T>>>;

void append_widened(Table::Values& all, const Table::Column& part) {
  const auto append = [&]<class T>(const std::vector<T>& values) {
    using Wide = std::vector<Widened<T>>;
    Wide& wide = std::holds_alternative<Wide>(all) ? std::get<Wide>(all) : all.emplace<Wide>();
    wide.insert(wide.end(), values.begin(), values.end());
    if constexpr (std::is_same_v<T, std::uint32_t>) {
      if (part.style != Table::Style::largest_is_infinite) return;
      std::replace(wide.end() - std::ssize(values), wide.end(), std::uint64_t{std::numeric_limits<T>::max()},
                   largest_unsigned);
    }
  };
  std::visit(append, part.values);
}

std::vector<VertexId> ids_of(const Table::Column& column) {
  Table::Values ids;
  append_widened(ids, column);
  return std::get<std::vector<VertexId>>(std::move(ids));
}

/// Values far below a column's usual size count as zero, or rounding near zero would be a vast relative
/// error.
double negligible_size(const Table::Column& column) {
  const auto* values = std::get_if<std::vector<double>>(&column.values);
  if (values == nullptr) return 0;
  std::vector<double> sizes;
  for (const double value : *values) {
    if (std::isnormal(value)) sizes.push_back(std::abs(value));
  }
  if (sizes.empty()) return 0;
  const auto middle = sizes.begin() + (std::ssize(sizes) - 1) / 2;
  std::ranges::nth_element(sizes, middle);
  return *middle * 1e-6;
}

/// 0 for equal values, the relative difference for finite floating-point ones, and else infinite.
double distance(const Table::Column& first, std::size_t in_first, const Table::Column& second,
                std::size_t in_second, double negligible) {
  const auto measure = [&]<class T>(const std::vector<T>& values) {
    const auto* others = std::get_if<std::vector<T>>(&second.values);
    if (others == nullptr) return infinite;
    const T& one = values[in_first];
    const T& other = (*others)[in_second];
    if constexpr (std::is_same_v<T, double>) {
      if (std::isnan(one) && std::isnan(other)) return 0.0;
      if (one != other && std::isfinite(one) && std::isfinite(other)) {
        return std::abs(one - other) / std::max({std::abs(one), std::abs(other), negligible});
      }
    }
    return one == other ? 0.0 : infinite;
  };
  return std::visit(measure, first.values);
}

}  // namespace

Answer::Answer(const std::vector<JobReport>& reports, Names names) : names_(std::move(names)) {
  if (reports[0].rows) {
    for (const JobReport& report : reports) take_rows(*report.rows);
    std::ranges::sort(rows_);
  } else if (reports[0].sets) {
    take_sets(reports);
  } else {
    keys_ = Keys::figures;
    take_figures(reports[0].result, "result");
    if (!columns_.empty()) rows_.push_back({0, 0, 0});
  }
}

void Answer::take_rows(const Table& table) {
  const std::size_t keys = table.key_columns();
  keys_ = keys == 2 ? Keys::edges : Keys::vertices;
  const std::vector<VertexId> first = ids_of(table.columns()[0]);
  const std::vector<VertexId> last = ids_of(table.columns()[keys - 1]);
  for (std::size_t row = 0; row < first.size(); ++row) {
    const bool turned = !table.directed() && last[row] < first[row];
    rows_.push_back({turned ? last[row] : first[row], turned ? first[row] : last[row], rows_.size()});
  }
  for (std::size_t column = keys; column < table.columns().size(); ++column) {
    const Table::Column& part = table.columns()[column];
    if (columns_.size() <= column - keys) columns_.push_back({part.name, {}, part.style});
    append_widened(columns_[column - keys].values, part);
  }
}

/// Each vertex's value names its sets by their least member and their size.
void Answer::take_sets(const std::vector<JobReport>& reports) {
  std::map<VertexId, std::vector<std::string>> sets_of;
  for (const JobReport& report : reports) {
    for (const std::vector<VertexId>& set : *report.sets) {
      if (set.empty()) continue;
      // Overlapping sets can share their size and their least member.
      std::uint64_t hash = 0;
      for (const VertexId member : set) hash += mix(member, 1);
      const std::string name = fmt::format("of {} with {} (hash {:08x})", set.size(),
                                           vertex_text(names_, std::ranges::min(set)), hash >> 32U);
      for (const VertexId member : set) sets_of[member].push_back(name);
    }
  }
  std::vector<std::string> values;
  for (auto& [vertex, sets] : sets_of) {
    std::ranges::sort(sets);
    rows_.push_back({vertex, vertex, values.size()});
    values.push_back(joined(sets, " and one "));
  }
  columns_.push_back({"a set", std::move(values)});
}

void Answer::add_figure(const std::string& name, Table::Values value) {
  columns_.push_back({name, std::move(value)});
}

void Answer::take_figures(const Figure& figure, const std::string& path) {
  for (std::size_t item = 0; item < figure.items().size(); ++item) {
    take_figures(figure.items()[item],
                 path + '.' + (figure.keys().empty() ? std::to_string(item) : figure.keys()[item]));
  }
  const auto take = [&]<class T>(const T& value) {
    if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, std::string>)
      add_figure(path, std::vector<Widened<T>>{value});
  };
  std::visit(take, figure.value());
}

std::string Answer::place_of(const Row& row) const {
  if (keys_ == Keys::figures) return "the statistics";
  const std::string first = vertex_text(names_, row.u);
  return keys_ == Keys::edges ? "edge " + first + ' ' + vertex_text(names_, row.v) : "vertex " + first;
}

std::string Answer::text_of(const Row& row, std::size_t column) const {
  const Table::Style style = columns_[column].style;
  const auto show = [&]<class T>(const std::vector<T>& values) -> std::string {
    const T& value = values[row.index];
    if constexpr (std::is_same_v<T, std::uint64_t>) {
      if (style == Table::Style::vertex && (!names_ || value < names_->size()))
        return vertex_text(names_, value);
      if (style == Table::Style::largest_is_infinite && value == largest_unsigned) return "inf";
    }
    return fmt::format("{}", value);
  };
  return columns_[column].name + ' ' + std::visit(show, columns_[column].values);
}

std::string Answer::whole_text_of(const Row& row) const {
  std::vector<std::string> cells;
  cells.reserve(columns_.size());
  for (std::size_t column = 0; column < columns_.size(); ++column) cells.push_back(text_of(row, column));
  return cells.empty() ? "a row" : joined(cells);
}

Answer::Difference Answer::compare(const Answer& found, double tolerance) const {
  Difference result;
  const auto is_first = [&] { return ++result.differing == 1; };
  const auto note = [&](const Row& row, std::string expected_text, std::string found_text) {
    result.place = place_of(row);
    result.expected = std::move(expected_text);
    result.found = std::move(found_text);
  };
  std::vector<double> negligible;
  std::ranges::transform(columns_, std::back_inserter(negligible), negligible_size);
  const bool same_shape =
      std::ranges::equal(columns_, found.columns_, {}, &Table::Column::name, &Table::Column::name);

  auto mine = rows_.begin();
  auto theirs = found.rows_.begin();
  for (; mine != rows_.end() || theirs != found.rows_.end(); ++result.rows) {
    const auto order = mine == rows_.end() ? std::strong_ordering::greater
                       : theirs == found.rows_.end()
                           ? std::strong_ordering::less
                           : std::pair(mine->u, mine->v) <=> std::pair(theirs->u, theirs->v);
    if (std::is_lt(order)) {
      if (is_first()) note(*mine, whole_text_of(*mine), "no row");
    } else if (std::is_gt(order)) {
      if (is_first()) note(*theirs, "no row", found.whole_text_of(*theirs));
    } else if (!same_shape) {
      if (is_first()) note(*mine, whole_text_of(*mine), found.whole_text_of(*theirs));
    } else {
      std::optional<std::size_t> unequal;
      for (std::size_t column = columns_.size(); column-- > 0;) {
        const double apart = distance(columns_[column], mine->index, found.columns_[column], theirs->index,
                                      negligible[column]);
        if (apart != infinite) result.largest = std::max(result.largest, apart);
        if (apart > tolerance) unequal = column;
      }
      if (unequal && is_first()) note(*mine, text_of(*mine, *unequal), found.text_of(*theirs, *unequal));
    }
    if (std::is_lteq(order)) ++mine;
    if (std::is_gteq(order)) ++theirs;
  }
  return result;
}

}  // namespace gasworks::detail::study

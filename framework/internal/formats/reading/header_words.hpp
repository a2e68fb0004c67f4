#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

// What the words of a header mean.
namespace gasworks::detail::io {

/// In lower case, and with only letters, digits and other scripts: "From Node_ID" gives "fromnodeid".
std::string header_key(std::string_view cell);

/// The columns of the sources and targets, if the cells name both.
std::optional<std::pair<std::size_t, std::size_t>> find_end_columns(std::span<const std::string> cells);

enum class ColumnRole { weight, count, time, vertex, row_number };

/// The column whose header fits the role best.
std::optional<std::size_t> find_column(std::span<const std::string> cells, ColumnRole role);
bool has_role(std::string_view cell, ColumnRole role);

/// The column that a user means by `name`: exactly, or else in any case and spacing.
std::optional<std::size_t> find_named_column(std::span<const std::string> cells, std::string_view name);

}  // namespace gasworks::detail::io

#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// What the words of a header mean.
namespace gasworks::detail::io {

/// In lower case, and with only letters, digits and other scripts: "From Node_ID" gives "fromnodeid".
std::string header_key(std::string_view cell);

using ColumnPair = std::pair<std::size_t, std::size_t>;

/// The columns of the sources and targets, if the cells name both.
std::optional<ColumnPair> find_end_columns(std::span<const std::string> cells);
/// The columns that name two vertices of one kind, as `user_a` and `user_b`, or `from_stop` and `to_stop`,
/// do.
std::vector<ColumnPair> find_vertex_pairs(std::span<const std::string> cells);
/// The first of those.
std::optional<ColumnPair> find_vertex_pair(std::span<const std::string> cells);
/// Whether the cell ends as `movieId` and `movie_id` do.
bool names_an_id(std::string_view cell);
/// Whether it has a word such as those of `created_at` and `time_ms`.
bool names_a_time(std::string_view cell);
/// Whether the cells name two kinds of thing, as `userId` and `movieId` do, whose ids have nothing in common.
bool name_two_kinds(std::string_view first, std::string_view second);

enum class ColumnRole { weight, count, time, vertex, row_number, relation };

/// The column whose header fits the role best.
std::optional<std::size_t> find_column(std::span<const std::string> cells, ColumnRole role);
/// 0 for the word that fits the role best.
std::optional<std::size_t> place_in_role(std::string_view cell, ColumnRole role);
bool has_role(std::string_view cell, ColumnRole role);

/// The column that a user means by `name`: exactly, or else in any case and spacing.
std::optional<std::size_t> find_named_column(std::span<const std::string> cells, std::string_view name);

/// The column that an option gives by number, if it does.
std::optional<std::size_t> column_by_number(const std::string& option);

}  // namespace gasworks::detail::io

#pragma once

#include <gasworks/internal/formats/common/read_options.hpp>
#include <gasworks/internal/formats/reading/header_words.hpp>
#include <gasworks/internal/formats/reading/sample.hpp>

namespace gasworks::detail::io {

/// Chooses the columns of a table that hold the ends of its edges, from the header's words, the kinds of
/// values, and the values that columns share. Throws where the evidence allows two choices.
ColumnPair choose_ends(std::span<const std::string> header, std::span<const SampleRow> rows,
                       const ReadOptions& options, const std::string& file);

/// Whether rows without a header read as `vertex relation vertex`.
bool has_relation_between_ends(std::span<const SampleRow> rows);

/// For messages: the column's header, or else its number.
std::string column_text(std::span<const std::string> header, std::size_t column);
/// Such as 2020-01-31, 31/01/2020 or 12:30.
bool is_date_or_time(std::string_view cell);

}  // namespace gasworks::detail::io

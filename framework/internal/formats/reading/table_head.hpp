#pragma once

#include <cstddef>
#include <span>
#include <string>

#include <gasworks/internal/formats/reading/plan.hpp>
#include <gasworks/internal/formats/reading/sample.hpp>

namespace gasworks::detail::io {

/// What stands above the data of an edge list.
struct TableHead {
  std::size_t title_rows = 0;
  /// The header, if any, follows the title rows.
  bool has_header = false;

  std::size_t rows() const { return title_rows + std::size_t{has_header}; }
};

/// Throws where a row may be a header or an edge, unless a comment above it is the header.
TableHead find_table_head(const Sample& sample, std::span<const SampleRow> rows, char separator,
                          const ReadOptions& options, const std::string& file, bool headed_by_comment);

/// Whether the cells, which are ids, are mostly numbers. A tie is a column of each, or one stray word.
bool mostly_numbers(std::span<const SampleRow> rows, std::size_t source, std::size_t target);

}  // namespace gasworks::detail::io

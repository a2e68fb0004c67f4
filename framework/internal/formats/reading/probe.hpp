#pragma once

#include <map>
#include <set>

#include <gasworks/internal/formats/reading/plan.hpp>
#include <gasworks/internal/formats/reading/sample.hpp>

namespace gasworks::detail::io {

/// The rows of a sample that holds nothing but whole numbers and blanks.
struct NumberRows {
  std::vector<std::vector<std::uint64_t>> rows;
  /// Whether the heads are written as `1:`.
  bool colons = true;
  bool complete = false;

  std::set<std::size_t> widths(std::size_t from) const {
    std::set<std::size_t> found;
    for (std::size_t row = from; row < rows.size(); ++row) found.insert(rows[row].size());
    return found;
  }
};

/// What detection and planning look at: a file's name and its first lines.
struct Probe {
  const Sample& sample;
  const ReadOptions& options;
  /// For messages.
  std::string name;
  /// See `content_extension`.
  std::string extension;
  /// From the options or the file, or else 0 until it is detected.
  mutable char known_separator = 0;

  /// From the first line that is not blank and starts with none of the markers.
  std::string_view past_comments(std::string_view markers) const;
  bool is_blank_file() const { return past_comments("").empty(); }
  /// The one that is known, or else the one that fits best.
  char separator() const;
  const SampleRows& rows(char separator) const;
  /// Those under `separator()`.
  std::span<const SampleRow> rows_below_title() const;
  /// None, if any cell is something else.
  NumberRows number_rows(char separator) const;

  mutable std::map<char, SampleRows> known_rows{};
};

/// Settles whether ids are names, and which odd spellings of numbers are the file's custom.
void choose_ids(const Cells& ids, bool numbers, const ReadOptions& options, Plan& plan);

/// Plans for a vertex on each row, and its neighbours from `layout.first_neighbour` on.
void plan_neighbour_rows(TextInput& input, const Probe& probe, std::span<const SampleRow> rows, Plan& plan);

/// Moves the input to an offset in its sample, but not past the first file.
void skip_to(TextInput& input, const Sample& sample, std::size_t offset);

}  // namespace gasworks::detail::io

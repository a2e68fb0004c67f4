#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <gasworks/internal/formats/common/cells.hpp>
#include <gasworks/runtime/files/text_input.hpp>

namespace gasworks::detail::io {

/// The whole lines at the start of an input, on which detection rests.
struct Sample {
  std::string text;
  /// Whether nothing follows them.
  bool complete = false;
  /// How much of the text is from the first file. The rest is from further parts.
  std::size_t first_file_size = 0;
  std::uint64_t lines_before = 0;
  std::string file{};
};

/// Leaves the input where it is.
Sample take_sample(TextInput& input);

struct SampleRow {
  std::vector<std::string> cells;
  /// Offsets in the sample, of this row and of what follows it.
  std::size_t begin = 0;
  std::size_t end = 0;
  std::uint64_t line = 0;
  bool after_gap = false;

  std::size_t width() const { return cells.size(); }
  /// Empty past the last.
  std::string_view cell(std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
};

struct SampleRows {
  /// Without blank rows and comments.
  std::vector<SampleRow> rows;
  /// Lines that may be comments or rows. See Comments::Verdict.
  std::vector<SampleRow> doubtful;
  /// The last comment above the first row, without its marker.
  SampleRow last_comment;
  /// Whether these are all the rows of the input.
  bool complete = false;
  /// Whether a cell spans lines, or one past the second is quoted.
  bool free_text = false;
};

SampleRows split_sample(const Sample& sample, char separator, const Comments& comments,
                        std::size_t most_rows = 2000);

/// The rows above the only blank line, if they are narrower than the others and start with no vertex.
std::size_t count_title_rows(std::span<const SampleRow> rows);

/// The most common number of cells; the larger on a tie.
std::size_t usual_width(std::span<const SampleRow> rows);

/// The separator of a table with at least two columns.
char detect_separator(const Sample& sample, const Comments& comments);

}  // namespace gasworks::detail::io

#pragma once

#include <array>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace gasworks::detail::io {

inline constexpr std::size_t npos = std::string_view::npos;

using Cells = std::vector<std::string_view>;

constexpr bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }
constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
constexpr bool is_line_end(char letter) { return letter == '\n' || letter == '\r'; }

std::string_view trim(std::string_view text);
/// Removes and returns the first word, which is empty if none is left.
std::string_view take_word(std::string_view& text);
/// From the start of a line, where the next one starts that is not blank.
std::size_t past_blank_lines(std::string_view text, std::size_t at);
bool has_word(std::string_view words, std::string_view word);

constexpr std::array<std::pair<std::string_view, char>, 6> separator_names{
    {{"tab", '\t'}, {"space", ' '}, {"comma", ','}, {"semicolon", ';'}, {"pipe", '|'}, {"colon", ':'}}};
std::string separator_name(char separator);

/// A cell of an adjacency list without the punctuation of `1: 2, 3` or `1 -> 2 3`.
std::string_view without_list_marks(std::string_view cell);
/// The first cell, and then the pieces of the others, without any brackets around them.
Cells split_at_commas(const Cells& cells);

/// Tells comment lines from rows.
class Comments {
 public:
  enum class Verdict {
    row,
    comment,
    /// Such as `#tag`: a comment among numbers, but perhaps a name among names.
    doubtful,
  };

  /// See ReadOptions::comments.
  explicit Comments(const std::string& option);
  /// The line must be trimmed.
  Verdict judge(std::string_view line) const;

 private:
  std::string markers_;
  bool chosen_;
};

/// Splits rows into cells, with the quoting of CSV under any separator. A space stands for runs of blanks.
class RowSplitter {
 public:
  explicit RowSplitter(char separator) : separator_(separator) {}

  /// Splits the row that starts at `at`, and returns where the next one does. Cells lose the blanks around
  /// them, and empty ones at the end are dropped. Returns npos if a quote is still open at the text's end.
  std::size_t split(std::string_view text, std::size_t at = 0);
  /// As `split`, but an open quote is an Error.
  std::size_t split_or_fail(std::string_view text, std::size_t at = 0);

  /// Valid while the text is, and until the next split.
  Cells& cells() { return cells_; }
  /// One past the last cell of the row that was in quotes, or 0.
  std::size_t quoted_cells_end() const { return quoted_cells_end_; }

 private:
  bool ends_cell(char letter) const {
    return letter == separator_ || is_line_end(letter) || (separator_ == ' ' && letter == '\t');
  }
  std::size_t skip_padding(std::string_view text, std::size_t at) const;
  std::size_t take_plain(std::string_view text, std::size_t at);
  std::size_t take_quoted(std::string_view text, std::size_t at);

  char separator_;
  Cells cells_;
  std::deque<std::string> unescaped_;
  std::size_t quoted_cells_end_ = 0;
};

/// The length of the whole rows in a text that may go on. A quoted cell may span lines.
std::size_t whole_rows(std::string_view text, char separator, const Comments& comments);

/// Whether a spreadsheet would run the text as a formula, once any leading apostrophes are gone. In CSV such
/// a name is written behind one more apostrophe.
bool needs_formula_guard(std::string_view text);
std::string_view without_formula_guard(std::string_view text);

}  // namespace gasworks::detail::io

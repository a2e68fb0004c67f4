#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace gasworks::detail::io {

/// How a cell spells a whole number, or why it does not.
enum class Spelling {
  plain,
  /// 12.0, 1e3 or +5
  decimal,
  /// 007
  padded,
  /// 3.000, which may be three or three thousand
  grouped,
  /// 1.23457E+11, as spreadsheets shorten long numbers
  rounded,
  too_large,
  negative,
  fraction,
  word,
};

struct WholeNumber {
  Spelling spelling = Spelling::word;
  /// Exact for `plain`, `decimal` and `padded`; for `grouped`, the smaller reading.
  std::uint64_t value = 0;

  bool exact() const { return spelling <= Spelling::padded; }
};

WholeNumber read_whole_number(std::string_view cell);
inline bool is_number(std::string_view cell) { return read_whole_number(cell).spelling != Spelling::word; }
/// Whether it is a finite number in any spelling that a weight may have.
bool is_real(std::string_view cell);
/// Only digits, without a leading zero.
std::optional<std::uint64_t> plain_number(std::string_view cell);

/// Such as "'x' is not a number".
std::string why_not_whole(std::string_view cell);
/// An exact whole number, or an Error that starts with `what`.
std::uint64_t whole_number(std::string_view cell, std::string_view what);
/// An id in a file beside the graph.
std::uint64_t vertex_number(std::string_view cell);
/// A vertex of a format that numbers them from 1 to `count`.
std::uint64_t vertex_from_one(std::string_view cell, std::uint64_t count);

/// The cell without its thousands marks, under a decimal mark that may be 0 for unknown. It is unchanged
/// where they are unclear.
std::string without_thousands(std::string_view cell, char decimal_mark);

/// The decimal mark that the cell can only have, or 0.
char evident_decimal_mark(std::string_view cell);

struct WeightRules {
  /// 0 where the file does not tell.
  char decimal_mark = '.';
  /// Whether, with an unknown mark, 1.234 may be above a thousand.
  bool points_may_group = false;
  bool refuse_negative = false;
};

/// A finite number, or an Error.
double read_weight(std::string_view cell, const WeightRules& rules);

}  // namespace gasworks::detail::io

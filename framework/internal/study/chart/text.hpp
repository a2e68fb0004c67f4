#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <gasworks/internal/study/chart/spread.hpp>

// Quantities as a person reads them, and users' text made safe for where it goes.
namespace gasworks::detail::study {

enum class Unit : std::uint8_t { plain, count, seconds, bytes, share };

/// A multiple of a unit, such as 0.001 and "ms".
struct Multiple {
  double size;
  std::string_view name;
};

/// The largest multiple that is at most `value`, or else the smallest.
Multiple multiple_for(double value, Unit unit);

/// With three significant digits, and commas: "0.0123", "12,300".
std::string rounded(double value);
/// "12.3 ms", "4.5 MB", "1,234", "5.67 million", "12%".
std::string quantity(double value, Unit unit);
/// "12.3 ms (11.9 to 14)", or the median alone where the ends read the same.
std::string quantity(const Spread& spread, Unit unit);
/// "a", "a and b", "a, b and c".
std::string listed(const std::vector<std::string>& parts);

/// For the text and the quoted attributes of HTML and SVG. What XML cannot hold becomes U+FFFD.
std::string escaped(std::string_view text);
/// Quoted where needed. Text that a spreadsheet would take for a formula gets an apostrophe in front.
std::string csv_cell(std::string_view text);
/// One word of a shell command.
std::string shell_word(std::string_view text);

}  // namespace gasworks::detail::study

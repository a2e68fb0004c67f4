#include <array>
#include <cmath>
#include <span>

#include <fmt/format.h>

#include <gasworks/internal/command/text.hpp>
#include <gasworks/internal/study/chart/text.hpp>

namespace gasworks::detail::study {
namespace {

std::span<const Multiple> multiples_of(Unit unit) {
  static constexpr std::array<Multiple, 1> plain{{{1, ""}}};
  static constexpr std::array<Multiple, 1> share{{{0.01, "%"}}};
  static constexpr std::array<Multiple, 3> count{{{1, ""}, {1e6, "million"}, {1e9, "billion"}}};
  static constexpr std::array<Multiple, 3> seconds{{{1e-6, "µs"}, {1e-3, "ms"}, {1, "s"}}};
  static constexpr std::array<Multiple, 5> bytes{
      {{1, "B"}, {1e3, "kB"}, {1e6, "MB"}, {1e9, "GB"}, {1e12, "TB"}}};
  switch (unit) {
    case Unit::count:
      return count;
    case Unit::seconds:
      return seconds;
    case Unit::bytes:
      return bytes;
    case Unit::share:
      return share;
    default:
      return plain;
  }
}

/// Whole numbers that need no multiple keep all their digits.
std::string in_multiple(double value, const Multiple& multiple, Unit unit) {
  const bool whole = unit == Unit::count || (unit == Unit::plain && value == std::floor(value));
  if (whole && multiple.size == 1 && value >= 0 && value < 1e15) {
    return with_commas(static_cast<std::uint64_t>(std::llround(value)));
  }
  return rounded(value / multiple.size);
}

/// The length of the character that starts `text`, or 0 if it is not UTF-8 or is barred from XML.
std::size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead >= 0x20 || lead == '\n' || lead == '\t' ? 1 : 0;
  const std::size_t length = lead >= 0xf8 ? 0 : lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 0;
  if (length == 0 || length > text.size()) return 0;
  std::uint32_t code = lead & (0x7fU >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xc0) != 0x80) return 0;
    code = code << 6U | (static_cast<unsigned char>(next) & 0x3fU);
  }
  constexpr std::array<std::uint32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
  const bool barred =
      (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff || code > 0x10ffff;
  return code < least[length] || barred ? 0 : length;
}

}  // namespace

Multiple multiple_for(double value, Unit unit) {
  Multiple chosen = multiples_of(unit).front();
  for (const Multiple& multiple : multiples_of(unit)) {
    if (std::abs(value) >= multiple.size * 0.9995) chosen = multiple;  // what rounds up to it counts
  }
  return chosen;
}

std::string rounded(double value) {
  std::string text = fmt::format("{:.3g}", value);
  if (std::abs(value) < 999.5 || !(std::abs(value) < 1e15)) return text;
  return (value < 0 ? "-" : "") + with_commas(static_cast<std::uint64_t>(std::abs(std::stod(text))));
}

std::string quantity(double value, Unit unit) {
  const Multiple multiple = multiple_for(value, unit);
  const char* gap = multiple.name.empty() || unit == Unit::share ? "" : " ";
  return fmt::format("{}{}{}", in_multiple(value, multiple, unit), gap, multiple.name);
}

std::string quantity(const Spread& spread, Unit unit) {
  const Multiple multiple = multiple_for(spread.median, unit);
  const std::string low = in_multiple(spread.low, multiple, unit);
  const std::string high = in_multiple(spread.high, multiple, unit);
  return quantity(spread.median, unit) + (low == high ? "" : fmt::format(" ({} to {})", low, high));
}

std::string listed(const std::vector<std::string>& parts) {
  if (parts.size() < 2) return joined(parts);
  return joined({parts.begin(), parts.end() - 1}) + " and " + parts.back();
}

std::string escaped(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    if (length == 0) {
      safe += "\uFFFD";
    } else if (std::string_view("&<>\"'").find(text[0]) != std::string_view::npos) {
      safe += fmt::format("&#{};", static_cast<int>(text[0]));
    } else {
      safe += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return safe;
}

std::string csv_cell(std::string_view text) {
  const bool formula = text.find_first_of("=+-@\t\r") == 0;
  if (!formula && text.find_first_of(",;\"\n\r\t") == std::string_view::npos) return std::string(text);
  std::string cell = formula ? "\"'" : "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

std::string shell_word(std::string_view text) {
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:,@%";
  if (!text.empty() && text.find_first_not_of(plain) == std::string_view::npos) return std::string(text);
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  return word + '\'';
}

}  // namespace gasworks::detail::study

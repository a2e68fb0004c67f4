#include <algorithm>
#include <charconv>
#include <cmath>

#include <gasworks/internal/formats/common/cells.hpp>
#include <gasworks/internal/formats/common/numbers.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {
namespace {

/// Rewriting the marks of a longer text would take quadratic time.
constexpr std::size_t longest_real = 1024;

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits(text.begin(), std::find_if_not(text.begin(), text.end(), is_digit));
  text.remove_prefix(digits.size());
  return digits;
}

/// Removes and returns the first character if it is one of `choices`; otherwise returns 0.
char take_one_of(std::string_view& text, std::string_view choices) {
  if (text.empty() || choices.find(text[0]) == npos) return 0;
  const char taken = text[0];
  text.remove_prefix(1);
  return taken;
}

template <class Number>
std::optional<Number> all_of_text(std::string_view text) {
  Number value{};
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || stop != text.data() + text.size()) return std::nullopt;
  return value;
}

/// `digits` times ten to the `power`.
WholeNumber scaled(std::string digits, std::int64_t power) {
  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.empty()) return {Spelling::decimal, 0};
  for (; power < 0; ++power, digits.pop_back()) {
    if (digits.back() != '0') return {Spelling::fraction};
  }
  const auto value = all_of_text<std::uint64_t>(digits.append(std::min<std::int64_t>(power, 20), '0'));
  if (!value) return {Spelling::too_large};
  constexpr std::uint64_t spreadsheets_shorten_from = 100'000'000'000;
  return {power > 0 && *value >= spreadsheets_shorten_from ? Spelling::rounded : Spelling::decimal, *value};
}

/// Whether the text is like 1,234 or -12,345,678.
bool is_grouped(std::string_view text, char mark) {
  take_one_of(text, "+-");
  const std::string_view lead = take_digits(text);
  if (lead.empty() || lead.size() > 3 || lead[0] == '0' || text.empty()) return false;
  while (take_one_of(text, {&mark, 1}) != 0) {
    if (take_digits(text).size() != 3) return false;
  }
  return text.empty();
}

/// The cell without thousands marks and with a decimal point, or unchanged where its marks make no sense.
std::string with_decimal_point(std::string_view cell, char mark) {
  const std::size_t split = std::min(cell.find(mark), cell.size());
  std::string whole(cell.substr(0, split));
  const char group = mark == '.' ? ',' : '.';
  for (const std::string_view space : {" ", "'", "\xc2\xa0", "\xe2\x80\xaf", "\xa0"}) {
    for (std::size_t at = 0; (at = whole.find(space, at)) != npos;) whole.replace(at, space.size(), 1, group);
  }
  if (whole.find(group) != npos) {
    if (!is_grouped(whole, group)) return "";
    std::erase(whole, group);
  }
  return split == cell.size() ? whole : whole + '.' + std::string(cell.substr(split + 1));
}

}  // namespace

WholeNumber read_whole_number(std::string_view cell) {
  const char sign = take_one_of(cell, "+-");
  const std::string_view whole = take_digits(cell);
  if (whole.empty()) return {};
  if (sign == 0 && cell.empty()) {
    const auto value = all_of_text<std::uint64_t>(whole);
    if (!value) return {Spelling::too_large};
    return {whole.size() > 1 && whole[0] == '0' ? Spelling::padded : Spelling::plain, *value};
  }
  const std::string_view fraction = take_one_of(cell, ".,") != 0 ? take_digits(cell) : "";
  std::optional<std::int16_t> exponent;
  if (take_one_of(cell, "eE") != 0) {
    take_one_of(cell, "+");
    exponent = all_of_text<std::int16_t>(cell);
    if (!exponent) return {};
  } else if (!cell.empty()) {
    return {};
  }
  if (sign == '-') return {Spelling::negative};
  WholeNumber number =
      scaled(std::string(whole).append(fraction), exponent.value_or(0) - std::ssize(fraction));
  if (number.exact() && !exponent && fraction.size() == 3 && whole.size() <= 3 && number.value != 0) {
    number.spelling = Spelling::grouped;
  }
  return number;
}

bool is_real(std::string_view cell) {
  if (is_number(cell)) return true;
  const char mark = evident_decimal_mark(cell);
  return mark != 0 && cell.size() <= longest_real && all_of_text<double>(with_decimal_point(cell, mark));
}

std::string without_thousands(std::string_view cell, char decimal_mark) {
  if (decimal_mark == 0) decimal_mark = cell.find_first_of(".,") == npos ? '.' : evident_decimal_mark(cell);
  std::string plain =
      decimal_mark == 0 || cell.size() > longest_real ? "" : with_decimal_point(cell, decimal_mark);
  // Once the mark is known, the zeros of 3.000 are decimals.
  if (const std::size_t point = plain.find('.');
      point != npos && plain.find_first_not_of('0', point + 1) == npos)
    plain.erase(point);
  return read_whole_number(plain).exact() ? plain : std::string(cell);
}

std::optional<std::uint64_t> plain_number(std::string_view cell) {
  if (cell.size() > 1 && cell[0] == '0') return std::nullopt;
  return all_of_text<std::uint64_t>(cell);
}

std::string why_not_whole(std::string_view cell) {
  // By Spelling, from `padded` on.
  constexpr std::array faults{" has a leading zero",
                              " has a mark that may be for decimals or for thousands",
                              " has lost digits, as when a spreadsheet shortens a long number",
                              " does not fit in 64 bits",
                              " is negative",
                              " is not a whole number",
                              " is not a number"};
  const Spelling spelling = read_whole_number(cell).spelling;
  const std::size_t fault = static_cast<std::size_t>(spelling) - static_cast<std::size_t>(Spelling::padded);
  return cell.empty() ? "is missing" : shown(cell) + faults[std::min(fault, faults.size() - 1)];
}

std::uint64_t whole_number(std::string_view cell, std::string_view what) {
  const WholeNumber number = read_whole_number(cell);
  if (!number.exact()) throw Error(std::string(what) + ' ' + why_not_whole(cell));
  return number.value;
}

std::uint64_t vertex_number(std::string_view cell) {
  const WholeNumber number = read_whole_number(cell);
  if (!number.exact())
    throw Error("the vertex id " + why_not_whole(cell) + ", while the graph's ids are whole numbers");
  return number.value;
}

std::uint64_t vertex_from_one(std::string_view cell, std::uint64_t count) {
  const std::uint64_t vertex = whole_number(cell, "the vertex id");
  if (vertex == 0 || vertex > count) {
    throw Error("the vertex id " + std::to_string(vertex) + " is out of range; the header allows 1 to " +
                std::to_string(count));
  }
  return vertex;
}

char evident_decimal_mark(std::string_view cell) {
  const std::size_t last = cell.find_last_of(".,");
  if (last == npos || cell.find_first_not_of("0123456789.,+-eE '\xc2\xa0\xe2\x80\xaf") != npos) return 0;
  const char mark = cell[last];
  if (!is_grouped(cell, mark)) return mark;
  if (cell.find(mark) == last) return 0;
  return mark == '.' ? ',' : '.';
}

double read_weight(std::string_view cell, const WeightRules& rules) {
  if (cell.empty()) throw Error("the weight is missing; pass --weight-column none to give every edge 1");
  char mark = rules.decimal_mark != 0 ? rules.decimal_mark : evident_decimal_mark(cell);
  if (mark == 0) {
    if (is_grouped(cell, ',') || (rules.points_may_group && is_grouped(cell, '.'))) {
      throw Error(
          "the weight " + shown(cell) +
          " has a mark that may be for decimals or for thousands; pass --decimal point or --decimal comma");
    }
    mark = '.';
  }
  const std::string_view text = cell.starts_with('+') && !cell.starts_with("+-") ? cell.substr(1) : cell;
  std::optional<double> weight = mark == '.' ? all_of_text<double>(text) : std::nullopt;
  if (!weight && text.size() <= longest_real) weight = all_of_text<double>(with_decimal_point(text, mark));
  if (!weight || !std::isfinite(*weight)) {
    const char evident = evident_decimal_mark(cell);
    throw Error("the weight " + shown(cell) + " is not a finite number" +
                (evident != 0 && evident != mark
                     ? ", given the decimal mark in use; see --decimal"
                     : "; correct it, or choose another column with --weight-column"));
  }
  if (rules.refuse_negative && *weight < 0) {
    throw Error("the weight " + shown(cell) + " is negative, which this algorithm does not allow");
  }
  return *weight;
}

}  // namespace gasworks::detail::io

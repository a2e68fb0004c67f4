#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <limits>

#include <gasworks/internal/formats/common/cells.hpp>
#include <gasworks/internal/formats/writing/cell_text.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {

char* put_number(char* at, CellType type, std::uint64_t word) {
  char* const limit = at + longest_number;
  if (type == CellType::single || type == CellType::real) {
    const auto value = std::bit_cast<double>(word);
    if (std::isnan(value)) return std::copy_n("nan", 3, at);
    // The shortest text for 100000 is 1e+05, which surprises in a column of counts.
    if (value == std::trunc(value) && std::abs(value) < 1e15)
      return std::to_chars(at, limit, value, std::chars_format::fixed).ptr;
    return (type == CellType::single ? std::to_chars(at, limit, static_cast<float>(value))
                                     : std::to_chars(at, limit, value))
        .ptr;
  }
  if (type == CellType::integer) return std::to_chars(at, limit, static_cast<std::int64_t>(word)).ptr;
  if (word >> 32U == 0) return std::to_chars(at, limit, static_cast<std::uint32_t>(word)).ptr;
  if (type == CellType::whole_or_infinite && word == ~std::uint64_t{0}) return std::copy_n("inf", 3, at);
  return std::to_chars(at, limit, word).ptr;
}

void append_number(std::string& out, std::uint64_t word, CellType type) {
  std::array<char, longest_number> digits;
  out.append(digits.data(), put_number(digits.data(), type, word) - digits.data());
}

double as_real(CellType type, std::uint64_t word) {
  if (type == CellType::single || type == CellType::real) return std::bit_cast<double>(word);
  if (type == CellType::integer) return static_cast<double>(static_cast<std::int64_t>(word));
  if (type == CellType::whole_or_infinite && word == ~std::uint64_t{0})
    return std::numeric_limits<double>::infinity();
  return static_cast<double>(word);
}

std::string_view name_of(const VertexNames& names, VertexId id) {
  if (id >= names.size())
    throw Error("cannot write the vertex id " + std::to_string(id) + ": the graph has no name for it");
  return names.name(id);
}

void append_cell(std::string& out, std::string_view text, char separator) {
  static const Comments comments("");
  const bool guarded = separator == ',' && needs_formula_guard(text);
  const bool quoted = trim(text).size() != text.size() || text.starts_with('"') ||
                      text.starts_with(utf8_mark) || comments.judge(text) == Comments::Verdict::comment ||
                      std::any_of(text.begin(), text.end(), [&](char letter) {
                        // Spreadsheets in much of Europe split CSV at semicolons.
                        return letter == '\t' || is_line_end(letter) ||
                               (separator == ',' && (letter == ',' || letter == ';' || letter == '"'));
                      });
  if (quoted) out += '"';
  if (guarded) out += '\'';
  if (!quoted) {
    out += text;
    return;
  }
  for (const char letter : text) out.append(letter == '"' ? 2 : 1, letter);
  out += '"';
}

}  // namespace gasworks::detail::io

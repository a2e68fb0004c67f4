#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <gasworks/internal/formats/writing/sorted_rows.hpp>
#include <gasworks/internal/graph/names.hpp>

namespace gasworks::detail::io {

constexpr std::size_t longest_number = 32;

/// Writes at most `longest_number` characters, for any type but text, and returns their end.
char* put_number(char* at, CellType type, std::uint64_t word);
void append_number(std::string& out, std::uint64_t word, CellType type = CellType::whole);
/// The cell of a numeric column as a double.
double as_real(CellType type, std::uint64_t word);

/// Throws for an id that has no name.
std::string_view name_of(const VertexNames& names, VertexId id);

/// Quotes the text where a reader would otherwise split, trim or skip it. Under a comma, it also keeps a
/// spreadsheet from running it.
void append_cell(std::string& out, std::string_view text, char separator);

}  // namespace gasworks::detail::io

#pragma once

#include <string>
#include <string_view>

// Matrix Market and METIS number vertices from 1. Where a graph's own ids differ, they are kept in comments,
// one a vertex and in order, which other programs pass over.
namespace gasworks::detail::io {

constexpr std::string_view labelled_metis_banner = "% METIS graph";
constexpr std::string_view id_comment = "%gasworks-id ";
constexpr std::string_view name_comment = "%gasworks-name ";

/// Keeps a name on one line.
inline void append_escaped_label(std::string& out, std::string_view name) {
  for (const char letter : name) {
    if (letter == '\n' || letter == '\r') {
      out += letter == '\n' ? "\\n" : "\\r";
    } else {
      out.append(letter == '\\' ? 2 : 1, letter);
    }
  }
}

inline std::string unescaped_label(std::string_view text) {
  std::string name;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool escaped = text[at] == '\\' && at + 1 < text.size();
    const char letter = text[escaped ? ++at : at];
    if (escaped && (letter == 'n' || letter == 'r')) {
      name += letter == 'n' ? '\n' : '\r';
    } else {
      name += letter;
    }
  }
  return name;
}

}  // namespace gasworks::detail::io

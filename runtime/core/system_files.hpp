#pragma once

#include <cstdint>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>

namespace gasworks::detail {

/// From a file of /proc or /sys: the number after the word `key`, or with no key, the file's first word.
inline std::optional<std::uint64_t> read_figure(const std::string& path, std::string_view key = {}) {
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;) {
  }
  std::uint64_t figure = 0;
  return file >> figure ? std::optional(figure) : std::nullopt;
}

}  // namespace gasworks::detail

#include <algorithm>
#include <array>
#include <vector>

#include <gasworks/internal/formats/common/cells.hpp>
#include <gasworks/internal/formats/reading/header_words.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {
namespace {

/// Words in turn: a source's, then its target's.
constexpr std::string_view end_words =
    "source target  source destination  source dest  source sink  src dst  src dest  src tgt  src trg  src "
    "target  "
    "from to  u v  start end  origin destination  origin dest  sender receiver  sender recipient  parent "
    "child  "
    "head tail  follower followee  follower followed  citing cited  caller callee  subject object  "
    "quelle ziel  von nach  source cible  origen destino  origem destino";
/// What may stand around such a word.
constexpr std::string_view nouns = "node vertex id name user label index";

std::string_view words_for(ColumnRole role) {
  constexpr std::array<std::string_view, 5> words{
      "weight weights edgeweight w wt cost length distance dist value val strength score capacity count "
      "gewicht poids peso",
      "count counts cnt frequency freq occurrences multiplicity estimate",
      "time timestamp ts t date datetime unixts unixtime year",
      "vertex id node name nodeid vertexid vertices nodes label",
      "id index idx edgeid edge row no nr key unnamed0",
  };
  return words[static_cast<std::size_t>(role)];
}

/// "fromnodeid" gives "from".
std::string_view without_nouns(std::string_view key) {
  for (std::size_t before = 0; before != key.size();) {
    before = key.size();
    for (std::string_view rest = nouns, noun; !(noun = take_word(rest)).empty();) {
      if (key.starts_with(noun)) key.remove_prefix(noun.size());
      if (key.ends_with(noun)) key.remove_suffix(noun.size());
    }
  }
  return key;
}

/// "weight (kg)" gives "weight".
std::string key_without_unit(std::string_view cell) {
  return header_key(cell.substr(0, cell.find_first_of("([")));
}

}  // namespace

std::string header_key(std::string_view cell) {
  std::string key = ascii_lower(as_utf8(cell.substr(0, 256)));
  std::erase_if(key, [](char letter) {
    return static_cast<unsigned char>(letter) < 0x80 && !is_digit(letter) && (letter < 'a' || letter > 'z');
  });
  return key;
}

std::optional<std::pair<std::size_t, std::size_t>> find_end_columns(std::span<const std::string> cells) {
  std::vector<std::string> keys;
  for (const std::string& cell : cells.first(std::min<std::size_t>(cells.size(), 1024)))
    keys.push_back(key_without_unit(cell));
  // Whole words come first, so that `source` wins over `source name`.
  for (const bool strip : {false, true}) {
    std::vector<std::string_view> stems(keys.begin(), keys.end());
    if (strip) std::transform(stems.begin(), stems.end(), stems.begin(), without_nouns);
    for (std::string_view rest = end_words, first; !(first = take_word(rest)).empty();) {
      const auto source = std::find(stems.begin(), stems.end(), first);
      const auto target = std::find(stems.begin(), stems.end(), take_word(rest));
      if (source != stems.end() && target != stems.end())
        return {{source - stems.begin(), target - stems.begin()}};
    }
  }
  return std::nullopt;
}

std::optional<std::size_t> find_column(std::span<const std::string> cells, ColumnRole role) {
  std::vector<std::string> keys(cells.size());
  std::transform(cells.begin(), cells.end(), keys.begin(), key_without_unit);
  for (std::string_view rest = words_for(role), word; !(word = take_word(rest)).empty();) {
    if (const auto found = std::find(keys.begin(), keys.end(), word); found != keys.end())
      return found - keys.begin();
  }
  return std::nullopt;
}

bool has_role(std::string_view cell, ColumnRole role) {
  return find_column(std::array{std::string(cell)}, role).has_value();
}

std::optional<std::size_t> find_named_column(std::span<const std::string> cells, std::string_view name) {
  auto found = std::find(cells.begin(), cells.end(), name);
  if (const std::string key = header_key(name); found == cells.end() && !key.empty()) {
    found = std::find_if(cells.begin(), cells.end(),
                         [&](const std::string& cell) { return header_key(cell) == key; });
  }
  if (found == cells.end()) return std::nullopt;
  return found - cells.begin();
}

}  // namespace gasworks::detail::io

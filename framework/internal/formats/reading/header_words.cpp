#include <algorithm>
#include <array>
#include <vector>

#include <gasworks/internal/formats/common/cells.hpp>
#include <gasworks/internal/formats/common/numbers.hpp>
#include <gasworks/internal/formats/reading/header_words.hpp>
#include <gasworks/runtime/core/error.hpp>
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
  constexpr std::array<std::string_view, 6> words{
      "weight weights edgeweight w wt cost length distance dist value val strength score capacity count "
      "gewicht poids peso",
      "count counts cnt frequency freq occurrences multiplicity estimate",
      "time timestamp ts t date datetime unixts unixtime year",
      "vertex id node name nodeid vertexid vertices nodes label",
      "id index idx edgeid edge row no nr key unnamed0 suid",
      "relation relationship interaction interactiontype predicate edgetype relationtype reltype",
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

/// In lower case, and divided at punctuation, capitals and digits: "nodeA (2)" gives node, a and 2.
std::vector<std::string> header_words(std::string_view cell) {
  const auto kind_of = [](char letter) {
    return is_digit(letter)                                           ? '0'
           : letter >= 'A' && letter <= 'Z'                           ? 'A'
           : (letter >= 'a' && letter <= 'z') || (letter & 0x80) != 0 ? 'a'
                                                                      : ' ';
  };
  std::vector<std::string> words;
  char before = ' ';
  for (const char letter : cell.substr(0, 256)) {
    const char kind = kind_of(letter);
    if (kind != ' ' && kind != before && (before != 'A' || kind != 'a')) words.emplace_back();
    if (kind != ' ') words.back() += ascii_lower({&letter, 1});
    before = kind;
  }
  return words;
}

bool follow_in_turn(std::string_view words, std::string_view first, std::string_view second) {
  for (std::string_view one; !(one = take_word(words)).empty();) {
    if (take_word(words) == second && one == first) return true;
  }
  return false;
}

bool is_vertex_pair(const std::vector<std::string>& first, const std::vector<std::string>& second) {
  constexpr std::string_view marks = "1 2  0 1  a b  i j  x y  one two  first second  left right  home away";
  constexpr std::string_view things =
      "node vertex id name user person member author actor character player team account gene protein "
      "interactor "
      "participant symbol entity item drug page paper word station stop airport address ip";
  constexpr std::string_view properties =
      "time date datetime timestamp year month day hour lat latitude lon lng long longitude x y z type kind "
      "class "
      "score goals count value weight degree age port pos position organism taxid alt alias";
  if (first.size() != second.size() || first.size() < 2) return false;
  const auto [one, other] = std::mismatch(first.begin(), first.end(), second.begin());
  if (one == first.end() || !std::equal(one + 1, first.end(), other + 1)) return false;
  const auto has_any = [&](std::string_view words) {
    return std::any_of(first.begin(), first.end(),
                       [&](const std::string& word) { return &word != &*one && has_word(words, word); });
  };
  return !has_any(properties) && (follow_in_turn(end_words, *one, *other) ||
                                  (follow_in_turn(marks, *one, *other) && has_any(things)));
}

}  // namespace

std::string header_key(std::string_view cell) {
  std::string key = ascii_lower(as_utf8(cell.substr(0, 256)));
  std::erase_if(key, [](char letter) {
    return static_cast<unsigned char>(letter) < 0x80 && !is_digit(letter) && (letter < 'a' || letter > 'z');
  });
  return key;
}

std::optional<ColumnPair> find_end_columns(std::span<const std::string> cells) {
  // Neo4j's own columns stand among properties, which may have any name.
  const auto start = std::find(cells.begin(), cells.end(), "_start");
  if (cells.end() - start > 1 && start[1] == "_end")
    return {{start - cells.begin(), start + 1 - cells.begin()}};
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

std::vector<ColumnPair> find_vertex_pairs(std::span<const std::string> cells) {
  constexpr std::size_t most_compared = 64;
  std::vector<std::vector<std::string>> words;
  for (const std::string& cell : cells.first(std::min(cells.size(), most_compared)))
    words.push_back(header_words(cell));
  std::vector<ColumnPair> pairs;
  for (std::size_t source = 0; source < words.size(); ++source) {
    for (std::size_t target = 0; target < words.size(); ++target) {
      if (is_vertex_pair(words[source], words[target])) pairs.emplace_back(source, target);
    }
  }
  return pairs;
}

std::optional<ColumnPair> find_vertex_pair(std::span<const std::string> cells) {
  const std::vector<ColumnPair> pairs = find_vertex_pairs(cells);
  return pairs.empty() ? std::nullopt : std::optional(pairs[0]);
}

bool names_an_id(std::string_view cell) {
  const std::vector<std::string> words = header_words(cell);
  return !words.empty() && has_word("id uid userid itemid movieid", words.back());
}

bool names_a_time(std::string_view cell) {
  const std::vector<std::string> words = header_words(cell);
  return has_role(cell, ColumnRole::time) ||
         (!names_an_id(cell) && std::any_of(words.begin(), words.end(), [](const std::string& word) {
           return has_word("time timestamp date datetime epoch created", word);
         }));
}

bool name_two_kinds(std::string_view first, std::string_view second) {
  // Neo4j names each end's space of ids in brackets.
  if (first.starts_with(":START_ID(") && second.starts_with(":END_ID("))
    return first.substr(10) != second.substr(8);
  const std::array cells{std::string(first), std::string(second)};
  if (find_end_columns(cells) || find_vertex_pair(cells)) return false;
  const auto names_a_kind = [](std::string_view cell) {
    const std::vector<std::string> words = header_words(cell);
    const auto is_role = [](const std::string& word) {
      return has_word(
          "friend follower followee following parent child manager neighbor neighbour contact other node "
          "vertex",
          word);
    };
    return std::none_of(words.begin(), words.end(), is_role) &&
           (names_an_id(cell) ||
            has_word("user item movie film product customer author paper actor student course",
                     header_key(cell)));
  };
  return header_key(first) != header_key(second) && names_a_kind(first) && names_a_kind(second);
}

std::optional<std::size_t> place_in_role(std::string_view cell, ColumnRole role) {
  const std::string key = key_without_unit(cell);
  std::size_t place = 0;
  for (std::string_view rest = words_for(role), word; !(word = take_word(rest)).empty(); ++place) {
    if (word == key) return place;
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

bool has_role(std::string_view cell, ColumnRole role) { return place_in_role(cell, role).has_value(); }

std::optional<std::size_t> find_named_column(std::span<const std::string> cells, std::string_view name) {
  auto found = std::find(cells.begin(), cells.end(), name);
  if (const std::string key = header_key(name); found == cells.end() && !key.empty()) {
    found = std::find_if(cells.begin(), cells.end(),
                         [&](const std::string& cell) { return header_key(cell) == key; });
  }
  if (found == cells.end()) return std::nullopt;
  return found - cells.begin();
}

std::optional<std::size_t> column_by_number(const std::string& option) {
  const auto number = plain_number(option);
  if (!number) return std::nullopt;
  if (*number == 0) throw UsageError("columns are numbered from 1, so there is no column 0");
  return *number - 1;
}

}  // namespace gasworks::detail::io

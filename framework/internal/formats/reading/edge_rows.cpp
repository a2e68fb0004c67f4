#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>
#include <deque>

#include <gasworks/internal/formats/common/collective_steps.hpp>
#include <gasworks/internal/formats/reading/edge_rows.hpp>
#include <gasworks/internal/formats/reading/header_words.hpp>
#include <gasworks/internal/formats/reading/splits.hpp>
#include <gasworks/internal/formats/reading/stated_counts.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {
namespace {

constexpr std::size_t batch_size = 1024;

static_assert(std::endian::native == std::endian::little);

/// Reads up to 19 digits without a leading zero, the first eight at once. Returns where they end, or null.
[[gnu::always_inline]] inline const char* scan_number(const char* at, std::uint64_t& value) {
  std::uint64_t word = 0;
  std::memcpy(&word, at, sizeof word);
  word ^= 0x3030303030303030U;
  const std::uint64_t not_digits = ((word + 0x7676767676767676U) | word) & 0x8080808080808080U;
  const unsigned length = static_cast<unsigned>(std::countr_zero(not_digits)) / 8;
  if (length == 0 || (at[0] == '0' && length > 1)) [[unlikely]] {
    return nullptr;
  }
  word <<= 64 - 8 * length;
  word = (word * 2561 >> 8U) & 0x00ff00ff00ff00ffU;
  word = (word * 6553601 >> 16U) & 0x0000ffff0000ffffU;
  value = word * 42949672960001U >> 32U;
  const char* end = at + length;
  if (length == 8) [[unlikely]] {
    for (; is_digit(*end); ++end) value = 10 * value + static_cast<unsigned>(*end - '0');
    if (end - at > 19) return nullptr;
  }
  return end;
}

std::string with_advice(const std::string& cause, const std::string& advice) {
  return advice.empty() ? cause : cause + "; " + advice;
}

/// Whether a number, a space and more are in the cell, other than as in 12 345.
bool holds_more_columns(std::string_view cell) {
  const std::string_view first = take_word(cell);
  const std::string_view second = take_word(cell);
  return !second.empty() && is_number(first) &&
         !(first.size() <= 3 && second.size() == 3 && std::all_of(second.begin(), second.end(), is_digit));
}

/// One lane's parser. A tight loop takes rows of plain numbers, and leaves every other row to the general
/// code.
class alignas(64) RowParser {
 public:
  RowParser(const RowLayout& layout, NameTable& names, const RowSink& sink)
      : layout_(layout),
        names_(names),
        sink_(sink),
        comments_(layout.comments),
        splitter_(layout.separator),
        batch_(batch_size),
        both_ways_(layout.both_ways),
        unit_(layout.value_is_count ? 1 : std::bit_cast<std::uint64_t>(1.0)) {
    const std::size_t first = layout.tag != 0 ? 1 : 0;
    const bool plain_values = layout.value == first + 2 && !layout.value_in_dictionary;
    quick_ = !layout.names && !layout.two_sided && !layout.adjacency && !layout.skew &&
             layout.source == first && layout.target == first + 1 && layout.direction == no_column &&
             (layout.value == no_column || plain_values) &&
             std::none_of(layout.comments.begin(), layout.comments.end(), is_digit);
    points_are_decimal_ = layout.weights.decimal_mark == '.' ||
                          (layout.weights.decimal_mark == 0 && !layout.weights.points_may_group);
  }

  void parse(const Split& split) {
    const std::string_view text = split.text;
    check_for_header_ = split.starts_file;
    for (std::size_t at = 0; at < text.size();) {
      if (quick_) {
        const char* end = text.data() + text.size();
        at = (layout_.value == no_column ? take_plain_rows<false>(&text[at], end)
                                         : take_plain_rows<true>(&text[at], end)) -
             text.data();
        if (at >= text.size()) break;
      }
      try {
        at = take_row(text, at);
      } catch (const Error& error) {
        throw ErrorInSplit(at, error.what());
      }
      if (size_ > batch_size - 2) flush();
    }
    flush();
  }

  const RowCounts& counts() const { return counts_; }

 private:
  void flush() {
    if (size_ != 0) sink_.edges({batch_.data(), std::exchange(size_, 0)}, both_ways_);
  }

  /// Passes one separator and the spaces after it, or returns null.
  [[gnu::always_inline]] static const char* pass_separator(const char* at, char separator) {
    if (*at != separator && (separator != ' ' || *at != '\t')) return nullptr;
    for (++at; *at == ' ' || (*at == '\t' && separator == ' ');) ++at;
    return at;
  }

  const char* scan_value(const char* at, const char* end, std::uint64_t& value) const {
    const char* after = scan_number(at, value);
    if (layout_.value_is_count) return after;
    auto weight = static_cast<double>(value);
    if (after == nullptr || *after == '.' || *after == 'e' || *after == 'E') {
      const auto [stop, error] = std::from_chars(at, end, weight);
      if (!points_are_decimal_ || error != std::errc() || !std::isfinite(weight) ||
          (weight < 0 && layout_.weights.refuse_negative)) {
        return nullptr;
      }
      after = stop;
    }
    value = std::bit_cast<std::uint64_t>(weight);
    return after;
  }

  /// Returns the start of the first row that it does not take.
  template <bool with_value>
  const char* take_plain_rows(const char* row, const char* end) {
    const RowRules rules = layout_;  // a copy, which the stores below cannot change
    const char separator = rules.separator;
    const bool any_width = rules.widest == no_column;
    CountedEdge* const batch = batch_.data();
    std::size_t size = size_;
    RowCounts counts = counts_;
    while (row < end) {
      const char* at = row;
      if (rules.tag != 0) {
        if (at[0] != rules.tag || !is_blank(at[1])) break;
        at += 2;
      }
      while (*at == ' ') ++at;
      CountedEdge edge{.count = unit_};
      at = scan_number(at, edge.source);
      if (at != nullptr) at = pass_separator(at, separator);
      if (at != nullptr) at = scan_number(at, edge.target);
      if constexpr (with_value) {
        if (at != nullptr) at = pass_separator(at, separator);
        if (at != nullptr) at = scan_value(at, end, edge.count);
      }
      if (at == nullptr) break;
      if (*at != '\n') {
        if (*at != '\r') {
          at = pass_separator(at, separator);
          if (at == nullptr) break;
          while (any_width && !is_line_end(*at) && *at != '"') ++at;
          if (!is_line_end(*at)) break;
        }
        if (at[0] == '\r' && at[1] == '\n') ++at;
      }
      if (edge.source > rules.largest_source || edge.target > rules.largest_target ||
          std::min(edge.source, edge.target) < rules.smallest_id) {
        break;
      }
      ++counts.rows;
      counts.largest_id = std::max({counts.largest_id, edge.source, edge.target});
      edge.target += rules.target_offset;
      batch[size] = edge;
      if (++size > batch_size - 2) {
        size_ = std::exchange(size, 0);
        flush();
      }
      row = at + 1;
    }
    size_ = size;
    counts_ = counts;
    return row;
  }

  /// Returns where the next row starts.
  std::size_t take_row(std::string_view text, std::size_t at) {
    if (const std::size_t next = past_blank_lines(text, at); next != at) return next;
    if (text.substr(at).starts_with(utf8_mark)) at += utf8_mark.size();  // from files that were joined
    const std::size_t end = line_end(text, at);
    const std::string_view line = trim(text.substr(at, end - at));
    // DOS ended its files with Ctrl-Z.
    if (line.empty() || line == "\x1a" || line == layout_.header_line || is_comment(line))
      return after_line(text, end);
    const std::size_t next = splitter_.split_or_fail(text, at);
    Cells& cells = splitter_.cells();
    if (layout_.separator == ' ' && splitter_.quoted_cells_end() == 0) {
      cells.erase(std::find(cells.begin() + std::min<std::size_t>(cells.size(), layout_.adjacency ? 1 : 2),
                            cells.end(), "#"),
                  cells.end());
    }
    if (layout_.row_ending != 0 && !cells.empty() && cells.back().ends_with(layout_.row_ending))
      cells.back().remove_suffix(1);
    if (cells.empty()) return next;
    if (lists_vertex(cells)) {
      sink_.vertex(vertex(cells[layout_.vertex], layout_.largest_source));
      return next;
    }
    if (layout_.adjacency) {
      if (layout_.commas_within) cells = split_at_commas(cells);
      take_neighbours(cells);
      return next;
    }
    // Files of numbers mix tabs with spaces.
    if (layout_.separator == '\t' && !layout_.names && layout_.source + layout_.target == 1 &&
        (cells.size() == 1 || holds_more_columns(cells[0]) || holds_more_columns(cells[1]))) {
      cells.clear();
      for (std::string_view rest = line, word; !(word = take_word(rest)).empty();) cells.push_back(word);
    }
    take_edge(cells, line);
    return next;
  }

  bool lists_vertex(const Cells& cells) const {
    const auto is_empty = [&](std::size_t column) { return column >= cells.size() || cells[column].empty(); };
    return !is_empty(layout_.vertex) && is_empty(layout_.source) && is_empty(layout_.target);
  }

  bool is_comment(std::string_view line) {
    const Comments::Verdict verdict = comments_.judge(line);
    if (verdict != Comments::Verdict::doubtful) return verdict == Comments::Verdict::comment;
    if (!layout_.names || layout_.adjacency) return true;
    if (splitter_.split(line) == npos) return !layout_.has_header;
    if (layout_.has_header) return splitter_.cells().size() <= std::max(layout_.source, layout_.target);
    if (splitter_.cells().size() != layout_.width) return true;
    throw Error(shown(line) + " may be a comment or an edge; pass --comments '" + line[0] +
                "' or --comments none");
  }

  void take_neighbours(const Cells& cells) {
    const auto bare = [&](std::string_view cell) {
      return layout_.names && splitter_.quoted_cells_end() != 0 ? cell : without_list_marks(cell);
    };
    if (cells.size() == 2 && layout_.first_neighbour == 2)
      throw Error(
          "the row has a source and a relation, but no target; if it is an edge, pass --format edges");
    const VertexId head = source(bare(cells[0]));
    const std::uint64_t before = counts_.rows;
    for (const std::string_view cell :
         std::span(cells).subspan(std::min(cells.size(), layout_.first_neighbour))) {
      if (bare(cell).empty()) continue;
      batch_[size_++] = {head, target(bare(cell)), unit_};
      ++counts_.rows;
      if (size_ > batch_size - 2) flush();
    }
    if (counts_.rows == before) sink_.vertex(head);
  }

  void check_shape(const Cells& cells) {
    if (layout_.tag != 0 && cells[0] != std::string_view(&layout_.tag, 1)) {
      throw Error("the line starts with " + shown(cells[0]) + ", where this file's edges start with '" +
                  layout_.tag + "'");
    }
    if (cells.size() <= std::max(layout_.source, layout_.target)) {
      if (layout_.smallest_id != 0) throw Error("the row has too few numbers for an edge");
      throw Error("the row has " +
                  (cells.size() == 1 ? "only " + shown(cells[0]) : std::to_string(cells.size()) + " cells") +
                  ", where an edge needs a source and a target in " + separator_name(layout_.separator) +
                  "-separated columns; if the file is of another kind, see --separator and --format");
    }
    if (cells.size() > layout_.widest && !layout_.has_header) {
      throw Error("the row has a further column, which the first rows lack; pass --weight-column " +
                  std::to_string(layout_.widest + 1) + " or --weight-column none");
    }
    const std::size_t words = layout_.extra_words == no_column ? 0 : count_extra_words(cells);
    const bool lacks_words =
        layout_.separator == ' ' && layout_.extra_words != no_column && words < layout_.extra_words;
    if (cells.size() > layout_.widest || words > layout_.extra_words || lacks_words) {
      throw Error(
          "the row has " + std::to_string(cells.size()) + " cells, unlike " +
          (layout_.has_header ? "the header" : "the others") + "; quote any cell that has a " +
          separator_name(layout_.separator) +
          (layout_.has_header ? "" : ", or pass --source-column and --target-column, or --format adjacency"));
    }
    // The word is cheap to test for, and finds a header that sorting has moved.
    const std::string_view source = cells[layout_.source];
    const bool suspect = std::exchange(check_for_header_, false) || source == "source" || source == "Source";
    if (suspect && layout_.names && layout_.refuse_headers &&
        find_end_columns(std::vector<std::string>(cells.begin(), cells.end()))) {
      throw Error(
          "the row reads like a header, and is not the one at the top; remove it, or pass --first-line data "
          "(with --skip-lines for a real header) if it is an edge");
    }
  }

  void take_edge(const Cells& cells, std::string_view line) {
    check_shape(cells);
    const CountedEdge edge{source(cells[layout_.source]), target(cells[layout_.target]), value(cells, line)};
    if (layout_.direction != no_column)
      take_direction(layout_.direction < cells.size() ? cells[layout_.direction] : "");
    ++counts_.rows;
    batch_[size_++] = edge;
    if (layout_.skew) {
      const double opposite = -std::bit_cast<double>(edge.count);
      if (layout_.weights.refuse_negative && layout_.value != no_column && opposite < 0) {
        throw Error(
            "the entry's mirror image in a skew-symmetric matrix is negative, which this algorithm does not "
            "allow");
      }
      batch_[size_++] = {edge.target, edge.source,
                         layout_.value == no_column ? unit_ : std::bit_cast<std::uint64_t>(opposite)};
    }
  }

  void take_direction(std::string_view cell) {
    const std::string word = ascii_lower(cell);
    if (word != "directed" && word != "undirected")
      throw Error("the type " + shown(cell) + " is neither Directed nor Undirected");
    if (both_ways_ != (word == "undirected")) flush();
    both_ways_ = word == "undirected";
    counts_.has_arcs |= !both_ways_;
  }

  VertexId source(std::string_view cell) {
    return layout_.two_sided ? on_side('L', cell, counts_.largest_source)
                             : vertex(cell, layout_.largest_source);
  }

  VertexId target(std::string_view cell) {
    return layout_.two_sided ? on_side('R', cell, counts_.largest_target)
                             : vertex(cell, layout_.largest_target) + layout_.target_offset;
  }

  VertexId on_side(char side, std::string_view cell, VertexId& largest_seen) {
    if (layout_.names && !cell.empty()) return names_.number_of(side_name(side, cell));
    const VertexId id = vertex(cell, layout_.largest_source);
    largest_seen = std::max(largest_seen, id);
    return names_.number_of(side_name(side, std::to_string(id)));
  }

  VertexId vertex(std::string_view cell, VertexId largest) {
    if (cell.empty()) throw Error("a vertex is missing: its cell is empty");
    if (layout_.names) return names_.number_of(layout_.formula_guards ? without_formula_guard(cell) : cell);
    WholeNumber number = read_whole_number(cell);
    if (!number.exact() && layout_.given_decimal_mark != 0)
      number = read_whole_number(without_thousands(cell, layout_.given_decimal_mark));
    const auto [spelling, id] = number;
    if (spelling == Spelling::padded && !layout_.accept_padded_ids) {
      throw Error("the vertex id " + why_not_whole(cell) +
                  ", unlike others; pass --ids numbers to drop it or --ids names to keep it");
    }
    if (spelling > Spelling::padded && (spelling != Spelling::grouped || !layout_.accept_grouped_ids)) {
      throw Error(with_advice("the vertex id " + why_not_whole(cell), layout_.id_advice));
    }
    if (id < layout_.smallest_id || id > largest) {
      throw Error(
          with_advice("the vertex id " + std::to_string(id) + " is out of range", layout_.range_advice));
    }
    counts_.largest_id = std::max(counts_.largest_id, id);
    return id;
  }

  std::uint64_t count_of(std::string_view cell) const {
    if (const WholeNumber number = read_whole_number(cell);
        number.exact() && layout_.weights.decimal_mark == 0)
      return number.value;
    const std::string plain = without_thousands(cell, layout_.weights.decimal_mark);
    if (!read_whole_number(plain).exact() && layout_.weights.decimal_mark == 0 && is_number(cell) &&
        cell.find_first_of(".,") != npos && evident_decimal_mark(cell) == 0)
      throw Error(
          "the count " + shown(cell) +
          " has a mark that may be for decimals or for thousands; pass --decimal point or --decimal comma");
    return whole_number(plain, "the count");
  }

  std::uint64_t value(const Cells& cells, std::string_view line) const {
    if (layout_.value == no_column) return unit_;
    std::string_view cell = layout_.value < cells.size() ? cells[layout_.value] : "";
    if (layout_.value_is_count) return count_of(cell);
    if (layout_.value_in_dictionary) {
      const std::size_t key = std::min(line.find("'weight':"), line.find("\"weight\":"));
      if (key == npos) return unit_;  // as NetworkX takes it
      line.remove_prefix(key + 9);
      cell = trim(line.substr(0, line.find_first_of(",}")));
    }
    return std::bit_cast<std::uint64_t>(read_weight(cell, layout_.weights));
  }

  const RowLayout& layout_;
  NameTable& names_;
  const RowSink& sink_;
  Comments comments_;
  RowSplitter splitter_;
  std::vector<CountedEdge> batch_;  // always has room for two more
  std::size_t size_ = 0;
  bool both_ways_;
  std::uint64_t unit_;
  bool quick_ = false;
  bool points_are_decimal_ = false;
  bool check_for_header_ = false;
  RowCounts counts_;
};

}  // namespace

std::size_t count_extra_words(const Cells& cells) {
  const auto first = cells.begin() + std::min<std::size_t>(cells.size(), 2);
  return std::count_if(first, std::find(first, cells.end(), "#"), [](std::string_view cell) {
    // Dates and times start as numbers do.
    return !cell.empty() && !is_digit(cell[0]) && !is_number(cell) && evident_decimal_mark(cell) == 0;
  });
}

std::uint64_t read_edge_rows(const Context& context, Input& input, const ReadOptions& options,
                             NameTable& names, std::span<const RowSink> sinks) {
  Plan& plan = input.plan;
  std::deque<RowParser> parsers;
  for (const RowSink& sink : sinks) parsers.emplace_back(plan.layout, names, sink);
  parse_splits(context, input, options,
               [&](unsigned lane, const Split& split) { parsers[lane].parse(split); });

  RowCounts counts;
  for (const RowParser& parser : parsers) counts += parser.counts();
  counts = all_sum(context, counts);
  plan.facts.directed |= counts.has_arcs;
  if (check_stated_counts(plan, counts)) {
    ++counts.rows;
    on_first_worker(context, [&] {
      const std::size_t size = plan.held_row.size();
      try {
        parsers[0].parse(pad_split(plan.held_row, 0, size));
      } catch (const ErrorInSplit& error) {
        fail_at(plan.name, plan.stated.line, error.what());
      }
    });
  }
  return counts.rows;
}

}  // namespace gasworks::detail::io

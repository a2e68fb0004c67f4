#include <algorithm>

#include <gasworks/internal/formats/common/numbers.hpp>
#include <gasworks/internal/formats/reading/end_columns.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {
namespace {

/// Ends stand among the first columns of even the widest tables.
constexpr std::size_t most_profiled_columns = 64;

/// A column with more distinct words is no list of relations, unless the rows are many more.
constexpr std::size_t most_relations = 32;

bool is_missing(std::string_view cell) {
  return cell.empty() || (cell.size() <= 4 && has_word("- NA N/A NaN nan null NULL None \\N", cell));
}

/// Seconds or milliseconds from 1970, between 1995 and 2040.
bool is_unix_time(std::uint64_t value) {
  if (value >= 100'000'000'000) value /= 1000;
  return value >= 788'918'400 && value < 2'208'988'800;
}

/// What a sample shows of one column.
struct ColumnProfile {
  enum class Kind { empty, words, wholes, reals, dates };

  ColumnProfile(std::span<const SampleRow> rows, std::size_t column) {
    std::array<std::size_t, 5> votes{};
    std::optional<std::uint64_t> last;
    for (const SampleRow& row : rows) {
      const std::string_view cell = row.cell(column);
      if (is_missing(cell)) continue;
      values.push_back(cell);
      const WholeNumber number = read_whole_number(cell.substr(std::size_t{cell[0] == '-'}));
      const bool whole = number.spelling != Spelling::word && number.spelling != Spelling::fraction;
      ++votes[static_cast<std::size_t>(whole                   ? Kind::wholes
                                       : is_date_or_time(cell) ? Kind::dates
                                       : is_real(cell)         ? Kind::reals
                                                               : Kind::words)];
      unix_times = unix_times && whole && is_unix_time(number.value);
      rising = rising && whole && number.value >= last.value_or(0);
      serial = serial && whole && (!last || number.value == *last + 1);
      last = number.value;
    }
    kind = static_cast<Kind>(std::max_element(votes.begin(), votes.end()) - votes.begin());
    filled = values.size();
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
  }

  std::size_t distinct() const { return values.size(); }
  bool constant() const { return distinct() == 1 && filled > 1; }
  std::size_t shared_with(const ColumnProfile& other) const {
    return std::count_if(values.begin(), values.end(), [&](std::string_view value) {
      return std::binary_search(other.values.begin(), other.values.end(), value);
    });
  }
  /// Whether at least one in `parts` of the values of the column that has fewer is in the other too.
  bool shares(const ColumnProfile& other, std::size_t parts) const {
    const std::size_t shared = shared_with(other);
    return shared > 0 && parts * shared >= std::min(distinct(), other.distinct());
  }
  /// Whether half of the values of each are in the other. Less is chance among small numbers.
  bool matches(const ColumnProfile& other) const {
    return distinct() > 1 && 2 * shared_with(other) >= std::max(distinct(), other.distinct());
  }

  Kind kind = Kind::empty;
  Cells values;
  std::size_t filled = 0;
  bool unix_times = true;
  bool rising = true;
  bool serial = true;
};

bool is_relation_word(std::string_view cell) {
  return has_word(
      "pp pd pr rc cr gl pm mp interacts interactswith activates inhibits binds regulates incomplexwith "
      "controlsexpressionof controlsstatechangeof "
      "activation inhibition binding repression regulation phosphorylation knows follows likes",
      header_key(cell));
}

class EndChooser {
 public:
  EndChooser(std::span<const std::string> header, std::span<const SampleRow> rows, const ReadOptions& options,
             const std::string& file)
      : header_(header), rows_(rows), options_(options), file_(file) {
    const std::size_t width =
        std::min(header.empty() ? usual_width(rows) : header.size(), most_profiled_columns);
    for (std::size_t column = 0; column < width; ++column) columns_.emplace_back(rows, column);
    for (std::size_t column = 0; column < width; ++column) {
      if (may_be_end(column)) candidates_.push_back(column);
    }
  }

  ColumnPair choose() const {
    const auto named = find_end_columns(header_);
    if (named && (candidates_.size() < 2 || !holds_times(*named))) return *named;
    const std::size_t first = !header_.empty() && !may_be_end(0) ? 1 : 0;
    if (candidates_.size() < 2) return {first, first + 1};
    const ColumnPair leftmost(candidates_[0], candidates_[1]);
    if (kind(leftmost.first) == Kind::words && share(leftmost, 10)) return leftmost;
    if (const auto pair = named_pair(leftmost)) return *pair;
    if (header_.empty() && leftmost == ColumnPair(0, 1) && has_relation_between_ends(rows_)) return {0, 2};
    if (const auto pair = pair_of_shared_names(leftmost)) return *pair;
    refuse_entries(leftmost);
    refuse_rivals(leftmost);
    // A column of measures or times was passed over, and nothing shows that the next one holds vertices.
    const bool in_doubt = header_.empty()
                              ? leftmost.second != 1 && kind(0) != Kind::dates
                              : leftmost.second != leftmost.first + 1 && kind(leftmost.second) != Kind::words;
    if (in_doubt && !share(leftmost, 2)) refuse({first, first + 1}, leftmost);
    return leftmost;
  }

 private:
  using Kind = ColumnProfile::Kind;

  Kind kind(std::size_t column) const { return columns_[column].kind; }
  std::string_view title(std::size_t column) const {
    return header_.empty() ? std::string_view() : header_[column];
  }
  bool share(ColumnPair pair, std::size_t parts) const {
    return columns_[pair.first].shares(columns_[pair.second], parts);
  }
  bool is_candidate(std::size_t column) const {
    return std::binary_search(candidates_.begin(), candidates_.end(), column);
  }

  bool holds_times(ColumnPair pair) const {
    return header_key(header_[pair.first]) == "start" && pair.first < columns_.size() && is_time(pair.first);
  }

  bool is_time(std::size_t column) const {
    return kind(column) == Kind::dates || (kind(column) == Kind::wholes && columns_[column].unix_times &&
                                           has_word("start end", header_key(title(column))));
  }

  bool may_be_end(std::size_t column) const {
    // An edge may well be between two days.
    if (is_time(column)) return column < 2 && header_.empty() && kind(0) == kind(1);
    if (kind(column) == Kind::reals && options_.ids != ReadOptions::Ids::names) return false;
    if (header_.empty()) return kind(column) != Kind::empty && !rows_[0].cell(column).starts_with('{');
    // Alone, `t` is as often a target as a time.
    if (title(column).size() == 1 && column != 0) return true;
    return !(column == 0 && (title(0).empty() || header_key(title(0)) == "type")) &&
           !has_role(title(column), ColumnRole::weight) && !names_a_time(title(column)) &&
           !has_role(title(column), ColumnRole::relation);
  }

  [[noreturn]] void refuse(ColumnPair one, ColumnPair other) const {
    const auto text = [&](ColumnPair pair) {
      return column_text(header_, pair.first) + " and " + column_text(header_, pair.second);
    };
    const auto flags = [](ColumnPair pair) {
      return "--source-column " + std::to_string(pair.first + 1) + " --target-column " +
             std::to_string(pair.second + 1);
    };
    throw Error(file_ + ": the edges' ends may be in " + text(one) + ", or in " + text(other) + "; pass " +
                flags(one) + ", or " + flags(other) +
                (header_.empty() && other == ColumnPair(0, 2)
                     ? ", or --format sif if rows have several targets"
                     : ""));
  }

  /// The first pair that the header names and the rows fill.
  std::optional<ColumnPair> named_pair(ColumnPair leftmost) const {
    std::vector<ColumnPair> pairs = find_vertex_pairs(header_);
    std::erase_if(pairs, [&](ColumnPair pair) {
      return is_time(pair.first) || (pair != ColumnPair(0, 1) && !is_candidate(pair.first));
    });
    if (pairs.empty()) return std::nullopt;
    const auto full = std::find_if(pairs.begin(), pairs.end(), [&](ColumnPair pair) {
      return columns_[pair.first].filled == rows_.size() && columns_[pair.second].filled == rows_.size();
    });
    const ColumnPair pair = pairs[0] == leftmost || full == pairs.end() ? pairs[0] : *full;
    if (std::min(pair.first, pair.second) > leftmost.second &&
        columns_[leftmost.first].matches(columns_[leftmost.second]))
      refuse(leftmost, pair);
    return pair;
  }

  bool are_copies(ColumnPair pair) const {
    return 2 * std::count_if(
                   rows_.begin(), rows_.end(),
                   [&](const SampleRow& row) { return row.cell(pair.first) == row.cell(pair.second); }) >
           std::ssize(rows_);
  }

  /// Two other columns in which the same names occur.
  std::optional<ColumnPair> pair_of_shared_names(ColumnPair leftmost) const {
    const bool numbers = kind(leftmost.first) == Kind::wholes && kind(leftmost.second) == Kind::wholes;
    if (numbers && (header_.empty() || share(leftmost, 10)) && !columns_[leftmost.first].unix_times)
      return std::nullopt;
    for (const std::size_t second : candidates_) {
      for (const std::size_t first : candidates_) {
        const ColumnPair pair(first, second);
        if (first >= second || kind(first) != Kind::words || kind(second) != Kind::words ||
            !share(pair, first > leftmost.second ? 2 : 10) || are_copies(pair))
          continue;
        // Few values, such as yes and no, describe the ends and are not the ends.
        const std::size_t values = std::max(columns_[first].distinct(), columns_[second].distinct());
        if (first > leftmost.second &&
            (values <= 2 || 4 * values < std::max(columns_[leftmost.first].distinct(),
                                                  columns_[leftmost.second].distinct())))
          continue;
        const auto is_explained = [&](std::size_t column) {
          return column == first || column >= second || columns_[column].constant() ||
                 names_an_id(title(column)) || (kind(column) == Kind::wholes && first <= leftmost.second) ||
                 columns_[column].unix_times;
        };
        if (!is_explained(leftmost.first) || !is_explained(leftmost.second) ||
            (first > leftmost.second && !columns_[leftmost.first].unix_times))
          refuse(leftmost, pair);
        return pair;
      }
    }
    return std::nullopt;
  }

  /// A matrix with a stray cell or a column of remarks is no matrix to detection, and no edge list either.
  void refuse_entries(ColumnPair ends) const {
    const auto is_entry = [](std::string_view cell) {
      return has_word("0 1 0.0 1.0 x yes no true false", ascii_lower(cell));
    };
    const auto holds_entries = [&](std::size_t column) {
      return std::all_of(columns_[column].values.begin(), columns_[column].values.end(), is_entry);
    };
    const auto is_loop = [&](const SampleRow& row) { return row.cell(ends.first) == row.cell(ends.second); };
    const bool like_entries =
        ends.first == 0 ? !header_.empty() && holds_entries(1) && holds_entries(2) && holds_entries(0)
                        : holds_entries(ends.first) && holds_entries(ends.second);
    if (like_entries && rows_.size() > 1 && std::any_of(rows_.begin(), rows_.end(), is_loop)) {
      throw Error(file_ + ": " + column_text(header_, ends.first) + " and " +
                  column_text(header_, ends.second) +
                  " may hold entries of a matrix, or ends of edges; pass --format matrix, or --source-column "
                  "and --target-column");
    }
  }

  /// Numbers coincide too easily for their sharing to settle anything, but it may cast doubt.
  void refuse_rivals(ColumnPair leftmost) const {
    const ColumnProfile& first = columns_[leftmost.first];
    const ColumnProfile& second = columns_[leftmost.second];
    if (candidates_.size() < 3 || rows_.size() < 2) return;
    const ColumnProfile& third = columns_[candidates_[2]];
    const bool third_is_end =
        third.kind == second.kind && second.matches(third) && !are_copies({leftmost.second, candidates_[2]});
    const bool apart = !first.shares(second, 10);
    const bool fits_times =
        third_is_end || (second.kind == Kind::words && third.kind == Kind::words) ||
        (first.rising && (second.shares(third, 10) || (!header_.empty() && first.distinct() > 1)));
    const bool times = first.unix_times && !second.unix_times && !third.unix_times && apart && fits_times &&
                       !names_an_id(title(leftmost.first));
    const bool row_numbers =
        first.serial && !second.serial && rows_.size() >= 3 && (apart || rows_.size() >= 10);
    const bool steps_of_time = first.rising && apart && second.distinct() >= 20;
    if (first.kind == Kind::wholes && (times || (third_is_end && (row_numbers || steps_of_time))))
      refuse(leftmost, {leftmost.second, candidates_[2]});

    // The first column may tag the rows, or be no id while the next two are, or the id of the row itself.
    const bool tag =
        first.kind == Kind::words && first.constant() && second.kind == Kind::wholes && third_is_end;
    const bool ids_follow =
        names_an_id(title(leftmost.second)) && names_an_id(title(candidates_[2])) &&
        (names_an_id(title(leftmost.first))
             ? apart && first.distinct() == rows_.size() && second.distinct() < rows_.size()
             : !name_two_kinds(title(leftmost.first), title(leftmost.second)));
    if (tag || ids_follow) refuse(leftmost, {leftmost.second, candidates_[2]});

    if (second.kind != Kind::words) return;
    // A few words between two columns of one kind may be relations.
    if (header_.empty() && third.kind == first.kind && third.distinct() > second.distinct() &&
        (second.constant() || 10 * second.distinct() <= third.distinct() ||
         (third.kind == Kind::words && second.distinct() < std::min(first.distinct(), most_relations))))
      refuse(leftmost, {leftmost.first, candidates_[2]});
    for (const std::size_t column : std::span(candidates_).subspan(2)) {
      if (first.kind == Kind::wholes && names_an_id(title(leftmost.first)) && names_an_id(title(column)) &&
          first.shares(columns_[column], 2))
        refuse(leftmost, {leftmost.first, column});
    }
  }

  std::span<const std::string> header_;
  std::span<const SampleRow> rows_;
  const ReadOptions& options_;
  const std::string& file_;
  std::vector<ColumnProfile> columns_;
  std::vector<std::size_t> candidates_;
};

}  // namespace

ColumnPair choose_ends(std::span<const std::string> header, std::span<const SampleRow> rows,
                       const ReadOptions& options, const std::string& file) {
  const auto named = find_end_columns(header);
  const std::size_t width = header.empty() ? usual_width(rows) : header.size();
  if (width <= 2 || (named && header_key(header[named->first]) != "start"))
    return named.value_or(ColumnPair(0, 1));
  const auto has_arrow = [](const SampleRow& row) { return has_word("-> -- - =>", row.cell(1)); };
  if (!named && !rows.empty() && std::all_of(rows.begin(), rows.end(), has_arrow)) return {0, 2};
  if (!options.source_column.empty() || !options.target_column.empty()) {
    const bool after_first =
        !header.empty() && (header[0].empty() || has_role(header[0], ColumnRole::weight));
    return named.value_or(after_first ? ColumnPair(1, 2) : ColumnPair(0, 1));
  }
  const ColumnPair ends = EndChooser(header, rows, options, file).choose();
  if (!named && !header.empty() && ends.first == 0 && find_vertex_pair(header) != ends &&
      has_role(header[0], ColumnRole::row_number)) {
    throw Error(file + ": the first column, " + column_text(header, 0) +
                ", may number rows or vertices; pass --source-column and --target-column");
  }
  return ends;
}

bool has_relation_between_ends(std::span<const SampleRow> rows) {
  using Kind = ColumnProfile::Kind;
  if (std::none_of(rows.begin(), rows.end(),
                   [](const SampleRow& row) { return row.width() > 2 && !is_number(row.cell(1)); }))
    return false;
  const ColumnProfile sources(rows, 0);
  const ColumnProfile relations(rows, 1);
  const ColumnProfile targets(rows, 2);
  if (relations.kind != Kind::words || sources.kind != targets.kind || sources.shares(relations, 10) ||
      targets.shares(relations, 10))
    return false;
  if (std::all_of(relations.values.begin(), relations.values.end(), is_relation_word)) return true;
  const auto loops = std::count_if(rows.begin(), rows.end(),
                                   [](const SampleRow& row) { return row.cell(0) == row.cell(2); });
  if (2 * loops > std::ssize(rows)) return false;
  if (sources.kind != Kind::words) return relations.constant() && sources.matches(targets);
  const bool few_relations = 2 * relations.distinct() <= rows.size();
  return few_relations ? sources.shares(targets, 10)
                       : sources.shares(targets, 2) && ColumnProfile(rows, 3).kind != Kind::words;
}

std::string column_text(std::span<const std::string> header, std::size_t column) {
  return column < header.size() && !header[column].empty() ? shown(as_utf8(header[column]))
                                                           : "column " + std::to_string(column + 1);
}

bool is_date_or_time(std::string_view cell) {
  if (cell.empty() || !is_digit(cell[0])) return false;
  std::string pattern(cell.substr(0, 11));
  std::replace_if(pattern.begin(), pattern.end(), is_digit, '9');
  const std::string_view start = std::string_view(pattern).substr(0, pattern.find_first_of(" T"));
  return has_word(
      "9999-99-99 9999/99/99 99/99/9999 9/99/9999 99/9/9999 9/9/9999 99.99.9999 99-99-9999 99/99/99 9/9/99 "
      "9/99/99 99/9/99 99:99:99 9:99:99 99:99",
      start);
}

}  // namespace gasworks::detail::io

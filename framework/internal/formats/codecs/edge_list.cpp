// Edge lists: an edge on each row of a table, as SNAP, KONECT, Graphalytics and spreadsheets have them.
#include <algorithm>
#include <array>
#include <set>

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/edge_rows.hpp>
#include <gasworks/internal/formats/reading/end_columns.hpp>
#include <gasworks/internal/formats/reading/stated_counts.hpp>
#include <gasworks/internal/formats/reading/table_head.hpp>

namespace gasworks::detail::io {
namespace {

using Rows = std::span<const SampleRow>;
using Ids = ReadOptions::Ids;
using FirstLine = ReadOptions::FirstLine;

template <class Test>
std::size_t count_cells(Rows rows, std::size_t column, const Test& test) {
  return std::count_if(rows.begin(), rows.end(),
                       [&](const SampleRow& row) { return test(row.cell(column)); });
}

bool mostly_numeric_column(Rows rows, std::size_t column) {
  const std::size_t filled = count_cells(rows, column, [](std::string_view cell) { return !cell.empty(); });
  const std::size_t numbers = count_cells(
      rows, column, [](std::string_view cell) { return is_number(cell) || evident_decimal_mark(cell) != 0; });
  return numbers > 0 && 2 * numbers >= filled;
}

/// The row's cells, if all are plain numbers; otherwise none.
std::vector<std::uint64_t> plain_numbers(const SampleRow& row) {
  std::vector<std::uint64_t> numbers;
  for (const std::string& cell : row.cells) {
    const auto number = plain_number(cell);
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

class EdgeListPlanner {
 public:
  EdgeListPlanner(const Probe& probe, const Request& request, Plan& plan)
      : sample_(probe.sample),
        request_(request),
        options_(request.options),
        plan_(plan),
        layout_(plan.layout),
        split_(probe.rows(probe.separator())) {
    layout_.separator = probe.separator();
  }

  /// Returns the offset in the sample of the first row to parse.
  std::size_t plan() {
    plan_.by_rows = true;
    layout_.comments = options_.comments;
    if (layout_.separator != ' ') note(separator_name(layout_.separator) + "-separated");
    layout_.free_text = split_.free_text;
    read_remarks();
    take_head();
    take_counts();
    if (data_.empty()) adopt_doubtful_rows();
    layout_.width = header_.empty() || header_is_remark_ ? usual_width(data_) : header_.size();
    choose_end_columns();
    find_vertex_column();
    choose_kind_of_ids();
    keep_sides_apart();
    if (request_.wants_values()) choose_value_column();
    find_direction_column();
    guard_against_shifted_columns();
    return start_;
  }

 private:
  void note(std::string phrase) { plan_.facts.detected.push_back(std::move(phrase)); }
  bool ends_chosen() const { return !options_.source_column.empty() || !options_.target_column.empty(); }
  bool is_end(std::size_t column) const { return column == layout_.source || column == layout_.target; }
  std::string column_text(std::size_t column) const { return io::column_text(header_, column); }

  /// What KONECT and SNAP say in their opening comments.
  void read_remarks() {
    const std::string_view text =
        std::string_view(sample_.text).substr(0, split_.rows.empty() ? npos : split_.rows[0].begin);
    bool konect = false;
    std::uint64_t line = sample_.lines_before + 1;
    for (std::size_t at = 0; at < text.size(); at = after_line(text, at), ++line) {
      std::string_view rest = text.substr(at, line_end(text, at) - at);
      const std::string_view marker = take_word(rest);
      const std::string_view remark = rest;
      const std::array words{take_word(rest), take_word(rest), take_word(rest), take_word(rest)};
      if (marker == "%" && at == 0 && (words[0] == "sym" || words[0] == "asym" || words[0] == "bip")) {
        if (words[1] == "dynamic" && options_.format_name == "konect")
          fail_at(plan_.name, line, "the rows add and delete edges; pass --format konect-history");
        konect = true;
        plan_.facts.directed = words[0] == "asym";
        layout_.both_ways = words[0] == "sym";
        layout_.two_sided = words[0] == "bip" && options_.ids != Ids::numbers;
        note(layout_.two_sided ? "KONECT bipartite, with sides named L and R" : "KONECT");
      } else if (konect && line == sample_.lines_before + 2) {
        take_konect_counts(remark, line, plan_);
      } else if (marker == "#" && words[0] == "Nodes:" && words[2] == "Edges:" && plain_number(words[3])) {
        plan_.stated = {.kind = StatedCounts::Kind::remark, .edges = *plain_number(words[3]), .line = line};
      }
    }
  }

  void take_head() {
    const TableHead head =
        find_table_head(sample_, split_.rows, layout_.separator, options_, plan_.name, comment_names_ends());
    data_ = Rows(split_.rows).subspan(head.rows());
    if (head.rows() > 0) start_ = split_.rows[head.rows() - 1].end;
    if (head.title_rows > 0)
      note("title above line " + std::to_string(split_.rows[head.title_rows - 1].line + 1));
    layout_.refuse_headers = options_.first_line != FirstLine::data;
    if (head.has_header) {
      const SampleRow& row = split_.rows[head.title_rows];
      header_ = row.cells;
      layout_.has_header = true;
      const std::string_view line =
          std::string_view(sample_.text).substr(row.begin, line_end(sample_.text, row.begin) - row.begin);
      layout_.header_line = trim(line);
      note("header on line " + std::to_string(row.line));
      drop_repeated_headers();
    } else if (options_.first_line == FirstLine::detect && head.rows() == 0) {
      adopt_comment_as_header();
    }
  }

  void drop_repeated_headers() {
    const std::size_t first = split_.rows.size() - data_.size();
    if (header_[0] == "u" && !mostly_numbers(data_, 0, 1) && plan_.files.size() == 1) {
      // In our own output, a row like the header is an edge between the names u and v.
      layout_.header_line.clear();
      layout_.refuse_headers = false;
      return;
    }
    split_.rows.erase(std::remove_if(split_.rows.begin() + first, split_.rows.end(),
                                     [&](const SampleRow& row) { return row.cells == header_; }),
                      split_.rows.end());
    data_ = Rows(split_.rows).subspan(first);
  }

  /// Such as `# FromNodeId ToNodeId`, or `#node1 node2 score`.
  bool comment_names_ends() const {
    const SampleRow& comment = split_.last_comment;
    const auto is_marked = [](const std::string& cell) { return cell.starts_with('#'); };
    if (split_.rows.empty() || std::any_of(comment.cells.begin(), comment.cells.end(), is_marked))
      return false;
    // Rows lose the empty cells at their ends.
    const std::size_t width = usual_width(split_.rows);
    if (comment.width() < width || (comment.width() > width && (layout_.separator == ' ' || width == 2)))
      return false;
    return find_end_columns(comment.cells) || find_vertex_pair(comment.cells) || is_marked_header(comment) ||
           (!options_.source_column.empty() && find_named_column(comment.cells, options_.source_column));
  }

  /// Such as `#regulator<tab>gene<tab>score`, which could otherwise be an edge from the name `#regulator`.
  bool is_marked_header(const SampleRow& comment) const {
    if (layout_.separator == ' ' || split_.doubtful.size() != 1 || split_.doubtful[0].end != comment.end ||
        std::any_of(comment.cells.begin(), comment.cells.end(), is_real)) {
      return false;
    }
    if (mostly_numbers(split_.rows, 0, 1)) return names_a_time(comment.cell(0));
    for (std::size_t column = 0; column < std::min<std::size_t>(comment.width(), 64); ++column) {
      if (mostly_numeric_column(split_.rows, column) ||
          has_word("source target", header_key(comment.cell(column))))
        return true;
    }
    return name_two_kinds(comment.cell(0), comment.cell(1));
  }

  void adopt_comment_as_header() {
    const SampleRow& comment = split_.last_comment;
    const bool names_weight = comment.width() == usual_width(data_) && !options_.weight_column.empty() &&
                              !column_by_number(options_.weight_column) &&
                              find_named_column(comment.cells, options_.weight_column);
    if (data_.empty() || !(comment_names_ends() || names_weight)) return;
    header_ = comment.cells;
    start_ = comment.end;
    // Each part of a folder may repeat it.
    const std::string_view above =
        std::string_view(sample_.text).substr(0, sample_.text.find_last_not_of("\r\n", start_ - 1) + 1);
    layout_.header_line = trim(above.substr(above.find_last_of("\r\n") + 1));
    header_is_remark_ = !find_end_columns(header_);
  }

  /// A file of names such as hashtags may have no line that does not look like a comment.
  void adopt_doubtful_rows() {
    const std::size_t width = header_.empty() ? usual_width(split_.doubtful) : header_.size();
    std::erase_if(split_.doubtful, [&](const SampleRow& row) {
      return row.begin < start_ || row.width() != width || is_number(row.cell(1));
    });
    if (split_.doubtful.size() >= (header_.empty() ? 2 : 1)) data_ = split_.doubtful;
  }

  void pass_first_row() {
    start_ = data_[0].end;
    data_ = data_.subspan(1);
  }

  void take_counts() {
    const bool told = options_.first_line == FirstLine::counts;
    if (data_.empty() ||
        !(told || (options_.first_line == FirstLine::detect && (header_.empty() || header_is_remark_) &&
                   !ends_chosen() && plan_.stated.kind == StatedCounts::Kind::none))) {
      return;
    }
    const SampleRow& row = data_[0];
    std::vector<std::uint64_t> counts = plain_numbers(row);
    if (counts.size() == 1 && data_.size() > 1 && data_[1].width() == 1 && plain_number(data_[1].cell(0))) {
      pass_first_row();
      counts.push_back(*plain_number(data_[0].cell(0)));
    }
    if (told && (counts.empty() || counts.size() > 3))
      fail_at(plan_.name, row.line, "the line is not one to three counts");
    const Rows below = data_.subspan(1);
    if (!told && (counts.empty() || counts.size() > 3 || below.empty() ||
                  (counts.size() == 3 && counts[0] != counts[1])))
      return;

    StatedCounts stated{.vertices = counts.front(), .edges = counts.back(), .line = row.line};
    const bool above_words = count_cells(below, 0, is_number) + count_cells(below, 1, is_number) == 0;
    if (counts.size() == 1) {
      stated.kind = StatedCounts::Kind::lone_number;
    } else if (told || row.width() == 1 || (above_words && options_.ids == Ids::detect)) {
      stated.kind = StatedCounts::Kind::binding_or_doubled;
    } else if (options_.ids != Ids::names && mostly_numbers(below, 0, 1)) {
      stated.kind = StatedCounts::Kind::possible;
      stated.other_width = row.width() != usual_width(below);
      std::set<std::string_view> distinct;
      for (const SampleRow& edge : below) distinct.insert({edge.cell(0), edge.cell(1)});
      stated.distinct_ids_fit =
          split_.complete ? distinct.size() == stated.vertices : distinct.size() <= stated.vertices;
      plan_.held_row = sample_.text.substr(row.begin, row.end - row.begin);
    } else {
      return;
    }
    if (stated.kind != StatedCounts::Kind::possible) note("counts on line " + std::to_string(row.line));
    plan_.stated = stated;
    pass_first_row();
  }

  std::size_t chosen_column(const std::string& option, std::string_view flag) const {
    if (const auto number = column_by_number(option)) return *number;
    if (const auto named = find_named_column(header_, option)) return *named;
    std::string known;
    for (std::size_t column = 0; column < std::min<std::size_t>(header_.size(), 20); ++column) {
      known += (column == 0 ? "; its columns are " : ", ") + column_text(column);
    }
    throw Error(plan_.name + ": there is no column " + shown(option) + " for " + std::string(flag) +
                (known.empty()
                     ? "; no header was found, so give the column's number, or pass --first-line header"
                     : known));
  }

  /// R writes row names, and no header for them.
  bool has_unheaded_row_numbers() const {
    if (header_.empty() || data_.empty() || sample_.text.find('"') == npos) return false;
    for (std::size_t index = 0; index < data_.size(); ++index) {
      if (data_[index].width() != header_.size() + 1 || plain_number(data_[index].cell(0)) != index + 1)
        return false;
    }
    return true;
  }

  void choose_end_columns() {
    if (has_unheaded_row_numbers()) {
      header_.emplace(header_.begin());
      ++layout_.width;
    }
    // Where names may have spaces, the words are no columns. `guard_against_shifted_columns` says so.
    const bool loose_words = layout_.separator == ' ' && header_.empty() && !data_.empty() &&
                             count_extra_words({data_[0].cells.begin(), data_[0].cells.end()}) >= 2 &&
                             !has_relation_between_ends(data_) && !header_key(data_[0].cell(1)).empty() &&
                             !is_digit(data_[0].cells[0][0]);
    const ColumnPair ends =
        loose_words ? ColumnPair(0, 1) : choose_ends(header_, data_, options_, plan_.name);
    layout_.source = options_.source_column.empty()
                         ? ends.first
                         : chosen_column(options_.source_column, "--source-column");
    layout_.target = options_.target_column.empty()
                         ? ends.second
                         : chosen_column(options_.target_column, "--target-column");
    if (layout_.source == layout_.target) {
      throw Error(plan_.name + ": sources and targets are both in " + column_text(layout_.source) +
                  "; pass both --source-column and --target-column");
    }
    if (!ends_chosen() && is_end(find_named_column(header_, "weight").value_or(no_column)) &&
        !find_end_columns(header_) && layout_.source == 0) {
      throw Error(plan_.name +
                  ": the header leaves no two columns for sources and targets beside 'weight'; pass "
                  "--source-column and --target-column");
    }
    if (!data_.empty() || !header_.empty())
      note("edges from " + column_text(layout_.source) + " to " + column_text(layout_.target));
    layout_.formula_guards =
        layout_.separator == ',' && header_.size() >= 2 && header_[0] == "u" && header_[1] == "v";
  }

  /// One table may list the vertices too, in rows without ends, as Neo4j's does.
  void find_vertex_column() {
    const auto column = find_column(header_, ColumnRole::vertex);
    const auto lists_vertex = [&](const SampleRow& row) {
      return row.cell(layout_.source).empty() && row.cell(layout_.target).empty();
    };
    if (!column || is_end(*column) || options_.bipartite || !find_end_columns(header_)) return;
    const auto own_id = std::find(header_.begin(), header_.end(), "_id");
    // Elsewhere, a row without ends may be an edge that has lost them.
    if (own_id == header_.end() && (data_.empty() || !lists_vertex(data_[0]))) return;
    layout_.vertex = own_id != header_.end() ? own_id - header_.begin() : *column;
    note("vertices in " + column_text(layout_.vertex));
  }

  void keep_sides_apart() {
    if (options_.bipartite && !std::exchange(layout_.two_sided, true))
      note("bipartite, with sides named L and R");
    if (layout_.two_sided || layout_.names || request_.counts ||
        std::max(layout_.source, layout_.target) >= header_.size())
      return;
    if (name_two_kinds(header_[layout_.source], header_[layout_.target]))
      note("equal ids in the two columns are one vertex (--bipartite keeps them apart)");
  }

  void choose_kind_of_ids() {
    Cells ids;
    for (const SampleRow& row : data_)
      ids.insert(ids.end(), {row.cell(layout_.source), row.cell(layout_.target), row.cell(layout_.vertex)});
    std::erase(ids, "");
    const bool numbers = layout_.vertex == no_column
                             ? mostly_numbers(data_, layout_.source, layout_.target)
                             : 2 * std::count_if(ids.begin(), ids.end(), is_number) > std::ssize(ids);
    choose_ids(ids, numbers, options_, plan_);
  }

  /// The header, without the columns that cannot hold a value of an edge.
  std::vector<std::string> other_columns() const {
    std::vector<std::string> others = header_;
    for (const auto& [source, target] : find_vertex_pairs(header_)) others[source] = others[target] = "";
    for (std::size_t column = 0; column < others.size(); ++column) {
      const bool of_vertices =
          layout_.vertex != no_column && header_[layout_.source] == "_start" && column < layout_.source;
      if (is_end(column) || of_vertices) others[column].clear();
    }
    return others;
  }

  /// The columns of numbers that may be weights, though nothing says so.
  std::vector<std::size_t> possible_weights() const {
    const std::vector<std::string> others = other_columns();
    std::vector<std::size_t> columns;
    for (std::size_t column = 0;
         column < (header_.empty() ? std::max(layout_.source, layout_.target) : others.size()); ++column) {
      const bool excluded = header_.empty() ? column < layout_.source || is_end(column) || ends_chosen()
                                            : others[column].empty() || names_a_time(others[column]) ||
                                                  has_role(others[column], ColumnRole::row_number) ||
                                                  names_an_id(others[column]);
      if (!excluded && mostly_numeric_column(data_, column)) columns.push_back(column);
    }
    return columns;
  }

  std::size_t value_column_by_header() {
    const std::vector<std::string> others = other_columns();
    if (const auto named = find_column(others, request_.counts ? ColumnRole::count : ColumnRole::weight))
      return *named;
    const std::vector<std::size_t> possible = possible_weights();
    const bool next_is_possible = !possible.empty() && possible[0] == 2 && layout_.target == 1;
    return header_is_remark_ && (next_is_possible || header_.size() == 2) ? value_column_by_position()
                                                                          : no_column;
  }

  void do_without_weights() {
    if (request_.counts) return;
    const std::vector<std::size_t> possible = possible_weights();
    std::vector<std::string> texts;
    std::vector<std::string> flags;
    for (const std::size_t column : possible) {
      texts.push_back(column_text(column));
      flags.push_back("--weight-column " + std::to_string(column + 1));
    }
    if (!possible.empty() && options_.weights != ReadOptions::Weights::if_present)
      throw Error(plan_.name + ": " + alternatives(texts) + " may or may not hold weights; pass " +
                  alternatives(flags) + ", or --weight-column none");
    note_no_weights(request_, texts, plan_.facts);
  }

  std::size_t value_column_by_position() {
    if (request_.counts) return no_column;
    const std::size_t column = std::max(layout_.source, layout_.target) + 1;
    const auto count = [&](const auto& test) { return count_cells(data_, column, test); };
    if (count([](std::string_view cell) { return cell.starts_with('{'); }) > 0) {
      layout_.value_in_dictionary = true;
      return sample_.text.find("weight") != npos ? column : no_column;
    }
    if (options_.weights == ReadOptions::Weights::if_present)
      return mostly_numeric_column(data_, column) ? column : no_column;
    if (count([](std::string_view cell) { return !cell.empty() && cell != "#"; }) > 0) return column;
    layout_.widest = column;
    return no_column;
  }

  void choose_value_column() {
    layout_.value_is_count = request_.counts;
    if (!options_.weight_column.empty()) {
      layout_.value =
          chosen_column(options_.weight_column, request_.counts ? "--count-column" : "--weight-column");
    } else {
      layout_.value = header_.empty() ? value_column_by_position() : value_column_by_header();
    }
    plan_.facts.has_weights = layout_.value != no_column;
    if (layout_.value == no_column) return do_without_weights();
    note((request_.counts ? "counts in " : "weights in ") + column_text(layout_.value));
    layout_.weights = request_.weight_rules();
    if (request_.counts) layout_.weights.decimal_mark = options_.decimal_mark;
    if (options_.decimal_mark != 0 || layout_.value_in_dictionary || request_.counts) return;
    layout_.weights.points_may_group = layout_.separator == ';';
    const auto with_mark = [&](char mark) {
      return count_cells(data_, layout_.value,
                         [&](std::string_view cell) { return evident_decimal_mark(cell) == mark; });
    };
    layout_.weights.decimal_mark = with_mark('.') > 0 ? '.' : 0;
    if (with_mark(',') > with_mark('.')) {
      layout_.weights.decimal_mark = ',';
      note("decimal commas");
    }
  }

  /// Gephi's column `Type`.
  void find_direction_column() {
    const auto column = find_named_column(header_, "type");
    if (!column || data_.empty()) return;
    const auto says_direction = [](std::string_view cell) {
      return ascii_lower(cell) == "directed" || ascii_lower(cell) == "undirected";
    };
    if (count_cells(data_, *column, says_direction) == data_.size()) layout_.direction = *column;
  }

  void guard_against_shifted_columns() {
    if (layout_.separator == '\t' || data_.empty() || data_[0].cell(2).starts_with('{')) return;
    if (layout_.has_header) {
      if (layout_.names || layout_.value != no_column) layout_.widest = header_.size();
      return;
    }
    if (!layout_.names || ends_chosen() || layout_.target != 1) return;
    const SampleRow& usual = *std::find_if(
        data_.begin(), data_.end() - 1, [&](const SampleRow& row) { return row.width() == layout_.width; });
    layout_.extra_words = count_extra_words(Cells(usual.cells.begin(), usual.cells.end()));
    if (layout_.separator == ' ' && layout_.extra_words >= 2) {
      fail_at(plan_.name, usual.line,
              "the row has " + std::to_string(usual.width()) +
                  " words, so it is unclear where the names end; quote names that have spaces, or pass "
                  "--source-column and --target-column, or --format adjacency");
    }
  }

  const Sample& sample_;
  const Request& request_;
  const ReadOptions& options_;
  Plan& plan_;
  RowLayout& layout_;
  SampleRows split_;
  Rows data_;
  std::vector<std::string> header_;
  /// It is a comment that does not name the ends outright, so it may say less than a header does.
  bool header_is_remark_ = false;
  std::size_t start_ = 0;
};

void plan_edge_list(TextInput& input, const Probe& probe, const Request& request, Plan& plan) {
  skip_to(input, probe.sample, EdgeListPlanner(probe, request, plan).plan());
}

bool has_edge_list_name(const Probe& probe) {
  const std::string_view text = probe.sample.text;
  return probe.extension == ".e" || text.starts_with("% sym") || text.starts_with("% asym") ||
         text.starts_with("% bip");
}

}  // namespace

// No extension is its own: it is what any other name is read and written as.
extern const FileFormat edge_list_format{.title = "edge list",
                                         .names = "edges edgelist csv tsv snap konect graphalytics",
                                         .extensions = "",
                                         .enumerator = ReadOptions::Format::edge_list,
                                         .has_name = has_edge_list_name,
                                         .has_parts = true,
                                         .has_columns = true,
                                         .has_sides = true,
                                         .plan = plan_edge_list};

}  // namespace gasworks::detail::io

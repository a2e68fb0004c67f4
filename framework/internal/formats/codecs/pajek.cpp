// Pajek: sections that start with a star.
#include <algorithm>
#include <map>

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>

namespace gasworks::detail::io {
namespace {

class PajekReader {
 public:
  PajekReader(const Request& request, GraphSink& sink, Facts& facts)
      : request_(request),
        sink_(sink),
        facts_(facts),
        wants_labels_(request.options.ids == ReadOptions::Ids::names) {}

  void take(std::string_view line) {
    line = trim(line);
    if (line.empty() || line[0] == '%' || line[0] == '#') return;
    if (line[0] == '*') return start_section(line);
    switch (section_) {
      case Section::none:
        return;  // free text above the network
      case Section::vertices:
        return take_vertex(line);
      case Section::pairs:
        return take_pair(line);
      case Section::lists:
        return take_list(line);
      case Section::matrix:
        return take_matrix_entries(line);
      case Section::remarks:
        return take_remark(line);
      case Section::other:
        return;
    }
  }

  void finish() {
    end_section();
    if (!has_vertices_) throw Error("the file has no line *Vertices");
    if (!wants_labels_) {
      if (has_labels_) facts_.detected.emplace_back(unused_labels_note);
      return;
    }
    if (labels_.size() != facts_.declared_vertices) {
      throw Error("--ids names needs a label for each vertex, and only " + std::to_string(labels_.size()) +
                  " of " + std::to_string(facts_.declared_vertices) + " have one");
    }
    facts_.labels.first = 1;
    for (auto& [vertex, label] : labels_) facts_.labels.names.push_back(std::move(label));
    check_distinct(facts_.labels.names);
  }

 private:
  enum class Section { none, vertices, pairs, lists, matrix, remarks, other };

  void start_section(std::string_view line) {
    end_section();
    const std::string name = ascii_lower(take_word(line));
    if (name == "*network" || name == "*vertices") {
      // Partitions and vectors repeat the line *Vertices.
      if (name == "*vertices" && section_ == Section::other) return;
      if (has_vertices_) throw Error("the file holds a second network, and only one can be read");
      if (name == "*vertices") start_vertices(line);
      return;
    }
    if (name == "*partition" || name == "*vector" || name == "*permutation" || name == "*cluster" ||
        name == "*hierarchy" || name == "*description") {
      section_ = has_vertices_ ? Section::other : Section::none;
      return;
    }
    if (name == "*arcs" || name == "*edges") {
      section_ = Section::pairs;
    } else if (name == "*arcslist" || name == "*edgeslist") {
      section_ = Section::lists;
    } else if (name == "*matrix") {
      section_ = Section::matrix;
      row_ = 1;
      column_ = first_mode_ + 1;
    } else {
      // Such as *Date or *Author, which may stand anywhere.
      if (has_vertices_ && section_ != Section::other) section_ = Section::remarks;
      remark_ = name;
      return;
    }
    if (!has_vertices_) throw Error("the edges come before the line *Vertices");
    both_ways_ = name.starts_with("*edges") || (section_ == Section::matrix && first_mode_ != 0);
  }

  /// Numbers may be edges of a kind that is not read, as those of *Events are.
  void take_remark(std::string_view line) const {
    if (std::any_of(line.begin(), line.end(), is_digit))
      throw Error(shown(remark_) + " is not a section of Pajek that can be read");
  }

  void start_vertices(std::string_view line) {
    facts_.declared_vertices = whole_number(take_word(line), "the count of vertices");
    first_mode_ = plain_number(take_word(line)).value_or(0);
    if (first_mode_ >= facts_.declared_vertices) first_mode_ = 0;
    has_vertices_ = true;
    section_ = Section::vertices;
  }

  std::uint64_t matrix_rows() const { return first_mode_ != 0 ? first_mode_ : facts_.declared_vertices; }

  void end_section() const {
    if (section_ == Section::matrix && row_ <= matrix_rows())
      throw Error("the matrix ends before it is full");
  }

  VertexId take_id(std::string_view& line) const {
    return vertex_from_one(take_word(line), facts_.declared_vertices);
  }

  void take_vertex(std::string_view line) {
    const VertexId vertex = take_id(line);
    line = trim(line);
    const bool quoted = line.starts_with('"');
    const std::size_t close = line.find('"', 1);
    const std::string_view label = quoted ? line.substr(1, close - 1) : take_word(line);
    has_labels_ = has_labels_ || (!label.empty() && plain_number(label) != vertex);
    if (!wants_labels_ || label.empty()) return;
    if (quoted && close == std::string_view::npos) throw Error("the label's quote is not closed");
    check_name(label);
    if (!labels_.emplace(vertex, label).second)
      throw Error("the vertex " + std::to_string(vertex) + " is listed twice");
  }

  void add(VertexId source, VertexId target, double weight) {
    facts_.directed = facts_.directed || !both_ways_;
    sink_.add(source, target, weight, both_ways_);
  }

  void take_pair(std::string_view line) {
    // A relation's number, as in `2: 1 3`.
    if (std::string_view rest = line; take_word(rest).ends_with(':')) line = rest;
    const VertexId source = take_id(line);
    const VertexId target = take_id(line);
    const std::string_view third = take_word(line);
    // What is drawn, such as `c Blue`, and times, such as `[1-4]`, may stand where the weight would.
    const bool is_attribute = third.starts_with('[') ||
                              (!trim(line).empty() && !is_number(third) && evident_decimal_mark(third) == 0);
    const bool weighted = request_.wants_values() && !third.empty() && !is_attribute;
    facts_.has_weights = facts_.has_weights || weighted;
    add(source, target, weighted ? read_weight(third, request_.weight_rules()) : 1);
  }

  void take_list(std::string_view line) {
    for (const VertexId source = take_id(line); !trim(line).empty();) add(source, take_id(line), 1);
  }

  void take_matrix_entries(std::string_view line) {
    facts_.has_weights = request_.wants_values();
    for (std::string_view word; !(word = take_word(line)).empty();) {
      if (row_ > matrix_rows()) throw Error("there are more entries than the matrix has room for");
      const double value = read_weight(word, facts_.has_weights ? request_.weight_rules() : WeightRules{});
      if (value != 0) add(row_, column_, facts_.has_weights ? value : 1);
      if (column_++ == facts_.declared_vertices) {
        column_ = first_mode_ + 1;
        ++row_;
      }
    }
  }

  const Request& request_;
  GraphSink& sink_;
  Facts& facts_;
  bool wants_labels_;
  Section section_ = Section::none;
  std::string remark_;
  bool has_vertices_ = false;
  bool has_labels_ = false;
  bool both_ways_ = false;
  std::uint64_t first_mode_ = 0;  // how many vertices are of the first kind, in a two-mode network
  std::uint64_t row_ = 0;
  std::uint64_t column_ = 0;
  std::map<VertexId, std::string> labels_;
};

void read_pajek(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  PajekReader reader(request, sink, plan.facts);
  each_line(input, [&](std::string_view line) { reader.take(line); });
  at_line(plan.name, input.lines(), [&] { reader.finish(); });
}

bool has_pajek_signature(const Probe& probe) {
  // A title and other sections may come first.
  std::string_view text = probe.past_comments("%#");
  for (std::size_t index = 0; index < most_title_rows && !text.empty(); ++index) {
    std::string_view line = text.substr(0, line_end(text));
    const std::string first = ascii_lower(take_word(line).substr(0, 16));
    if (index == 0 && (first.starts_with("*vertices") || first.starts_with("*network"))) return true;
    if (first == "*vertices" && is_number(take_word(line))) return true;
    text.remove_prefix(past_blank_lines(text, after_line(text)));
  }
  return false;
}

}  // namespace

extern const FileFormat pajek_format{
    .title = "Pajek",
    .names = "pajek",
    .extensions = ".net .paj",
    .enumerator = ReadOptions::Format::pajek,
    .has_signature = has_pajek_signature,
    .has_name = [](const Probe& probe) { return probe.extension == ".net" && probe.is_blank_file(); },
    .read = read_pajek};

}  // namespace gasworks::detail::io

// UCINET's DL: keywords, and after `data:` a matrix, an edge list or an adjacency list of one mode.
#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>

namespace gasworks::detail::io {
namespace {

/// Removes and returns the first word or quoted label, and nothing at the end of the line.
std::optional<std::string_view> take_dl_token(std::string_view& line, std::string_view dividers) {
  line.remove_prefix(std::min(line.find_first_not_of(dividers), line.size()));
  if (line.empty()) return std::nullopt;
  const std::size_t close = line[0] == '"' ? line.find('"', 1) : npos;
  const std::string_view token =
      close != npos ? line.substr(1, close - 1) : line.substr(0, line.find_first_of(dividers));
  line.remove_prefix(token.size() + (close != npos ? 2 : 0));
  return token;
}

class DlReader {
 public:
  DlReader(const Request& request, GraphSink& sink, Facts& facts)
      : request_(request), sink_(sink), facts_(facts) {}

  void take(std::string_view line) {
    while (!in_data_) {
      const auto token = take_dl_token(line, " \t,=");
      if (!token) return;
      take_keyword(*token);
    }
    Cells cells;
    while (const auto token = take_dl_token(line, " \t,")) cells.push_back(*token);
    if (cells.empty()) return;
    if (layout_ == Layout::matrix) {
      for (const std::string_view cell : cells) take_entry(cell);
      return;
    }
    const VertexId source = vertex(cells[0]);
    if (layout_ == Layout::edges && cells.size() > 3)
      throw Error("an edge has two ends, and perhaps a weight");
    for (std::size_t index = 1;
         index < (layout_ == Layout::edges ? std::min<std::size_t>(cells.size(), 2) : cells.size()); ++index)
      add(source, vertex(cells[index]), layout_ == Layout::edges && cells.size() == 3 ? cells[2] : "1");
  }

  void finish() {
    if (!in_data_) throw Error("the file has no 'data:'");
    if (layout_ == Layout::matrix && row_ <= size_)
      throw Error("the matrix ends before it is full, so the file may be truncated");
    facts_.directed = true;
    const bool named = embedded_ || (!labels_.empty() && request_.options.ids == ReadOptions::Ids::names);
    if (named && !embedded_ && labels_.size() != size_)
      throw Error("--ids names needs a label of its own for each vertex");
    facts_.declared_vertices = named ? labels_.size() : size_;
    if (named) facts_.labels = {.names = labels_, .first = 1};
    if (!labels_.empty()) facts_.detected.emplace_back(named ? "names" : unused_labels_note);
  }

 private:
  enum class Layout { matrix, edges, lists };

  void take_keyword(std::string_view token) {
    const std::string lower = ascii_lower(token);
    const std::string word = lower.ends_with(':') ? lower.substr(0, lower.size() - 1) : lower;
    const std::string before = std::exchange(last_word_, word);
    if (before == "labels" && word == "embedded") {
      embedded_ = true;
      in_labels_ = false;
    } else if (word == "data" && (lower != word || !in_labels_)) {
      if (size_ == 0) throw Error("the count of vertices, 'N =', is missing");
      in_data_ = true;
    } else if (word == "labels" || word == "label") {
      last_word_ = "labels";
      in_labels_ = !has_word("level matrix", before);
      in_titles_ = !in_labels_;
    } else if (has_word("row col column level matrix :", lower)) {
      return;
    } else if (in_labels_ && (labels_seen_ < size_ || !has_word("format diagonal", word))) {
      vertex_labelled(token);
      ++labels_seen_;
    } else if (before == "n") {
      size_ = whole_number(token, "the count of vertices");
    } else if (has_word("fullmatrix fm edgelist1 el1 nodelist1 nl1", word)) {
      layout_ = word[0] == 'f' ? Layout::matrix : word[0] == 'e' ? Layout::edges : Layout::lists;
    } else if (!in_titles_ && !has_word("dl n nm format diagonal present", word) &&
               !(before == "nm" && word == "1")) {
      throw Error(
          "UCINET DL is read with one mode and one matrix, as fullmatrix, edgelist1 or nodelist1, and so not "
          "with " +
          shown(before == "nm" ? "nm = " + word : token));
    }
  }

  VertexId vertex_labelled(std::string_view label) {
    const VertexId number = keys_.number_of(ascii_lower(label)) + VertexId{1};
    if (number > labels_.size()) labels_.emplace_back(label);
    if (number > size_)
      throw Error("there are more labels than the " + std::to_string(size_) +
                  " vertices that 'N =' declares");
    return number;
  }

  VertexId vertex(std::string_view cell) {
    return embedded_ ? vertex_labelled(cell) : vertex_from_one(cell, size_);
  }

  void add(VertexId source, VertexId target, std::string_view cell) {
    const double weight =
        read_weight(cell, request_.wants_values() ? request_.weight_rules() : WeightRules{});
    facts_.has_weights = facts_.has_weights || (request_.wants_values() && weight != 0 && weight != 1);
    if (weight != 0) sink_.add(source, target, weight, false);
  }

  /// Embedded labels stand above the matrix, and before each row.
  void take_entry(std::string_view cell) {
    if (row_ > size_) throw Error("there are more entries than the matrix has room for");
    if (embedded_ && columns_labelled_ < size_) {
      if (vertex_labelled(cell) != ++columns_labelled_)
        throw Error("two columns have the label " + shown(cell));
    } else if (embedded_ && source_ == 0) {
      source_ = vertex_labelled(cell);
    } else {
      add(embedded_ ? source_ : row_, ++column_, cell);
      if (column_ < size_) return;
      column_ = source_ = 0;
      ++row_;
    }
  }

  const Request& request_;
  GraphSink& sink_;
  Facts& facts_;
  NameTable keys_;  // UCINET ignores case
  std::vector<std::string> labels_;
  std::string last_word_;
  Layout layout_ = Layout::matrix;
  bool embedded_ = false;
  bool in_labels_ = false;
  bool in_titles_ = false;  // those of the matrices
  bool in_data_ = false;
  std::uint64_t size_ = 0;
  std::uint64_t labels_seen_ = 0;
  std::uint64_t columns_labelled_ = 0;
  std::uint64_t row_ = 1;
  std::uint64_t column_ = 0;
  VertexId source_ = 0;
};

void read_ucinet(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  DlReader reader(request, sink, plan.facts);
  each_line(input, [&](std::string_view line) { reader.take(line); });
  at_line(plan.name, input.lines(), [&] { reader.finish(); });
}

bool has_ucinet_signature(const Probe& probe) {
  const std::string start = ascii_lower(probe.past_comments("").substr(0, 256));
  std::string_view rest = start;
  constexpr std::string_view dividers = " \t\r\n,=";
  return take_dl_token(rest, dividers) == "dl" &&
         has_word("n nr nc nm format", take_dl_token(rest, dividers).value_or("")) &&
         ascii_lower(probe.sample.text).find("data") != npos;
}

}  // namespace

extern const FileFormat ucinet_format{.title = "UCINET DL",
                                      .names = "dl ucinet",
                                      .extensions = ".dl",
                                      .has_signature = has_ucinet_signature,
                                      .read = read_ucinet};

}  // namespace gasworks::detail::io

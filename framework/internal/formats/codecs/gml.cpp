// GML: nested lists of keys and values.
#include <algorithm>
#include <array>
#include <charconv>
#include <optional>

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>

namespace gasworks::detail::io {
namespace {

/// GML writes quotes, ampersands and other scripts as character references.
std::string without_references(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, char32_t>, 5> named{
      {{"quot", '"'}, {"amp", '&'}, {"lt", '<'}, {"gt", '>'}, {"apos", '\''}}};
  std::string plain;
  while (!text.empty()) {
    const std::size_t end = text[0] == '&' ? text.substr(0, 12).find(';') : std::string_view::npos;
    const std::string_view name = end == std::string_view::npos ? "" : text.substr(1, end - 1);
    std::uint32_t code = 0;
    if (name.starts_with('#')) {
      const bool hex = name.starts_with("#x") || name.starts_with("#X");
      if (std::from_chars(name.begin() + (hex ? 2 : 1), name.end(), code, hex ? 16 : 10).ptr != name.end())
        code = 0;
    }
    for (const auto& [known, letter] : named) code = name == known ? letter : code;
    const bool valid = code != 0 && code <= 0x10ffff && (code < 0xd800 || code >= 0xe000);
    if (valid) {
      append_utf8(plain, code);
    } else {
      plain += text[0];
    }
    text.remove_prefix(valid ? end + 1 : 1);
  }
  return plain;
}

/// Reads by characters, since a whole file may be one line.
class GmlLexer {
 public:
  enum class Kind { word, string, open, close, end };

  explicit GmlLexer(TextInput& input) : input_(input), line_(input.lines() + 1) {}

  Kind next() {
    text_.clear();
    for (bool comment = false; look() >= 0 && (comment || is_space(look()) || look() == '#'); advance()) {
      comment = (comment || look() == '#') && look() != '\n' && look() != '\r';
    }
    token_line_ = line_;
    const int first = look();
    if (first < 0) return Kind::end;
    if (first == '[' || first == ']') {
      advance();
      return first == '[' ? Kind::open : Kind::close;
    }
    if (first != '"') {
      while (look() >= 0 && !is_space(look()) && look() != '[' && look() != ']' && look() != '"') keep();
      return Kind::word;
    }
    for (advance(); look() != '"'; keep()) {
      if (look() < 0) fail("a string opens on this line and is not closed");
    }
    advance();
    if (text_.find('&') != std::string::npos) text_ = without_references(text_);
    return Kind::string;
  }

  const std::string& text() const { return text_; }
  std::uint64_t line() const { return token_line_; }
  [[noreturn]] void fail(std::string_view cause) const { fail_at(input_.name(), token_line_, cause); }

 private:
  static bool is_space(int letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

  /// -1 at the end.
  int look() {
    if (window_.empty()) {
      window_ = input_.peek(split_size);
      input_.drop(window_.size());
    }
    return window_.empty() ? -1 : static_cast<unsigned char>(window_[0]);
  }

  void advance() {
    line_ += std::uint64_t{window_[0] == '\r' || (window_[0] == '\n' && !after_return_)};
    after_return_ = window_[0] == '\r';
    window_.remove_prefix(1);
  }

  void keep() {
    if (text_.size() == longest_token) fail("a word or string is longer than the limit of 16 MiB");
    text_ += window_[0];
    advance();
  }

  TextInput& input_;
  std::string_view window_;
  std::string text_;
  std::uint64_t line_;
  std::uint64_t token_line_ = 0;
  bool after_return_ = false;
};

class GmlReader {
 public:
  GmlReader(TextInput& input, const Request& request, GraphSink& sink, Facts& facts)
      : file_(input.name()),
        lexer_(input),
        request_(request),
        sink_(sink),
        facts_(facts),
        nodes_(request.options) {}

  void read() {
    bool found = false;
    while (next_pair(0)) {
      if (key_ != "graph" || value_ != Kind::open) {
        skip_value(0);
      } else if (std::exchange(found, true)) {
        lexer_.fail("the file holds a second graph, and only one can be read");
      } else {
        read_graph();
      }
    }
    if (!found) throw Error(file_ + ": the file has no 'graph [ ... ]', so it is not GML; see --format");
    const std::string& chosen = request_.options.weight_column;
    if (request_.wants_values() && !chosen.empty() && !facts_.has_weights && has_edges_) {
      throw Error(file_ + ": no edge has the attribute " + shown(chosen) + " that --weight-column names");
    }
    nodes_.finish(file_, sink_, facts_);
  }

 private:
  using Kind = GmlLexer::Kind;

  /// Reads a key and the first token of its value, or returns false at the end of the list.
  bool next_pair(std::size_t depth) {
    const Kind kind = lexer_.next();
    if (kind == (depth == 0 ? Kind::end : Kind::close)) return false;
    if (kind == Kind::end) lexer_.fail("the file ends within a list, so it may be truncated");
    if (kind != Kind::word || is_number(lexer_.text()))
      lexer_.fail("a key is missing before this value or bracket");
    key_ = lexer_.text();
    value_ = lexer_.next();
    if (value_ == Kind::end || value_ == Kind::close) lexer_.fail("the key " + shown(key_) + " has no value");
    return true;
  }

  void skip_value(std::size_t depth) {
    for (std::size_t open = std::size_t{value_ == Kind::open}; open > 0;) {
      if (depth + open > deepest_nesting) lexer_.fail("lists are nested deeper than the limit of 256");
      if (!next_pair(depth + open)) {
        --open;
      } else if (value_ == Kind::open) {
        ++open;
      }
    }
  }

  void read_graph() {
    while (next_pair(1)) {
      if (value_ == Kind::open && key_ == "node") {
        read_node();
      } else if (value_ == Kind::open && key_ == "edge") {
        read_edge();
      } else if (key_ == "directed") {
        if (lexer_.text() != "0" && lexer_.text() != "1") lexer_.fail("'directed' must be 0 or 1");
        facts_.directed = facts_.all_one_way = lexer_.text() == "1";
      } else {
        skip_value(1);
      }
    }
  }

  void read_node() {
    const std::uint64_t line = lexer_.line();
    std::optional<std::string> id;
    std::string label;
    while (next_pair(2)) {
      if (key_ == "id" && value_ != Kind::open) id = lexer_.text();
      if (key_ == "label" || (key_ == "name" && label.empty())) label = lexer_.text();
      skip_value(2);
    }
    at_line(file_, line, [&] {
      if (!id) throw Error("the node has no id");
      nodes_.label(nodes_.declare(*id),
                   label == *id && request_.options.ids != ReadOptions::Ids::names ? "" : label);
    });
  }

  void read_edge() {
    const std::uint64_t line = lexer_.line();
    const std::string& chosen = request_.options.weight_column;
    std::optional<std::string> source;
    std::optional<std::string> target;
    std::optional<std::string> weight;
    std::uint64_t weight_line = line;
    while (next_pair(2)) {
      if (key_ == "source" && value_ != Kind::open) source = lexer_.text();
      if (key_ == "target" && value_ != Kind::open) target = lexer_.text();
      // `value` is also used for words, so it is a weight only where it is not a string.
      if (chosen.empty() ? key_ == "weight" || (key_ == "value" && value_ == Kind::word && !weight)
                         : key_ == chosen) {
        weight = lexer_.text();
        weight_line = lexer_.line();
      }
      skip_value(2);
    }
    double value = 1;
    if (weight && request_.wants_values()) {
      at_line(file_, weight_line, [&] { value = read_weight(*weight, request_.weight_rules()); });
      facts_.has_weights = true;
    }
    at_line(file_, line, [&] {
      if (!source || !target) throw Error(std::string("the edge has no ") + (source ? "target" : "source"));
      const VertexId first = nodes_.mention(*source, line);
      sink_.add(first, nodes_.mention(*target, line), value, true);
    });
    has_edges_ = true;
  }

  const std::string& file_;
  GmlLexer lexer_;
  const Request& request_;
  GraphSink& sink_;
  Facts& facts_;
  NodeIndex nodes_;
  std::string key_;
  Kind value_ = Kind::end;
  bool has_edges_ = false;
};

void read_gml(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  GmlReader(input, request, sink, plan.facts).read();
}

bool has_gml_signature(const Probe& probe) {
  const std::string_view text = probe.past_comments("#");
  const bool opens = text.starts_with("graph") || text.starts_with("Creator") ||
                     text.starts_with("Version") || text.starts_with("creator") ||
                     text.starts_with("version") || text.starts_with("comment");
  for (std::size_t at = 0; opens && (at = text.find("graph", at)) < 4096; ++at) {
    const std::size_t next = text.find_first_not_of(" \t\r\n", at + 5);
    if (next != npos && text[next] == '[') return true;
  }
  return false;
}

}  // namespace

extern const FileFormat gml_format{.title = "GML",
                                   .names = "gml",
                                   .extensions = ".gml",
                                   .enumerator = ReadOptions::Format::gml,
                                   .has_signature = has_gml_signature,
                                   .read = read_gml};

}  // namespace gasworks::detail::io

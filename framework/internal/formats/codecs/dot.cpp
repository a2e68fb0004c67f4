// Graphviz DOT. Of the attributes, only the nodes' labels and the edges' weights are used.
#include <map>

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/attribute_weights.hpp>
#include <gasworks/internal/formats/reading/characters.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>

namespace gasworks::detail::io {
namespace {

class DotLexer {
 public:
  /// A mark is punctuation, or an edge's operator. Only a word can be a keyword.
  enum class Kind { word, string, mark, end };

  explicit DotLexer(TextInput& input) : input_(input) { advance(); }

  bool is_id() const { return kind_ == Kind::word || kind_ == Kind::string; }
  bool at_end() const { return kind_ == Kind::end; }
  /// Whether the token is this keyword or mark.
  bool is(std::string_view text) const {
    return kind_ != Kind::string && text_.size() == text.size() && ascii_lower(text_) == text;
  }
  bool take(std::string_view text) {
    if (!is(text)) return false;
    advance();
    return true;
  }
  void expect(std::string_view text) {
    if (!take(text)) fail_without(shown(text));
  }
  std::string take_id() {
    if (!is_id()) fail_without("a name");
    std::string id = text_;
    for (advance(); take("+"); advance()) {
      if (kind_ != Kind::string) fail_without("a string");
      if (id.append(text_).size() > longest_token) fail(token_too_long);
    }
    return id;
  }

  std::uint64_t line() const { return line_; }
  [[noreturn]] void fail(std::string_view cause) const { fail_at(input_.file(), line_, cause); }

 private:
  static bool is_word_letter(int letter) {
    return letter >= 0x80 || letter == '_' || letter == '.' || (letter >= '0' && letter <= '9') ||
           (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
  }

  [[noreturn]] void fail_without(const std::string& wanted) const {
    fail(at_end() ? "the file ends where " + wanted + " belongs, so it may be truncated"
                  : shown(text_) + " stands where " + wanted + " belongs");
  }

  void pass_comments() {
    for (input_.pass_spaces(); input_.look() == '#' || input_.look() == '/'; input_.pass_spaces()) {
      line_ = input_.line();
      if (input_.take('#') || (input_.take('/') && input_.look() == '/')) {
        input_.pass_line();
        continue;
      }
      if (!input_.take('*')) fail("a slash stands outside a string");
      for (bool star = false; !(star && input_.take('/')); input_.advance()) {
        if (input_.look() < 0) fail("a comment opens on this line and is not closed");
        star = input_.look() == '*';
      }
    }
  }

  void read_quoted() {
    while (!input_.take('"')) {
      if (input_.look() < 0) fail("a string opens on this line and is not closed");
      if (!input_.take('\\')) {
        input_.keep(text_);
      } else if (input_.look() == '\r' || input_.look() == '\n') {
        input_.take('\r');
        input_.take('\n');
      } else if (input_.look() >= 0) {
        if (input_.look() != '"') text_ += '\\';
        input_.keep(text_);
      }
    }
  }

  void read_html() {
    for (std::size_t depth = 0; depth > 0 || !input_.take('>'); input_.keep(text_)) {
      if (input_.look() < 0) fail("a '<' opens on this line and is not closed");
      if (input_.look() == '<') ++depth;
      if (input_.look() == '>') --depth;
    }
  }

  void advance() {
    text_.clear();
    pass_comments();
    line_ = input_.line();
    kind_ = input_.look() < 0 ? Kind::end : Kind::string;
    if (at_end()) return;
    if (input_.take('"')) return read_quoted();
    if (input_.take('<')) return read_html();
    const bool dash = input_.look() == '-';
    kind_ = is_word_letter(input_.look()) ? Kind::word : Kind::mark;
    input_.keep(text_);
    if (dash && (input_.look() == '-' || input_.look() == '>')) return input_.keep(text_);
    if (dash && is_word_letter(input_.look())) kind_ = Kind::word;
    while (kind_ == Kind::word && is_word_letter(input_.look())) input_.keep(text_);
  }

  Characters input_;
  Kind kind_ = Kind::end;
  std::string text_;
  std::uint64_t line_ = 0;
};

/// Reads what stands before the opening brace, and returns whether the graph is directed.
bool read_dot_head(DotLexer& lexer) {
  lexer.take("strict");
  const bool directed = lexer.take("digraph");
  if (!directed) lexer.expect("graph");
  if (lexer.is_id()) lexer.take_id();
  return directed;
}

class DotReader {
 public:
  DotReader(TextInput& input, const Request& request, GraphSink& sink, Facts& facts)
      : file_(input.name()),
        lexer_(input),
        sink_(sink),
        facts_(facts),
        nodes_(request.options),
        weights_(request) {}

  void read() {
    facts_.directed = read_dot_head(lexer_);
    read_body({}, 0);
    if (!lexer_.at_end()) lexer_.fail("more follows the graph, and only one can be read");
    nodes_.finish(file_, sink_, facts_);
    weights_.finish(file_, facts_);
  }

 private:
  using Attributes = std::map<std::string, std::string>;
  using Nodes = std::vector<VertexId>;

  /// Returns the nodes of a subgraph. It has its own copy of the defaults for edges.
  Nodes read_body(Attributes defaults, std::size_t depth) {
    if (depth > deepest_nesting) lexer_.fail("subgraphs are nested deeper than the limit of 256");
    Nodes members;
    for (lexer_.expect("{"); !lexer_.take("}");) {
      if (lexer_.take("edge")) {
        read_attributes(defaults);
      } else if (Attributes unused; lexer_.take("node") || lexer_.take("graph")) {
        read_attributes(unused);
      } else if (!lexer_.take(";")) {
        read_statement(defaults, depth, members);
      }
      if (depth == 0) members.clear();
    }
    std::sort(members.begin(), members.end());
    members.erase(std::unique(members.begin(), members.end()), members.end());
    return members;
  }

  void read_attributes(Attributes& attributes) {
    while (lexer_.take("[")) {
      while (!lexer_.take("]")) {
        std::string& value = attributes[lexer_.take_id()];
        value = lexer_.take("=") ? lexer_.take_id() : "true";
        if (attributes.size() > most_dot_attributes)
          lexer_.fail("there are more attributes than the limit of 256");
        if (!lexer_.take(",")) lexer_.take(";");
      }
    }
  }

  /// A subgraph or a list of nodes, of which `ids` then has the ids. An assignment gives none.
  Nodes read_end(const Attributes& defaults, std::size_t depth, std::vector<std::string>& ids) {
    std::string name;
    const bool keyword = lexer_.take("subgraph");
    if (keyword && lexer_.is_id()) name = lexer_.take_id();
    if (keyword || lexer_.is("{")) {
      Nodes added = lexer_.is("{") ? read_body(defaults, depth + 1) : Nodes();
      if (name.empty()) return added;
      // Subgraphs of one name are one.
      std::set<VertexId>& all = subgraphs_[name];
      all.insert(added.begin(), added.end());
      return {all.begin(), all.end()};
    }
    Nodes nodes;
    do {
      const std::uint64_t line = lexer_.line();
      const std::string id = lexer_.take_id();
      if (lexer_.take("=")) {
        lexer_.take_id();
        break;
      }
      while (lexer_.take(":")) lexer_.take_id();  // a port
      at_line(file_, line, [&] { nodes.push_back(nodes_.add(id)); });
      ids.push_back(id);
    } while (lexer_.take(","));
    return nodes;
  }

  void read_statement(const Attributes& defaults, std::size_t depth, Nodes& members) {
    const std::uint64_t line = lexer_.line();
    std::vector<Nodes> ends;
    std::vector<std::string> ids;
    do {
      ends.push_back(read_end(defaults, depth, ids));
      members.insert(members.end(), ends.back().begin(), ends.back().end());
    } while (lexer_.take(facts_.directed ? "->" : "--"));
    if (lexer_.is("->") || lexer_.is("--"))
      lexer_.fail("a graph has '--' between its nodes, and a digraph '->'");
    Attributes attributes = ends.size() > 1 ? defaults : Attributes();
    read_attributes(attributes);
    at_line(file_, line, [&] {
      if (const auto label = attributes.find("label");
          ends.size() == 1 && label != attributes.end() && label->second != "\\N") {
        for (std::size_t index = 0; index < ids.size(); ++index)
          nodes_.label(ends[0][index], ids[index], label->second);
      }
      for (std::size_t step = 1; step < ends.size(); ++step) join(ends[step - 1], ends[step], attributes);
    });
  }

  void join(const Nodes& sources, const Nodes& targets, const Attributes& attributes) {
    if (sources.size() > 1 && targets.size() > 1) multiplied_ += sources.size() * targets.size();
    if (multiplied_ > most_unseen_vertices)
      throw Error("the edges between subgraphs are more than the limit of 16,777,216");
    for (const VertexId source : sources) {
      for (const VertexId target : targets) {
        for (const auto& [name, text] : attributes) weights_.offer(name, text);
        sink_.add(source, target, weights_.take(), !facts_.directed);
      }
    }
  }

  /// Graphviz knows fewer, and each edge looks at all the defaults.
  static constexpr std::size_t most_dot_attributes = 256;

  const std::string& file_;
  DotLexer lexer_;
  GraphSink& sink_;
  Facts& facts_;
  NodeIndex nodes_;
  AttributeWeights weights_;
  std::map<std::string, std::set<VertexId>> subgraphs_;
  std::uint64_t multiplied_ = 0;
};

void read_dot(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  DotReader(input, request, sink, plan.facts).read();
}

bool has_dot_signature(const Probe& probe) {
  const std::string_view text = probe.past_comments("#");
  if (text.empty() || std::string_view("dDgGsS/").find(text[0]) == npos) return false;
  TextInput input = TextInput::of_text(std::string(text.substr(0, sample_size)));
  try {
    DotLexer lexer(input);
    read_dot_head(lexer);
    return lexer.is("{");
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

extern const FileFormat dot_format{.title = "Graphviz DOT",
                                   .names = "dot graphviz",
                                   .extensions = ".dot .gv",
                                   .has_signature = has_dot_signature,
                                   .read = read_dot};

}  // namespace gasworks::detail::io

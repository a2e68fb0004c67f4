// GML: nested lists of keys and values.
#include <algorithm>
#include <array>
#include <charconv>
#include <optional>

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/attribute_weights.hpp>
#include <gasworks/internal/formats/reading/characters.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>

namespace gasworks::detail::io {
namespace {

/// The character that HTML has under this name, or 0.
std::uint32_t named_character(std::string_view name) {
  // A code point, and the names from there on. A dash fills a gap.
  constexpr std::array<std::pair<std::uint32_t, std::string_view>, 13> runs{
      {{34, "quot"},
       {38, "amp apos"},
       {60, "lt - gt"},
       {160,
        "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg "
        "plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 "
        "iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml "
        "Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave "
        "Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil "
        "egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde "
        "ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml"},
       {338, "OElig oelig"},
       {352, "Scaron scaron"},
       {376, "Yuml"},
       {913,
        "Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron Pi Rho "
        "- Sigma Tau Upsilon Phi Chi Psi Omega"},
       {945,
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
        "sigmaf sigma tau upsilon phi chi psi omega"},
       {8211,
        "ndash mdash - - - lsquo rsquo sbquo - ldquo rdquo bdquo - dagger Dagger bull - - - "
        "hellip"},
       {8364, "euro"},
       {8482, "trade"},
       {8592, "larr uarr rarr darr harr"}}};
  for (auto [code, names] : runs) {
    for (std::string_view next; !(next = take_word(names)).empty(); ++code) {
      if (next == name && name != "-") return code;
    }
  }
  return 0;
}

/// GML writes quotes, ampersands and other scripts as character references.
std::string without_references(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const std::size_t end = text[0] == '&' ? text.substr(0, 12).find(';') : std::string_view::npos;
    const std::string_view name = end == std::string_view::npos ? "" : text.substr(1, end - 1);
    std::uint32_t code = 0;
    if (name.starts_with('#')) {
      const bool hex = name.starts_with("#x") || name.starts_with("#X");
      if (std::from_chars(name.begin() + (hex ? 2 : 1), name.end(), code, hex ? 16 : 10).ptr != name.end())
        code = 0;
    } else if (!name.empty()) {
      code = named_character(name);
    }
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

class GmlLexer {
 public:
  enum class Kind { word, string, open, close, end };

  explicit GmlLexer(TextInput& input) : input_(input) {}

  Kind next() {
    text_.clear();
    for (input_.pass_spaces(); input_.look() == '#'; input_.pass_spaces()) input_.pass_line();
    token_line_ = input_.line();
    if (input_.look() < 0) return Kind::end;
    if (input_.take('[')) return Kind::open;
    if (input_.take(']')) return Kind::close;
    if (!input_.take('"')) {
      while (!ends_word(input_.look())) input_.keep(text_);
      return Kind::word;
    }
    for (; !input_.take('"'); input_.keep(text_)) {
      if (input_.look() < 0) fail("a string opens on this line and is not closed");
    }
    if (text_.find('&') != std::string::npos) text_ = without_references(text_);
    return Kind::string;
  }

  const std::string& text() const { return text_; }
  std::uint64_t line() const { return token_line_; }
  [[noreturn]] void fail(std::string_view cause) const { fail_at(input_.file(), token_line_, cause); }

 private:
  static bool ends_word(int letter) {
    return letter < 0 || Characters::is_space(letter) || letter == '[' || letter == ']' || letter == '"';
  }

  Characters input_;
  std::string text_;
  std::uint64_t token_line_ = 0;
};

class GmlReader {
 public:
  GmlReader(TextInput& input, const Request& request, GraphSink& sink, Facts& facts)
      : file_(input.name()),
        lexer_(input),
        sink_(sink),
        facts_(facts),
        nodes_(request.options),
        weights_(request) {}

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
    nodes_.finish(file_, sink_, facts_);
    weights_.finish(file_, facts_);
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
      nodes_.label(nodes_.declare(*id), *id, label);
    });
  }

  void read_edge() {
    const std::uint64_t line = lexer_.line();
    std::optional<std::string> source;
    std::optional<std::string> target;
    while (next_pair(2)) {
      if (value_ == Kind::open) {
        skip_value(2);
      } else if (key_ == "source" || key_ == "target") {
        (key_ == "source" ? source : target) = lexer_.text();
      } else {
        at_line(file_, lexer_.line(), [&] { weights_.offer(key_, lexer_.text()); });
      }
    }
    at_line(file_, line, [&] {
      if (!source || !target) throw Error(std::string("the edge has no ") + (source ? "target" : "source"));
      const VertexId first = nodes_.mention(*source, line);
      sink_.add(first, nodes_.mention(*target, line), weights_.take(), true);
    });
  }

  const std::string& file_;
  GmlLexer lexer_;
  GraphSink& sink_;
  Facts& facts_;
  NodeIndex nodes_;
  AttributeWeights weights_;
  std::string key_;
  Kind value_ = Kind::end;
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

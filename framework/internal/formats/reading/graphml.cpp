// Expat streams, so a large file is never held whole. It is given no way to fetch anything.
#include <exception>
#include <memory>
#include <optional>
#include <set>

#include <expat.h>

#include <gasworks/internal/formats/reading/formats.hpp>
#include <gasworks/internal/formats/reading/limits.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {
namespace {

using Attributes = const XML_Char**;

std::optional<std::string_view> attribute(Attributes attributes, std::string_view name) {
  for (; *attributes != nullptr; attributes += 2) {
    if (name == attributes[0]) return attributes[1];
  }
  return std::nullopt;
}

std::string_view required(Attributes attributes, std::string_view name, std::string_view element) {
  const auto value = attribute(attributes, name);
  if (!value) throw Error("the " + std::string(element) + " has no " + std::string(name));
  return *value;
}

std::string_view without_space(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  return first == std::string_view::npos ? ""
                                         : text.substr(first, text.find_last_not_of(" \t\r\n") + 1 - first);
}

/// Turns the events of an XML parser into a graph. Nested graphs are flattened.
class GraphmlBuilder {
 public:
  GraphmlBuilder(const Request& request, GraphSink& sink, Facts& facts)
      : request_(request), sink_(sink), facts_(facts), nodes_(request.options) {}

  void start(std::string_view name, Attributes attributes, std::uint64_t line) {
    if (open_.size() == deepest_nesting) throw Error("elements are nested deeper than the limit of 256");
    if (open_.empty() && name != "graphml")
      throw Error("the root element is " + shown(name) + ", so this is not GraphML");
    const Element parent = open_.empty() ? Element{.kind = Kind::root} : open_.back();
    Element element{.both_ways = parent.both_ways};
    if (open_.empty()) {
      element.kind = Kind::root;
    } else if (parent.kind == Kind::root && name == "key") {
      element.kind = take_key(attributes);
    } else if (parent.kind == Kind::weight_key && name == "default") {
      element.kind = Kind::default_weight;
    } else if (name == "graph" &&
               (parent.kind == Kind::root || parent.kind == Kind::node || parent.kind == Kind::edge)) {
      start_graph(element, parent, attributes);
    } else if (parent.kind == Kind::graph) {
      start_member(element, name, attributes, line);
    } else if (name == "data") {
      const std::string_view key = attribute(attributes, "key").value_or("");
      if (parent.kind == Kind::edge && weight_keys_.contains(key)) element.kind = Kind::weight;
      if (parent.kind == Kind::node && label_key_ == key) element.kind = Kind::label;
    }
    if (holds_text(element.kind)) text_.clear();
    open_.push_back(element);
  }

  void text(std::string_view piece) {
    if (!holds_text(open_.back().kind)) return;
    if (text_.size() > longest_token) throw Error("a value is longer than the limit of 16 MiB");
    text_ += piece;
  }

  void end() {
    const Element element = open_.back();
    open_.pop_back();
    if (element.kind == Kind::edge)
      sink_.add(element.source, element.target, element.weight, element.both_ways);
    if (element.kind == Kind::label &&
        (request_.options.ids == ReadOptions::Ids::names || text_ != last_node_id_)) {
      nodes_.label(open_.back().source, text_);
    }
    if (element.kind == Kind::weight || element.kind == Kind::default_weight) {
      (element.kind == Kind::weight ? open_.back().weight : default_weight_) =
          read_weight(without_space(text_), request_.weight_rules());
    }
  }

  void finish(const std::string& file) {
    if (!has_graph_) throw Error(file + ": the file has no graph element");
    if (request_.wants_values() && !request_.options.weight_column.empty() && weight_keys_.empty()) {
      throw Error(file + ": edges have no attribute " + shown(request_.options.weight_column) +
                  " for --weight-column");
    }
    facts_.has_weights = !weight_keys_.empty();
    nodes_.finish(file, sink_, facts_);
  }

 private:
  enum class Kind { other, root, weight_key, graph, node, edge, default_weight, weight, label };

  struct Element {
    Kind kind = Kind::other;
    bool both_ways = true;
    VertexId source = 0;  // or the node itself
    VertexId target = 0;
    double weight = 1;
  };

  static bool holds_text(Kind kind) { return kind >= Kind::default_weight; }

  Kind take_key(Attributes attributes) {
    const std::string_view id = required(attributes, "id", "key");
    const std::string_view scope = attribute(attributes, "for").value_or("all");
    const std::string name = ascii_lower(attribute(attributes, "attr.name").value_or(id));
    if ((scope == "node" || scope == "all") && (name == "label" || (name == "name" && !label_key_)))
      label_key_ = id;
    if ((scope != "edge" && scope != "all") || !request_.wants_values()) return Kind::other;
    const std::string& chosen = request_.options.weight_column;
    const bool numeric_value =
        name == "value" && attribute(attributes, "attr.type").value_or("string") != "string";
    if (chosen.empty() ? name != "weight" && (weight_name_ == "weight" || !numeric_value)
                       : name != ascii_lower(chosen))
      return Kind::other;
    // NetworkX declares a key for each type of number that it meets.
    if (name != weight_name_) weight_keys_.clear();
    weight_keys_.emplace(id);
    weight_name_ = name;
    return Kind::weight_key;
  }

  void start_graph(Element& element, const Element& parent, Attributes attributes) {
    if (parent.kind == Kind::root && std::exchange(has_graph_, true))
      throw Error("the file holds a second graph, and only one can be read");
    const std::string_view kind =
        attribute(attributes, "edgedefault").value_or(parent.both_ways ? "undirected" : "directed");
    if (kind != "directed" && kind != "undirected")
      throw Error("edgedefault is " + shown(kind) + ", and neither directed nor undirected");
    element.kind = Kind::graph;
    element.both_ways = kind == "undirected";
    if (parent.kind == Kind::root) facts_.directed = !element.both_ways;
  }

  void start_member(Element& element, std::string_view name, Attributes attributes, std::uint64_t line) {
    if (name == "hyperedge") throw Error("hyperedges cannot be read");
    if (name == "node") {
      element.kind = Kind::node;
      last_node_id_ = required(attributes, "id", "node");
      element.source = nodes_.declare(last_node_id_);
    } else if (name == "edge") {
      element.kind = Kind::edge;
      element.source = nodes_.mention(required(attributes, "source", "edge"), line);
      element.target = nodes_.mention(required(attributes, "target", "edge"), line);
      element.weight = default_weight_;
      if (const auto directed = attribute(attributes, "directed"))
        element.both_ways = *directed != "true" && *directed != "1";
      facts_.directed = facts_.directed || !element.both_ways;
    }
  }

  const Request& request_;
  GraphSink& sink_;
  Facts& facts_;
  NodeIndex nodes_;
  std::vector<Element> open_;
  std::set<std::string, std::less<>> weight_keys_;
  std::string weight_name_;
  std::optional<std::string> label_key_;
  double default_weight_ = 1;
  std::string text_;
  std::string last_node_id_;
  bool has_graph_ = false;
};

class XmlReader {
 public:
  XmlReader(TextInput& input, GraphmlBuilder& builder) : input_(input), builder_(builder) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const XML_Char* name, Attributes attributes) {
          handle(self, [&](XmlReader& reader) { reader.builder_.start(name, attributes, reader.line()); });
        },
        [](void* self, const XML_Char* /*name*/) {
          handle(self, [](XmlReader& reader) { reader.builder_.end(); });
        });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const XML_Char* text, int size) {
      handle(self, [&](XmlReader& reader) { reader.builder_.text({text, static_cast<std::size_t>(size)}); });
    });
    XML_SetEntityDeclHandler(parser_.get(),
                             [](void* self, auto... /*declaration*/) { refuse_entities(self); });
    XML_SetSkippedEntityHandler(parser_.get(),
                                [](void* self, auto... /*reference*/) { refuse_entities(self); });
    XML_SetAttlistDeclHandler(parser_.get(),
                              [](void* self, auto... /*declaration*/) { refuse_entities(self); });
    XML_SetCommentHandler(parser_.get(), [](void* self, const XML_Char* /*text*/) {
      handle(self, [](XmlReader& /*reader*/) {});
    });
  }

  void read() {
    for (bool last = false; !last;) {
      // Expat scans an unfinished token anew with each piece, so pieces grow with it.
      const std::string_view piece = input_.peek(block_size + quiet_bytes_);
      last = piece.empty();
      quiet_bytes_ += piece.size();
      const XML_Status status =
          XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), static_cast<int>(last));
      if (failure_) std::rethrow_exception(failure_);
      if (status != XML_STATUS_OK) fail_in_parser(last);
      if (quiet_bytes_ > longest_token)
        fail_at(input_.name(), line(), "a tag or comment is longer than the limit of 16 MiB");
      input_.drop(piece.size());
    }
  }

 private:
  std::uint64_t line() const { return input_.lines() + XML_GetCurrentLineNumber(parser_.get()); }

  [[noreturn]] void fail_in_parser(bool last) const {
    const XML_Error code = XML_GetErrorCode(parser_.get());
    if (code == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
    fail_at(input_.name(), line(),
            last ? "the XML ends too early, so the file may be truncated"
                 : "the XML is not valid: " + std::string(XML_ErrorString(code)) +
                       (code == XML_ERROR_INVALID_TOKEN ? "; if the text is not UTF-8, see --encoding" : ""));
  }

  /// No exception may pass through the parser's C code.
  template <class Step>
  static void handle(void* self, const Step& step) {
    auto& reader = *static_cast<XmlReader*>(self);
    if (reader.failure_) return;
    reader.quiet_bytes_ = 0;
    try {
      try {
        step(reader);
      } catch (const Error& error) {
        fail_at(reader.input_.name(), reader.line(), error.what());
      }
    } catch (...) {
      reader.failure_ = std::current_exception();
      XML_StopParser(reader.parser_.get(), XML_FALSE);
    }
  }

  static void refuse_entities(void* self) {
    handle(self, [](XmlReader& /*reader*/) {
      throw Error(
          "XML entities and attribute lists of a document's own are not expanded; write their text in place");
    });
  }

  TextInput& input_;
  GraphmlBuilder& builder_;
  // The input is already UTF-8, whatever its declaration says.
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate("UTF-8"),
                                                                       XML_ParserFree};
  std::exception_ptr failure_;
  std::size_t quiet_bytes_ = 0;  // since the last event
};

}  // namespace

void read_graphml(TextInput& input, const Request& request, GraphSink& sink, Facts& facts) {
  // Blank lines before the declaration are not valid XML, but they are harmless.
  input.skip(std::min(input.peek(block_size).find_first_not_of(" \t\r\n"), input.peek(block_size).size()));
  GraphmlBuilder builder(request, sink, facts);
  XmlReader(input, builder).read();
  builder.finish(input.name());
}

}  // namespace gasworks::detail::io

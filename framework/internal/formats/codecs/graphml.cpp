// GraphML. Expat streams, so a large file is never held whole. It is given no way to fetch anything.
#include <cmath>
#include <exception>
#include <memory>
#include <optional>
#include <set>

#include <expat.h>

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>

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
    const auto refuse_entities = [](void* self, auto... /*details*/) {
      handle(self, [](XmlReader& /*reader*/) {
        throw Error(
            "XML entities and attribute lists of a document's own are not expanded; write their text in "
            "place");
      });
    };
    XML_SetEntityDeclHandler(parser_.get(), refuse_entities);
    XML_SetSkippedEntityHandler(parser_.get(), refuse_entities);
    XML_SetAttlistDeclHandler(parser_.get(), refuse_entities);
    XML_SetCommentHandler(parser_.get(), [](void* self, const XML_Char* /*text*/) {
      handle(self, [](XmlReader& /*reader*/) {});
    });
  }

  void read() {
    for (bool last = false; !last;) {
      // Expat scans an unfinished token anew with each piece, so pieces grow with it.
      const std::string_view piece = input_.peek(split_size + quiet_bytes_);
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
      at_line(reader.input_.name(), reader.line(), [&] { step(reader); });
    } catch (...) {
      reader.failure_ = std::current_exception();
      XML_StopParser(reader.parser_.get(), XML_FALSE);
    }
  }

  TextInput& input_;
  GraphmlBuilder& builder_;
  // The input is already UTF-8, whatever its declaration says.
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate("UTF-8"),
                                                                       XML_ParserFree};
  std::exception_ptr failure_;
  std::size_t quiet_bytes_ = 0;  // since the last event
};

void read_graphml(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  // Blank lines before the declaration are not valid XML, but they are harmless.
  input.skip(std::min(input.peek(split_size).find_first_not_of(" \t\r\n"), input.peek(split_size).size()));
  GraphmlBuilder builder(request, sink, plan.facts);
  XmlReader(input, builder).read();
  builder.finish(input.name());
}

class GraphmlWriter {
 public:
  explicit GraphmlWriter(Output& output) : output_(output) {}

  /// Keys are named by the element's first letter and the column's number.
  void declare_keys(std::string& out, const Table& table, std::string_view element) const {
    for (std::size_t column = table.key_columns(); column < table.columns().size(); ++column) {
      out.append("  <key id=\"")
          .append(key_of(element, column))
          .append("\" for=\"")
          .append(element)
          .append("\" attr.name=\"");
      append_text(out, table.columns()[column].name);
      out.append("\" attr.type=\"").append(type_name(cell_type(table.columns()[column]))).append("\"/>\n");
    }
  }

  void append_id(std::string& out, VertexId id) const {
    if (output_.names()) {
      append_text(out, name_of(*output_.names(), id));
    } else {
      append_number(out, id);
    }
  }

  void write_elements(const Table& table, std::string_view element) const {
    const auto format = [&](const RowBatch& batch, std::string& out) {
      for (std::size_t row = 0; row < batch.size(); ++row) {
        out.append("    <").append(element).append(table.key_columns() == 1 ? " id=\"" : " source=\"");
        append_id(out, batch[row][0]);
        if (table.key_columns() == 2) append_id(out += "\" target=\"", batch[row][1]);
        if (table.columns().size() == table.key_columns()) {
          out += "\"/>\n";
          continue;
        }
        out += "\">";
        for (std::size_t column = table.key_columns(); column < table.columns().size(); ++column) {
          out.append("<data key=\"").append(key_of(element, column)).append("\">");
          append_value(out, batch, cell_type(table.columns()[column]), batch[row][column]);
          out += "</data>";
        }
        out.append("</").append(element).append(">\n");
      }
    };
    SortedRows(output_.context(), table).visit(format, [&](std::string_view text) { output_.write(text); });
  }

 private:
  static std::string key_of(std::string_view element, std::size_t column) {
    return element[0] + std::to_string(column);
  }

  static std::string_view type_name(CellType type) {
    // An id is a label even where it is a number, and may not fit a signed one.
    if (type == CellType::text || type == CellType::vertex) return "string";
    return type == CellType::whole || type == CellType::integer ? "long" : "double";
  }

  void append_value(std::string& out, const RowBatch& batch, CellType type, std::uint64_t word) const {
    if (type == CellType::text) return append_text(out, batch.text(word));
    if (type == CellType::vertex) return append_id(out, word);
    const double value = as_real(type, word);
    if (std::isfinite(value)) return append_number(out, word, type);
    // As Java, and so Gephi, spells them. Python reads these too.
    if (value < 0) out += '-';
    out += std::isnan(value) ? "NaN" : "Infinity";
  }

  void append_text(std::string& out, std::string_view text) const {
    bool fits = is_utf8(text) && text.find("\xef\xbf\xbe") == std::string_view::npos &&
                text.find("\xef\xbf\xbf") == std::string_view::npos;
    for (const char letter : text) {
      if (std::string_view("<>&\"\t\n\r").find(letter) != std::string_view::npos) {
        out.append("&#").append(std::to_string(int{letter})) += ';';
      } else {
        fits = fits && static_cast<unsigned char>(letter) >= ' ';
        out += letter;
      }
    }
    if (!fits)
      throw Error("cannot write " + output_.path() + ": " + shown(text) +
                  " has a character that XML cannot hold; write TSV or CSV");
  }

  Output& output_;
};

void write_graphml(Output& output, const Table& edges, const Table* vertices) {
  const VertexIndex index(output.context(), edges, vertices);
  const GraphmlWriter writer(output);
  output.write_once([&] {
    std::string text =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml "
        "xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n";
    if (vertices != nullptr) writer.declare_keys(text, *vertices, "node");
    writer.declare_keys(text, edges, "edge");
    output.write(text + "  <graph edgedefault=\"" + (edges.directed() ? "directed" : "undirected") + "\">\n");
    for (const VertexId id : index.unlisted()) {
      text = "    <node id=\"";
      writer.append_id(text, id);
      output.write(text += "\"/>\n");
    }
  });
  if (vertices != nullptr) writer.write_elements(*vertices, "node");
  writer.write_elements(edges, "edge");
  output.write_once([&] { output.write("  </graph>\n</graphml>\n"); });
}

bool has_graphml_signature(const Probe& probe) {
  return probe.past_comments("").starts_with('<') && probe.sample.text.find("<graphml") != npos;
}

}  // namespace

extern const FileFormat graphml_format{.title = "GraphML",
                                       .names = "graphml",
                                       .extensions = ".graphml",
                                       .enumerator = ReadOptions::Format::graphml,
                                       .has_signature = has_graphml_signature,
                                       .read = read_graphml,
                                       .write = write_graphml,
                                       .holds_vertex_values = true};

}  // namespace gasworks::detail::io

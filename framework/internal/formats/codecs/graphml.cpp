// GraphML, with the labels that yEd keeps in its drawings.
#include <cmath>
#include <map>

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/attribute_weights.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>
#include <gasworks/internal/formats/reading/xml.hpp>

namespace gasworks::detail::io {
namespace {

/// Nested graphs are flattened.
class GraphmlReader final : public XmlHandler {
 public:
  GraphmlReader(const Request& request, GraphSink& sink, Facts& facts)
      : sink_(sink),
        facts_(facts),
        nodes_(request.options),
        weights_(request),
        wants_values_(request.wants_values()) {}

  bool start(const XmlTag& tag) override {
    const Kind parent = open_.empty() ? Kind::other : open_.back().kind;
    Element element{.both_ways = open_.empty() || open_.back().both_ways};
    if (open_.empty()) {
      element.kind = Kind::root;
    } else if (parent == Kind::root && tag.name == "key") {
      take_key(element, tag);
    } else if (parent == Kind::edge_key && tag.name == "default") {
      element.kind = Kind::edge_default;
    } else if (tag.name == "graph" &&
               (parent == Kind::root || parent == Kind::node || parent == Kind::edge)) {
      start_graph(element, parent, tag);
    } else if (parent == Kind::graph) {
      start_member(element, tag);
    } else if (tag.name == "data") {
      const std::string_view key = tag.find("key").value_or("");
      if (parent == Kind::node && label_key_ == key) element.kind = Kind::label;
      if (const auto known = edge_keys_.find(key); parent == Kind::edge && known != edge_keys_.end())
        element = {.kind = Kind::edge_value, .name = known->second};
    } else if (has_word("NodeLabel EdgeLabel Label Label.Text", tag.name)) {
      element.kind = Kind::drawn_label;
      take_drawn_label(tag.find("Text").value_or(""));
    }
    open_.push_back(std::move(element));
    return open_.back().kind >= Kind::edge_default;
  }

  void end(std::string_view /*name*/, std::string_view text) override {
    const Element element = std::move(open_.back());
    open_.pop_back();
    if (element.kind == Kind::edge_default) defaults_[open_.back().name] = without_space(text);
    if (element.kind == Kind::edge_value) weights_.offer(element.name, without_space(text));
    if (element.kind == Kind::label && !text.empty()) open_.back().label = text;
    if (element.kind == Kind::drawn_label) take_drawn_label(without_space(text));
    if (element.kind == Kind::node) nodes_.label(element.source, element.name, element.label);
    if (element.kind == Kind::edge) {
      if (!element.label.empty()) weights_.offer("label", element.label);
      sink_.add(element.source, element.target, weights_.take(), element.both_ways);
    }
  }

  void finish(const std::string& file) {
    if (!has_graph_) throw Error(file + ": the file has no graph element");
    nodes_.finish(file, sink_, facts_);
    weights_.finish(file, facts_);
  }

 private:
  /// Those from `edge_default` on hold text.
  enum class Kind { other, root, edge_key, graph, node, edge, edge_default, edge_value, label, drawn_label };

  struct Element {
    Kind kind = Kind::other;
    bool both_ways = true;
    VertexId source = 0;  // or the node itself
    VertexId target = 0;
    std::string name{};  // of a node or an attribute
    std::string label{};
  };

  void take_key(Element& element, const XmlTag& tag) {
    const std::string_view id = tag.required("id");
    const std::string_view scope = tag.find("for").value_or("all");
    const std::string_view name = tag.find("attr.name").value_or(id);
    const std::string lower = ascii_lower(name);
    if ((scope == "node" || scope == "all") && (lower == "label" || (lower == "name" && !label_key_)))
      label_key_ = id;
    if ((scope != "edge" && scope != "all") || !wants_values_) return;
    element = {.kind = Kind::edge_key, .name = std::string(name)};
    edge_keys_.emplace(id, name);
    weights_.declare(name);
  }

  /// The first one counts, and only if no attribute gives a label.
  void take_drawn_label(std::string_view text) {
    const auto owner = std::find_if(open_.rbegin(), open_.rend(), [](const Element& element) {
      return element.kind == Kind::node || element.kind == Kind::edge;
    });
    if (owner != open_.rend() && owner->label.empty()) owner->label = text;
  }

  void start_graph(Element& element, Kind parent, const XmlTag& tag) {
    if (parent == Kind::root && std::exchange(has_graph_, true))
      throw Error("the file holds a second graph, and only one can be read");
    const std::string_view kind =
        tag.find("edgedefault").value_or(element.both_ways ? "undirected" : "directed");
    if (kind != "directed" && kind != "undirected")
      throw Error("edgedefault is " + shown(kind) + ", and neither directed nor undirected");
    element.kind = Kind::graph;
    element.both_ways = kind == "undirected";
    if (parent == Kind::root) facts_.directed = !element.both_ways;
  }

  void start_member(Element& element, const XmlTag& tag) {
    if (tag.name == "hyperedge") throw Error("hyperedges cannot be read");
    if (tag.name == "node") {
      element.kind = Kind::node;
      element.name = tag.required("id");
      element.source = nodes_.declare(element.name);
    } else if (tag.name == "edge") {
      element.kind = Kind::edge;
      element.source = nodes_.mention(tag.required("source"), tag.line);
      element.target = nodes_.mention(tag.required("target"), tag.line);
      for (const auto& [name, text] : defaults_) weights_.offer(name, text);
      if (const auto directed = tag.find("directed"))
        element.both_ways = *directed != "true" && *directed != "1";
      facts_.directed = facts_.directed || !element.both_ways;
    }
  }

  GraphSink& sink_;
  Facts& facts_;
  NodeIndex nodes_;
  AttributeWeights weights_;
  bool wants_values_;
  std::vector<Element> open_;
  std::map<std::string, std::string, std::less<>> edge_keys_;  // names by id
  std::map<std::string, std::string> defaults_;
  std::optional<std::string> label_key_;
  bool has_graph_ = false;
};

void read_graphml(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  GraphmlReader reader(request, sink, plan.facts);
  read_xml(input, "graphml", reader);
  reader.finish(input.name());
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
      append_text(out, attribute_name(table, column));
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
  /// Gephi takes some names for properties of its drawing, and then shows no column for them.
  std::string attribute_name(const Table& table, std::size_t column) const {
    const std::string& own = table.columns()[column].name;
    if (!has_word("id edgeid label edgelabel color size x y z r g b", ascii_lower(own))) return own;
    std::string name = own + "_value";
    while (std::any_of(table.columns().begin(), table.columns().end(),
                       [&](const Table::Column& other) { return other.name == name; }))
      name += '_';
    output_.note("Gephi would draw the column " + shown(own) + ", so it is named " + shown(name));
    return name;
  }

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

}  // namespace

extern const FileFormat graphml_format{
    .title = "GraphML",
    .names = "graphml",
    .extensions = ".graphml",
    .enumerator = ReadOptions::Format::graphml,
    .has_signature = [](const Probe& probe) { return has_xml_root(probe.sample.text, "graphml"); },
    .read = read_graphml,
    .write = write_graphml,
    .holds_vertex_values = true};

}  // namespace gasworks::detail::io

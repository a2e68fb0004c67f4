// GEXF, Gephi's own format. Nested nodes are flattened, and times are passed over.
#include <map>

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/attribute_weights.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>
#include <gasworks/internal/formats/reading/xml.hpp>

namespace gasworks::detail::io {
namespace {

class GexfReader final : public XmlHandler {
 public:
  GexfReader(const Request& request, GraphSink& sink, Facts& facts)
      : sink_(sink), facts_(facts), nodes_(request.options), weights_(request) {}

  bool start(const XmlTag& tag) override {
    if (tag.name == "graph") {
      if (std::exchange(has_graph_, true))
        throw Error("the file holds a second graph, and only one can be read");
      default_type_ = tag.find("defaultedgetype").value_or("undirected");
      facts_.directed = is_directed(default_type_);
    } else if (tag.name == "attributes") {
      of_edges_ = tag.find("class") == "edge";
    } else if (tag.name == "attribute" && of_edges_) {
      last_title_ = titles_[std::string(tag.required("id"))] = tag.find("title").value_or(tag.required("id"));
    } else if (tag.name == "node") {
      nodes_.label(nodes_.declare(tag.required("id")), tag.required("id"), tag.find("label").value_or(""));
    } else if (tag.name == "edge") {
      start_edge(tag);
    } else if (tag.name == "attvalue" && edge_) {
      const std::string_view id = tag.find("for").value_or(tag.find("id").value_or(""));
      const auto title = titles_.find(id);
      weights_.offer(title != titles_.end() ? title->second : id, tag.required("value"));
    }
    return tag.name == "default" && of_edges_;
  }

  void end(std::string_view name, std::string_view text) override {
    if (name == "default" && of_edges_) defaults_[last_title_] = without_space(text);
    if (name != "edge") return;
    sink_.add(edge_->source, edge_->target, weights_.take(), edge_->both_ways);
    edge_.reset();
  }

  void finish(const std::string& file) {
    if (!has_graph_) throw Error(file + ": the file has no graph element");
    nodes_.finish(file, sink_, facts_);
    weights_.finish(file, facts_);
  }

 private:
  struct Edge {
    VertexId source;
    VertexId target;
    bool both_ways;
  };

  static bool is_directed(std::string_view type) {
    if (!has_word("directed undirected mutual", type))
      throw Error("the edge type " + shown(type) + " is not directed, undirected or mutual");
    return type == "directed";
  }

  void start_edge(const XmlTag& tag) {
    if (edge_) throw Error("the edge is within another");
    edge_ = Edge{nodes_.mention(tag.required("source"), tag.line),
                 nodes_.mention(tag.required("target"), tag.line),
                 !is_directed(tag.find("type").value_or(default_type_))};
    facts_.directed = facts_.directed || !edge_->both_ways;
    for (const auto& [name, text] : defaults_) weights_.offer(name, text);
    for (const std::string_view name : {"weight", "label"}) {
      if (const auto text = tag.find(name)) weights_.offer(name, *text);
    }
  }

  GraphSink& sink_;
  Facts& facts_;
  NodeIndex nodes_;
  AttributeWeights weights_;
  std::map<std::string, std::string, std::less<>> titles_;  // of the edges' attributes, by id
  std::map<std::string, std::string> defaults_;
  std::string last_title_;
  std::string default_type_ = "undirected";
  std::optional<Edge> edge_;
  bool of_edges_ = false;
  bool has_graph_ = false;
};

void read_gexf(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  GexfReader reader(request, sink, plan.facts);
  read_xml(input, "gexf", reader);
  reader.finish(input.name());
}

}  // namespace

extern const FileFormat gexf_format{
    .title = "GEXF",
    .names = "gexf",
    .extensions = ".gexf",
    .has_signature = [](const Probe& probe) { return has_xml_root(probe.sample.text, "gexf"); },
    .read = read_gexf};

}  // namespace gasworks::detail::io

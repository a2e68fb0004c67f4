// XGMML, as Cytoscape writes it. Nested graphs are flattened.
#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/attribute_weights.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>
#include <gasworks/internal/formats/reading/xml.hpp>

namespace gasworks::detail::io {
namespace {

class XgmmlReader final : public XmlHandler {
 public:
  XgmmlReader(const Request& request, GraphSink& sink, Facts& facts)
      : sink_(sink), facts_(facts), nodes_(request.options), weights_(request) {}

  bool start(const XmlTag& tag) override {
    if (tag.ancestors.empty()) facts_.directed = tag.find("directed") == "1";
    // A group refers to nodes and edges that stand elsewhere.
    if (tag.find("xlink:href")) return false;
    if (tag.name == "node") {
      const std::string_view id = tag.find("id") ? tag.required("id") : tag.required("label");
      nodes_.label(nodes_.add(id), id, tag.find("label").value_or(""));
    } else if (tag.name == "edge") {
      if (in_edge_) throw Error("the edge is within another");
      in_edge_ = true;
      source_ = nodes_.mention(tag.required("source"), tag.line);
      target_ = nodes_.mention(tag.required("target"), tag.line);
      const auto directed = tag.find("cy:directed");
      both_ways_ = directed ? *directed != "1" : !facts_.directed;
      has_arcs_ = has_arcs_ || !both_ways_;
      if (const auto weight = tag.find("weight")) weights_.offer("weight", *weight);
    } else if (tag.name == "att" && tag.parent() == "edge" && tag.find("name") && tag.find("value")) {
      weights_.offer(tag.required("name"), tag.required("value"));
    }
    return false;
  }

  void end(std::string_view name, std::string_view /*text*/) override {
    if (name == "edge" && std::exchange(in_edge_, false))
      sink_.add(source_, target_, weights_.take(), both_ways_);
  }

  void finish(const std::string& file) {
    facts_.directed = facts_.directed || has_arcs_;
    nodes_.finish(file, sink_, facts_);
    weights_.finish(file, facts_);
  }

 private:
  GraphSink& sink_;
  Facts& facts_;
  NodeIndex nodes_;
  AttributeWeights weights_;
  VertexId source_ = 0;
  VertexId target_ = 0;
  bool both_ways_ = true;
  bool in_edge_ = false;
  bool has_arcs_ = false;
};

void read_xgmml(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  XgmmlReader reader(request, sink, plan.facts);
  read_xml(input, "graph", reader);
  reader.finish(input.name());
}

bool has_xgmml_signature(const Probe& probe) {
  return has_xml_root(probe.sample.text, "graph") &&
         ascii_lower(probe.sample.text.substr(0, 4096)).find("xgmml") != npos;
}

}  // namespace

extern const FileFormat xgmml_format{.title = "XGMML",
                                     .names = "xgmml",
                                     .extensions = ".xgmml",
                                     .has_signature = has_xgmml_signature,
                                     .read = read_xgmml};

}  // namespace gasworks::detail::io

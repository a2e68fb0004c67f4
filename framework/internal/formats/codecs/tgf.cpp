// The Trivial Graph Format: nodes with their labels, a line `#`, and then edges with theirs.
#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/attribute_weights.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>

namespace gasworks::detail::io {
namespace {

void read_tgf(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  NodeIndex nodes(request.options);
  AttributeWeights weights(request);
  bool of_edges = false;
  each_line(input, [&](std::string_view line) {
    const std::string_view first = take_word(line);
    of_edges = of_edges || first == "#";
    if (first.empty() || first == "#") return;
    if (!of_edges) return nodes.label(nodes.declare(first), first, trim(line));
    const std::string_view second = take_word(line);
    if (second.empty()) throw Error("the edge has no target");
    if (!trim(line).empty()) weights.offer("label", trim(line));
    const VertexId source = nodes.mention(first, input.lines());
    sink.add(source, nodes.mention(second, input.lines()), weights.take(), false);
  });
  if (!of_edges)
    throw Error(plan.name + ": TGF needs a line '#' between its nodes and its edges; see --format");
  nodes.finish(plan.name, sink, plan.facts);
  weights.finish(plan.name, plan.facts);
}

/// An edge list may have a bare `#` too, but the rows above it are then no list of the ends below.
bool has_tgf_shape(const Probe& probe) {
  const std::string_view text = probe.sample.text;
  if (text.find('#') == npos) return false;
  std::set<std::string_view> ids;
  std::vector<std::string_view> labels;
  std::size_t edges = 0;
  bool below = false;
  for (std::size_t at = 0; (at = past_blank_lines(text, at)) < text.size(); at = after_line(text, at)) {
    std::string_view line = text.substr(at, line_end(text, at) - at);
    const std::string_view first = take_word(line);
    const std::string_view second = take_word(line);
    if (first.starts_with('#')) {
      if (first != "#" || !second.empty() || std::exchange(below, true)) return false;
    } else if (below ? !ids.contains(first) || !ids.contains(second) : !ids.insert(first).second) {
      return false;
    } else if (below) {
      ++edges;
    } else if (second != first) {
      labels.push_back(second);
    }
  }
  if (edges != 0 && !labels.empty() && std::all_of(labels.begin(), labels.end(), [&](auto label) {
        return ids.contains(label) || is_number(label);
      }))
    throw Error(
        probe.name +
        ": the rows above '#' may be nodes with labels, or edges; pass --format tgf or --format edges");
  return edges != 0;
}

}  // namespace

extern const FileFormat tgf_format{
    .title = "TGF", .names = "tgf", .extensions = ".tgf", .has_shape = has_tgf_shape, .read = read_tgf};

}  // namespace gasworks::detail::io

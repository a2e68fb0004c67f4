// LGL, of the Large Graph Layout and igraph: `# vertex`, and then a neighbour and perhaps a weight on each
// line.
#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>

namespace gasworks::detail::io {
namespace {

void read_lgl(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  NodeIndex nodes(request.options);
  std::optional<VertexId> head;
  each_line(input, [&](std::string_view line) {
    line = trim(line);
    if (line.empty()) return;
    if (line[0] == '#') {
      head = nodes.add(trim(line.substr(1)));
      return;
    }
    if (!head) throw Error("an LGL file starts with '# VERTEX'; see --format");
    const VertexId neighbour = nodes.add(take_word(line));
    const std::string_view weight = take_word(line);
    if (!line.empty() || (!weight.empty() && !is_real(weight)))
      throw Error("a line of LGL has a neighbour, and perhaps a number; see --format");
    const bool weighted = request.wants_values() && !weight.empty();
    plan.facts.has_weights = plan.facts.has_weights || weighted;
    sink.add(*head, neighbour, weighted ? read_weight(weight, request.weight_rules()) : 1, false);
  });
  nodes.finish(plan.name, sink, plan.facts);
}

/// To an edge list, the heads would be comments.
bool has_lgl_shape(const Probe& probe) {
  const std::string_view text = probe.past_comments("");
  if (!text.starts_with('#') || !probe.options.comments.empty()) return false;
  std::set<std::string_view> heads;
  std::set<std::string_view> neighbours;
  std::size_t groups = 0;
  bool after_head = false;
  bool like_edges = true;
  for (std::size_t at = 0; (at = past_blank_lines(text, at)) < text.size(); at = after_line(text, at)) {
    std::string_view line = trim(text.substr(at, line_end(text, at) - at));
    const bool is_head = line.starts_with('#');
    if (is_head) line.remove_prefix(1);
    const std::string_view first = take_word(line);
    const std::string_view second = take_word(line);
    if (first.empty() || !line.empty() || (!second.empty() && (is_head || !is_real(second))) ||
        first.find_first_of(",;|") != npos)
      return false;
    // Words above rows of numbers are comments.
    if (!is_head && is_number(first) && !is_number(*heads.begin()) && !second.empty()) return false;
    (is_head ? heads : neighbours).insert(first);
    groups += std::size_t{after_head && !is_head};
    after_head = is_head;
    like_edges = like_edges && (is_head || (!second.empty() && read_whole_number(second).exact()));
  }
  if (groups == 0 || !like_edges) return groups != 0;
  const bool recurs =
      std::any_of(heads.begin(), heads.end(), [&](auto head) { return neighbours.contains(head); });
  if (recurs && !is_number(*heads.begin())) return true;
  if (groups == 1) return false;
  throw Error(probe.name +
              ": the lines with '#' may be vertices of LGL, or comments in an edge list; pass --format lgl "
              "or --format edges");
}

}  // namespace

extern const FileFormat lgl_format{
    .title = "LGL", .names = "lgl", .extensions = ".lgl", .has_shape = has_lgl_shape, .read = read_lgl};

}  // namespace gasworks::detail::io

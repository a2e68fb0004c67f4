// GDF, of GUESS and Gephi: a table of nodes, and then one of edges.
#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/attribute_weights.hpp>
#include <gasworks/internal/formats/reading/header_words.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>

namespace gasworks::detail::io {
namespace {

/// Either kind of quote guards commas, and ends where its cell does.
Cells split_gdf_row(std::string_view line) {
  Cells cells;
  for (bool more = true; more;) {
    if (cells.size() == most_cells) throw Error(std::string(too_many_cells));
    line = trim(line);
    const bool quoted = line.starts_with('\'') || line.starts_with('"');
    std::size_t close = 0;
    for (std::string_view rest = "?"; quoted && !rest.empty() && rest[0] != ',';
         rest = trim(line.substr(close + 1))) {
      close = line.find(line[0], close + 1);
      if (close == npos) throw Error("a quote opens on this line and is not closed");
    }
    const std::size_t comma = line.find(',', close);
    cells.push_back(quoted ? line.substr(1, close - 1) : trim(line.substr(0, comma)));
    more = comma != npos;
    if (more) line.remove_prefix(comma + 1);
  }
  return cells;
}

void read_gdf(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  NodeIndex nodes(request.options);
  AttributeWeights weights(request);
  std::vector<std::string> columns;
  std::optional<std::size_t> special;  // the column of a node's label, or of an edge's direction
  bool of_edges = false;
  each_line(input, [&](std::string_view line) {
    line = trim(line);
    if (const std::string start = ascii_lower(line.substr(0, 8));
        start == "nodedef>" || start == "edgedef>") {
      of_edges = start[0] == 'e';
      columns.clear();
      for (std::string_view definition : split_gdf_row(line.substr(8)))
        columns.emplace_back(take_word(definition));
      special = find_named_column(columns, of_edges ? "directed" : "label");
      return;
    }
    if (line.empty()) return;
    if (columns.empty()) throw Error("a GDF file starts with 'nodedef>'");
    const Cells cells = split_gdf_row(line);
    const std::string_view special_cell = special && *special < cells.size() ? cells[*special] : "";
    if (!of_edges) return nodes.label(nodes.add(cells[0]), cells[0], special_cell);
    if (cells.size() < 2 || cells.size() > std::max<std::size_t>(columns.size(), 2))
      throw Error("the row has " + std::to_string(cells.size()) +
                  " cells, unlike 'edgedef>'; quote any cell that has a comma");
    for (std::size_t column = 2; column < cells.size(); ++column) {
      if (!cells[column].empty()) weights.offer(columns[column], cells[column]);
    }
    const bool directed = ascii_lower(special_cell) == "true" || special_cell == "1";
    plan.facts.directed = plan.facts.directed || directed;
    const VertexId source = nodes.add(cells[0]);
    sink.add(source, nodes.add(cells[1]), weights.take(), !directed && special);
  });
  if (columns.empty()) throw Error(plan.name + ": the file has no line 'nodedef>'");
  nodes.finish(plan.name, sink, plan.facts);
  weights.finish(plan.name, plan.facts);
}

bool has_gdf_signature(const Probe& probe) {
  return has_word("nodedef> edgedef>", ascii_lower(probe.past_comments("").substr(0, 8)));
}

}  // namespace

extern const FileFormat gdf_format{.title = "GDF",
                                   .names = "gdf",
                                   .extensions = ".gdf",
                                   .has_signature = has_gdf_signature,
                                   .read = read_gdf};

}  // namespace gasworks::detail::io

// DIMACS and PACE: a line `p PROBLEM VERTICES EDGES`, and then an edge on each line.
#include <gasworks/internal/formats/codecs/file_format.hpp>

namespace gasworks::detail::io {
namespace {

void read_problem(std::string_view line, Plan& plan) {
  if (take_word(line) != "p")
    throw Error("a DIMACS file needs a line such as 'p sp VERTICES EDGES' before its edges");
  const std::string_view problem = take_word(line);
  RowLayout& layout = plan.layout;
  if (problem == "sp" || problem == "max" || problem == "min" || problem == "asn") {
    layout.tag = 'a';
    // A minimum-cost arc has its bounds before its cost.
    layout.value = problem == "min" ? 5 : 3;
  } else if (problem == "edge" || problem == "edges" || problem == "col" || problem == "clq") {
    layout.tag = 'e';
    layout.value = 3;
  } else if (problem != "tw" && problem != "tdp" && problem != "ds" && problem != "cep" && problem != "tww") {
    throw Error("the DIMACS problem " + shown(problem) +
                " is not a graph that can be read; sp, max, min, edge, col and tw are");
  }
  plan.facts.declared_vertices = whole_number(take_word(line), "the count of vertices");
  plan.stated.edges = whole_number(take_word(line), "the count of edges");
}

/// Whether the first edge has a weight.
bool first_edge_has_weight(TextInput& input) {
  const std::string_view text = input.peek(std::size_t{1} << 16U);
  for (std::size_t at = 0; at < text.size(); at = after_line(text, at)) {
    std::string_view line = text.substr(at, line_end(text, at) - at);
    if (const std::string_view tag = take_word(line); tag != "a" && tag != "e") continue;
    take_word(line);
    take_word(line);
    return !trim(line).empty();
  }
  return false;
}

void plan_dimacs(TextInput& input, const Probe& /*probe*/, const Request& request, Plan& plan) {
  std::string_view line;
  do {
    if (!input.next_line(line))
      throw Error(plan.name + ": the file ends before its line 'p PROBLEM VERTICES EDGES'");
  } while (trim(line).empty() || trim(line).starts_with('c'));
  at_line(plan.name, input.lines(), [&] { read_problem(line, plan); });

  RowLayout& layout = plan.layout;
  plan.by_rows = true;
  plan.stated.kind = layout.tag == 'e' ? StatedCounts::Kind::binding_or_doubled : StatedCounts::Kind::binding;
  plan.stated.optional = false;
  plan.stated.line = input.lines();
  plan.facts.directed = layout.tag == 'a';
  plan.facts.has_weights =
      layout.value != no_column && request.wants_values() && first_edge_has_weight(input);
  if (!plan.facts.has_weights) layout.value = no_column;
  // Lines of vertex weights, coordinates and parameters are passed over like comments.
  layout.comments = "cnvdx";
  layout.source = layout.tag != 0 ? 1 : 0;
  layout.target = layout.source + 1;
  layout.both_ways = !plan.facts.directed;
  layout.accept_padded_ids = true;
  layout.weights = request.weight_rules();
  layout.smallest_id = 1;
  layout.largest_source = layout.largest_target = plan.facts.declared_vertices;
  layout.range_advice = "the header allows 1 to " + std::to_string(plan.facts.declared_vertices);
}

bool has_dimacs_signature(const Probe& probe) {
  const std::string_view text = probe.past_comments("c");
  std::string_view line = text.substr(0, line_end(text));
  return take_word(line) == "p" && !is_number(take_word(line)) && is_number(take_word(line)) &&
         is_number(take_word(line));
}

/// Edge lists have this name too, but a file that has lost its start should not pass for one.
bool has_dimacs_name(const Probe& probe) {
  return probe.extension == ".gr" && (probe.is_blank_file() || probe.sample.text.find("\na ") != npos);
}

}  // namespace

extern const FileFormat dimacs_format{.title = "DIMACS",
                                      .names = "dimacs",
                                      .extensions = ".gr .dimacs",
                                      .enumerator = ReadOptions::Format::dimacs,
                                      .has_signature = has_dimacs_signature,
                                      .has_name = has_dimacs_name,
                                      .plan = plan_dimacs};

}  // namespace gasworks::detail::io

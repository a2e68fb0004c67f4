#include <gasworks/internal/formats/reading/formats.hpp>
#include <gasworks/runtime/files/encoding.hpp>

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
  plan.claim.edges = whole_number(take_word(line), "the count of edges");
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

}  // namespace

void plan_dimacs(TextInput& input, const Request& request, Plan& plan) {
  std::string_view line;
  do {
    if (!input.next_line(line))
      throw Error(plan.name + ": the file ends before its line 'p PROBLEM VERTICES EDGES'");
  } while (trim(line).empty() || trim(line).starts_with('c'));
  at_current_line(input, [&] { read_problem(line, plan); });

  RowLayout& layout = plan.layout;
  plan.by_rows = true;
  plan.claim.kind = layout.tag == 'e' ? Claim::Kind::binding_or_doubled : Claim::Kind::binding;
  plan.claim.line = input.lines();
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

}  // namespace gasworks::detail::io

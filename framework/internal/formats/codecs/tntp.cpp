// TNTP, the road networks of transport research: metadata in angle brackets, and then a link on each line.
#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/header_words.hpp>

namespace gasworks::detail::io {
namespace {

/// Reads up to the end of the metadata.
void read_tntp_metadata(TextInput& input, StatedCounts& stated) {
  for (std::string_view line; input.next_line(line);) {
    const std::string tag = ascii_lower(trim(line.substr(0, line.find('>') + 1)));
    if (tag == "<end of metadata>") {
      if (stated.line != 0) return;
      input.fail("there is no <NUMBER OF LINKS>, so this TNTP file is no network; it may hold trips");
    }
    if (tag != "<number of nodes>" && tag != "<number of links>") continue;
    line.remove_prefix(line.find('>') + 1);
    const bool links = tag == "<number of links>";
    at_line(input.name(), input.lines(),
            [&] { (links ? stated.edges : stated.vertices) = whole_number(take_word(line), "the count"); });
    if (links) stated.line = input.lines();
  }
  throw Error(input.name() + ": the file has no line <END OF METADATA>");
}

void plan_tntp(TextInput& input, const Probe& /*probe*/, const Request& request, Plan& plan) {
  plan.stated = {.kind = StatedCounts::Kind::binding, .optional = false};
  read_tntp_metadata(input, plan.stated);
  plan.by_rows = plan.facts.directed = true;
  RowLayout& layout = plan.layout;
  layout.comments = "~";
  layout.row_ending = ';';
  layout.weights = request.weight_rules();
  if (!request.wants_values()) return;
  // The format fixes their order, and files spell them in many ways.
  const std::vector<std::string> columns{"init_node", "term_node", "capacity", "length", "free_flow_time",
                                         "b",         "power",     "speed",    "toll",   "link_type"};
  const std::string chosen = request.options.weight_column.empty() ? "length" : request.options.weight_column;
  layout.value = column_by_number(chosen).value_or(find_named_column(columns, chosen).value_or(no_column));
  if (layout.value >= columns.size())
    throw Error(plan.name + ": there is no column " + shown(chosen) + " for --weight-column; TNTP has " +
                alternatives({columns.begin() + 2, columns.end()}));
  plan.facts.has_weights = true;
  plan.facts.detected.push_back("weights in " + shown(columns[layout.value]));
}

bool has_tntp_signature(const Probe& probe) {
  const std::string_view text = probe.past_comments("~");
  return text.starts_with('<') && ascii_lower(text.substr(0, 4096)).find("<end of metadata>") != npos;
}

}  // namespace

// Its files of flows and of nodes share the extension, and are plain tables.
extern const FileFormat tntp_format{
    .title = "TNTP",
    .names = "tntp",
    .extensions = ".tntp",
    .has_signature = has_tntp_signature,
    .has_name = [](const Probe& probe) { return probe.extension == ".tntp" && probe.is_blank_file(); },
    .plan = plan_tntp};

}  // namespace gasworks::detail::io

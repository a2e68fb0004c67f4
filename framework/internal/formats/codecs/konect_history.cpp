// KONECT's dynamic networks, in which each row adds an edge (+1) or deletes it (-1), perhaps at a given time.
// The graph is what is left at the end. KONECT's other networks are edge lists.
#include <tuple>

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>
#include <gasworks/internal/formats/reading/stated_counts.hpp>

namespace gasworks::detail::io {
namespace {

struct EdgeEvent {
  VertexId source = 0;
  VertexId target = 0;
  double time = 0;
  bool adds = true;
};

EdgeEvent read_edge_event(std::string_view line) {
  EdgeEvent event;
  event.source = whole_number(take_word(line), "the vertex id");
  event.target = whole_number(take_word(line), "the vertex id");
  const std::string_view change = take_word(line);
  const double sign = change.empty() ? 1 : read_weight(change, {});
  if (sign != 1 && sign != -1)
    throw Error(shown(change) + " is neither +1, which adds an edge, nor -1, which deletes it");
  event.adds = sign > 0;
  if (const std::string_view time = take_word(line); !time.empty()) {
    if (!is_real(time)) throw Error("the time " + shown(time) + " is not a number");
    event.time = read_weight(time, {});
  }
  return event;
}

void read_konect_history(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  std::vector<EdgeEvent> events;
  RowCounts counts;
  std::string kind;
  plan.layout.two_sided = request.options.bipartite;
  each_line(input, [&](std::string_view line) {
    if (trim(line).empty()) return;
    if (trim(line)[0] != '%') {
      EdgeEvent& event = events.emplace_back(read_edge_event(line));
      counts += {.rows = 1,
                 .largest_id = std::max(event.source, event.target),
                 .largest_source = event.source,
                 .largest_target = event.target};
      if (kind == "sym" && !plan.layout.two_sided && event.source > event.target)
        std::swap(event.source, event.target);
    } else if (take_word(line); kind.empty()) {
      kind = take_word(line);
      plan.layout.two_sided = plan.layout.two_sided || kind == "bip";
    } else if (events.empty() && plan.stated.line == 0) {
      take_konect_counts(line, input.lines(), plan);
    }
  });
  check_stated_counts(plan, counts);
  plan.facts.directed = kind == "asym";

  NodeIndex sides(request.options);
  const auto vertex = [&](char side, VertexId id) {
    return plan.layout.two_sided ? sides.add(side_name(side, std::to_string(id))) : id;
  };
  const auto ends = [](const EdgeEvent& event) { return std::pair(event.source, event.target); };
  std::stable_sort(events.begin(), events.end(), [&](const EdgeEvent& one, const EdgeEvent& other) {
    return std::pair(ends(one), one.time) < std::pair(ends(other), other.time);
  });
  std::uint64_t deleted = 0;
  for (std::size_t index = 0; index < events.size(); ++index) {
    const EdgeEvent& event = events[index];
    if (index + 1 < events.size() && ends(events[index + 1]) == ends(event)) continue;
    const VertexId source = vertex('L', event.source);
    const VertexId target = vertex('R', event.target);
    if (event.adds) {
      sink.add(source, target, 1, kind == "sym");
    } else {
      sink.add_vertex(source);
      sink.add_vertex(target);
      ++deleted;
    }
  }
  plan.facts.detected.push_back("edges deleted: " + std::to_string(deleted));
  if (!plan.layout.two_sided) return;
  Facts& facts = plan.facts;
  check_declared_vertices(plan, events.size());
  for (; facts.declared_vertices > 0; --facts.declared_vertices) vertex('L', facts.declared_vertices);
  for (; facts.declared_targets > 0; --facts.declared_targets) vertex('R', facts.declared_targets);
  sides.finish(plan.name, sink, facts);
}

bool has_konect_history_signature(const Probe& probe) {
  std::string_view line = std::string_view(probe.sample.text).substr(0, line_end(probe.sample.text));
  return take_word(line) == "%" && has_word("sym asym bip", take_word(line)) && take_word(line) == "dynamic";
}

}  // namespace

extern const FileFormat konect_history_format{.title = "KONECT history",
                                              .names = "konect-history",
                                              .has_signature = has_konect_history_signature,
                                              .has_sides = true,
                                              .read = read_konect_history};

}  // namespace gasworks::detail::io

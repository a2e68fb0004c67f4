#include <gasworks/internal/formats/common/cells.hpp>
#include <gasworks/internal/formats/common/limits.hpp>
#include <gasworks/internal/formats/reading/stated_counts.hpp>

namespace gasworks::detail::io {
namespace {

/// With fewer rows, an edge matches their count by chance too often for a mere resemblance to mean anything.
constexpr std::uint64_t fewest_telling_rows = 10;

bool is_double(std::uint64_t larger, std::uint64_t smaller) {
  return larger % 2 == 0 && larger / 2 == smaller;
}

std::string disagreement(const StatedCounts& stated, const RowCounts& counts) {
  return "declares " + std::to_string(stated.edges) + " edges, but the file has " +
         std::to_string(counts.rows);
}

bool first_row_is_edge(Plan& plan, const RowCounts& counts) {
  const StatedCounts& stated = plan.stated;
  const bool many = counts.rows >= fewest_telling_rows;
  const bool ids_fit = counts.largest_id <= stated.vertices;
  const bool names_last_id = ids_fit && stated.vertices - counts.largest_id <= 1;
  // As an edge, the line would bring a vertex of its own, past all others.
  const bool beyond_ids = stated.edges > counts.largest_id;
  const bool rows_match = stated.edges == counts.rows ||
                          (many && beyond_ids && names_last_id && is_double(counts.rows, stated.edges));

  const bool telling = many || stated.other_width || beyond_ids || (names_last_id && counts.rows > 1);

  if (rows_match && telling && (ids_fit || (many && stated.distinct_ids_fit))) {
    // Dropping a loop changes nothing.
    const bool certain = stated.other_width || (beyond_ids && (many || names_last_id)) ||
                         (stated.vertices == stated.edges && counts.largest_id == stated.vertices);
    if (!certain) {
      fail_at(plan.name, stated.line,
              "the line may be an edge, or the counts of vertices and edges, which it matches; pass "
              "--first-line data or --first-line counts");
    }
    plan.facts.detected.push_back("counts on line " + std::to_string(stated.line));
    return false;
  }
  if (many && names_last_id && beyond_ids && stated.edges - counts.largest_id > 1 &&
      stated.edges / 4 <= counts.rows) {
    fail_at(plan.name, stated.line,
            "the line looks like counts, and then " + disagreement(stated, counts) +
                "; pass --first-line data if it is an edge, or --skip-lines " + std::to_string(stated.line) +
                " to ignore it");
  }
  return true;
}

/// They are numbered from 1, and those without an edge exist too.
void take_stated_vertices(Plan& plan, const RowCounts& counts) {
  const StatedCounts& stated = plan.stated;
  const bool sides = plan.layout.two_sided;
  const std::uint64_t vertices = sides ? stated.vertices : std::max(stated.vertices, stated.targets);
  if (plan.layout.names) return;
  if (sides ? counts.largest_source > vertices || counts.largest_target > stated.targets
            : counts.largest_id > vertices) {
    plan.facts.detected.push_back("the header declares " + std::to_string(vertices) +
                                  (sides ? " and " + std::to_string(stated.targets) : "") +
                                  " vertices, but ids go up to " + std::to_string(counts.largest_id));
  } else if (sides || stated.targets == 0 || stated.targets == stated.vertices) {
    plan.facts.declared_vertices = vertices;
    plan.facts.declared_targets = sides ? stated.targets : 0;
  }
}

}  // namespace

void take_konect_counts(std::string_view words, std::uint64_t line, Plan& plan) {
  const auto edges = plain_number(take_word(words));
  const auto sources = plain_number(take_word(words));
  if (!edges || !sources) return;
  plan.stated = {.kind = StatedCounts::Kind::binding,
                 .vertices = *sources,
                 .targets = plain_number(take_word(words)).value_or(0),
                 .edges = *edges,
                 .line = line};
}

void check_declared_vertices(const Plan& plan, std::uint64_t edges) {
  const Facts& facts = plan.facts;
  const std::uint64_t count = std::max(facts.declared_vertices, facts.declared_targets);
  if (count > 2 * edges + facts.labels.size() + most_unseen_vertices && !facts.vertices_listed) {
    throw Error(plan.name + ": the header declares " + std::to_string(count) + " vertices for " +
                std::to_string(edges) +
                " edges, and the limit is 16,777,216 more vertices than edge ends; correct the header");
  }
}

bool check_stated_counts(Plan& plan, const RowCounts& counts) {
  const StatedCounts& stated = plan.stated;
  const bool optional = stated.optional;
  const std::string way_out =
      optional ? "; pass --skip-lines " + std::to_string(stated.line) + " to ignore the line" : "";
  switch (stated.kind) {
    case StatedCounts::Kind::possible:
      return first_row_is_edge(plan, counts);
    case StatedCounts::Kind::binding_or_doubled:
      if (is_double(counts.rows, stated.edges) || (!optional && is_double(stated.edges, counts.rows))) break;
      [[fallthrough]];
    case StatedCounts::Kind::binding:
      if (stated.edges != counts.rows) {
        fail_at(plan.name, stated.line,
                "the header " + disagreement(stated, counts) +
                    (counts.rows < stated.edges ? ", so it may be truncated" : "") + way_out);
      }
      if (stated.kind == StatedCounts::Kind::binding && stated.vertices != 0)
        take_stated_vertices(plan, counts);
      break;
    case StatedCounts::Kind::remark:
      if (stated.edges != counts.rows && !is_double(counts.rows, stated.edges)) {
        plan.facts.detected.push_back("line " + std::to_string(stated.line) + ' ' +
                                      disagreement(stated, counts));
      }
      break;
    case StatedCounts::Kind::lone_number:
      if (stated.edges != counts.rows &&
          (counts.largest_id > stated.vertices || stated.vertices / 2 > counts.rows + 1)) {
        fail_at(plan.name, stated.line,
                "the line has one number, which is no edge, and counts neither the vertices nor the edges" +
                    way_out + ", or --format adjacency");
      }
      break;
    case StatedCounts::Kind::none:
      break;
  }
  return false;
}

}  // namespace gasworks::detail::io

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

}  // namespace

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
      if (optional && stated.kind == StatedCounts::Kind::binding && stated.vertices == counts.largest_id) {
        plan.facts.declared_vertices = stated.vertices;
      }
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

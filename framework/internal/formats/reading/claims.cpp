#include <gasworks/internal/formats/reading/claims.hpp>

namespace gasworks::detail::io {
namespace {

/// With fewer rows, an edge matches their count by chance too often for a mere resemblance to mean anything.
constexpr std::uint64_t fewest_telling_rows = 10;

bool is_double(std::uint64_t larger, std::uint64_t smaller) {
  return larger % 2 == 0 && larger / 2 == smaller;
}

std::string disagreement(const Claim& claim, const Tally& tally) {
  return "declares " + std::to_string(claim.edges) + " edges, but the file has " + std::to_string(tally.rows);
}

FirstRow settle_first_row(Plan& plan, const Tally& tally) {
  const Claim& claim = plan.claim;
  const bool many = tally.rows >= fewest_telling_rows;
  const bool ids_fit = tally.largest_id <= claim.vertices;
  const bool names_last_id = ids_fit && claim.vertices - tally.largest_id <= 1;
  // As an edge, the line would bring a vertex of its own, past all others.
  const bool beyond_ids = claim.edges > tally.largest_id;
  const bool rows_match = claim.edges == tally.rows ||
                          (many && beyond_ids && names_last_id && is_double(tally.rows, claim.edges));

  const bool telling = many || claim.other_width || beyond_ids || (names_last_id && tally.rows > 1);

  if (rows_match && telling && (ids_fit || (many && claim.distinct_ids_fit))) {
    // Dropping a loop changes nothing.
    const bool certain = claim.other_width || (beyond_ids && (many || names_last_id)) ||
                         (claim.vertices == claim.edges && tally.largest_id == claim.vertices);
    if (!certain) {
      fail_at(plan.name, claim.line,
              "the line may be an edge, or the counts of vertices and edges, which it matches; pass "
              "--first-line data or --first-line counts");
    }
    plan.facts.detected.push_back("counts on line " + std::to_string(claim.line));
    return FirstRow::settled;
  }
  if (many && names_last_id && beyond_ids && claim.edges - tally.largest_id > 1 &&
      claim.edges / 4 <= tally.rows) {
    fail_at(plan.name, claim.line,
            "the line looks like counts, and then " + disagreement(claim, tally) +
                "; pass --first-line data if it is an edge, or --skip-lines " + std::to_string(claim.line) +
                " to ignore it");
  }
  return FirstRow::edge;
}

}  // namespace

FirstRow settle_claim(Plan& plan, const Tally& tally) {
  const Claim& claim = plan.claim;
  const bool optional = plan.format == Format::edge_list;
  const std::string way_out =
      optional ? "; pass --skip-lines " + std::to_string(claim.line) + " to ignore the line" : "";
  switch (claim.kind) {
    case Claim::Kind::possible:
      return settle_first_row(plan, tally);
    case Claim::Kind::binding_or_doubled:
      if (is_double(tally.rows, claim.edges) || (!optional && is_double(claim.edges, tally.rows))) break;
      [[fallthrough]];
    case Claim::Kind::binding:
      if (claim.edges != tally.rows) {
        fail_at(plan.name, claim.line,
                "the header " + disagreement(claim, tally) +
                    (tally.rows < claim.edges ? ", so it may be truncated" : "") + way_out);
      }
      if (optional && claim.kind == Claim::Kind::binding && claim.vertices == tally.largest_id) {
        plan.facts.declared_vertices = claim.vertices;
      }
      break;
    case Claim::Kind::remark:
      if (claim.edges != tally.rows && !is_double(tally.rows, claim.edges)) {
        plan.facts.detected.push_back("line " + std::to_string(claim.line) + ' ' +
                                      disagreement(claim, tally));
      }
      break;
    case Claim::Kind::lone_number:
      if (claim.edges != tally.rows &&
          (tally.largest_id > claim.vertices || claim.vertices / 2 > tally.rows + 1)) {
        fail_at(plan.name, claim.line,
                "the line has one number, which is no edge, and counts neither the vertices nor the edges" +
                    way_out + ", or --format adjacency");
      }
      break;
    case Claim::Kind::none:
      break;
  }
  return FirstRow::settled;
}

}  // namespace gasworks::detail::io

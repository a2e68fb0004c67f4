#include <algorithm>
#include <optional>

#include <gasworks/internal/formats/reading/formats.hpp>
#include <gasworks/internal/formats/reading/name_table.hpp>
#include <gasworks/internal/formats/vertex_labels.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {
namespace {

struct Banner {
  bool dense = false;
  bool has_values = false;
  bool symmetric = false;
  bool skew = false;
};

Banner read_banner(std::string_view line, const Request& request) {
  const std::string lower = ascii_lower(line);
  std::string_view rest = lower;
  if (!take_word(rest).ends_with("%matrixmarket") || take_word(rest) != "matrix") {
    throw Error("a Matrix Market file starts with '%%MatrixMarket matrix'");
  }
  const auto one_of = [&](std::initializer_list<std::string_view> known) {
    const std::string_view word = take_word(rest);
    if (std::find(known.begin(), known.end(), word) == known.end()) {
      throw Error("the banner has " + shown(word) + " where a word such as '" + std::string(*known.begin()) +
                  "' belongs");
    }
    return word;
  };
  const bool dense = one_of({"coordinate", "array"}) == "array";
  const std::string_view field =
      one_of({"real", "double", "integer", "unsigned-integer", "pattern", "complex"});
  const std::string_view symmetry =
      trim(rest).empty() ? "general" : one_of({"general", "symmetric", "skew-symmetric", "hermitian"});
  if (dense && (field == "complex" || field == "pattern"))
    throw Error("a dense matrix must be real or integer");
  if (field == "complex" && request.wants_values() &&
      request.options.weights != ReadOptions::Weights::if_present) {
    throw Error("complex entries cannot be weights; pass --weight-column none to give every edge 1");
  }
  return {.dense = dense,
          .has_values = field != "pattern" && field != "complex",
          .symmetric = symmetry == "symmetric" || symmetry == "hermitian",
          .skew = symmetry == "skew-symmetric"};
}

void read_size(std::string_view line, const Banner& banner, Plan& plan) {
  RowLayout& layout = plan.layout;
  const std::uint64_t rows = whole_number(take_word(line), "the count of rows");
  const std::uint64_t columns = whole_number(take_word(line), "the count of columns");
  if (!banner.dense) plan.claim.edges = whole_number(take_word(line), "the count of entries");
  if (!trim(line).empty()) throw Error("the line of sizes has too many numbers");
  if (rows != columns && (banner.symmetric || banner.skew)) throw Error("a symmetric matrix must be square");
  if (rows != columns && rows + columns < rows) throw Error("the rows and columns do not fit in 64 bits");
  layout.smallest_id = 1;
  layout.largest_source = rows;
  layout.largest_target = columns;
  layout.target_offset = rows == columns ? 0 : rows;
  layout.range_advice = "Matrix Market counts from 1, and this matrix is " + std::to_string(rows) + " by " +
                        std::to_string(columns);
  plan.facts.declared_vertices = layout.target_offset + columns;
  if (rows != columns)
    plan.facts.detected.push_back("not square, so column j is vertex " + std::to_string(rows) + " + j");
  check_label_count(plan.facts.labels, plan.facts.declared_vertices);
}

}  // namespace

void take_label_comment(std::string_view line, Labels& labels) {
  if (line.starts_with(id_comment)) {
    labels.ids.push_back(whole_number(trim(line.substr(id_comment.size())), "the vertex id"));
  } else if (line.starts_with(name_comment)) {
    check_name(labels.names.emplace_back(unescaped_label(line.substr(name_comment.size()))));
  }
  labels.first = 1;
}

void check_label_count(const Labels& labels, std::uint64_t vertices) {
  if (labels.size() != 0 && labels.size() != vertices) {
    throw Error("the comments label " + std::to_string(labels.size()) +
                " vertices, but the header declares " + std::to_string(vertices));
  }
  if (!labels.ids.empty() && !labels.names.empty()) throw Error("the comments give both ids and names");
}

void plan_matrix_market(TextInput& input, const Request& request, Plan& plan) {
  std::optional<Banner> banner;
  for (std::string_view line; plan.claim.line == 0;) {
    if (!input.next_line(line)) throw Error(plan.name + ": the file ends before its line of sizes");
    if (trim(line).empty()) continue;
    at_current_line(input, [&] {
      if (!banner) {
        banner = read_banner(line, request);
      } else if (trim(line).starts_with('%')) {
        take_label_comment(line, plan.facts.labels);
      } else {
        read_size(line, *banner, plan);
        plan.claim.line = input.lines();
      }
    });
  }
  plan.claim.kind = Claim::Kind::binding;
  plan.by_rows = !banner->dense;
  plan.facts.directed = !banner->symmetric;
  plan.facts.has_weights = banner->has_values && request.wants_values();
  RowLayout& layout = plan.layout;
  layout.comments = "%";
  layout.accept_padded_ids = true;
  layout.both_ways = banner->symmetric;
  layout.skew = banner->skew;
  layout.value = plan.facts.has_weights ? 2 : no_column;
  layout.weights = request.weight_rules();
}

void read_dense_matrix(TextInput& input, const Plan& plan, GraphSink& sink) {
  const RowLayout& layout = plan.layout;
  const WeightRules rules{.refuse_negative = layout.weights.refuse_negative && plan.facts.has_weights};
  // Entries go down each column; of a symmetric matrix, only the lower triangle is stored.
  const auto first_row = [&](std::uint64_t column) {
    return layout.both_ways || layout.skew ? column + std::uint64_t{layout.skew} : 1;
  };
  std::uint64_t column = 1;
  std::uint64_t row = first_row(column);
  const auto is_full = [&] { return column > layout.largest_target || row > layout.largest_source; };
  for (std::string_view line; input.next_line(line);) {
    at_current_line(input, [&] {
      for (std::string_view word; !(word = take_word(line)).empty() && !word.starts_with('%');) {
        if (is_full()) throw Error("there are more entries than the matrix has room for");
        if (const double value = read_weight(word, rules); value != 0) {
          if (layout.skew && rules.refuse_negative)
            throw Error("a skew-symmetric matrix has negative weights, which this algorithm does not allow");
          sink.add(row, column + layout.target_offset, plan.facts.has_weights ? value : 1, layout.both_ways);
          if (layout.skew) sink.add(column, row, plan.facts.has_weights ? -value : 1, false);
        }
        if (++row > layout.largest_source) row = first_row(++column);
      }
    });
  }
  if (!is_full()) input.fail("the file ends before the matrix is full, so it may be truncated");
}

}  // namespace gasworks::detail::io

#include <algorithm>

#include <gasworks/internal/formats/reading/formats.hpp>
#include <gasworks/runtime/core/hash.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {
namespace {

class MetisReader {
 public:
  MetisReader(const Request& request, GraphSink& sink, Facts& facts)
      : request_(request), sink_(sink), facts_(facts) {}

  void take(std::string_view line, std::uint64_t number) {
    if (trim(line).starts_with('%')) {
      if (header_line_ == 0) take_label_comment(line, facts_.labels);
    } else if (header_line_ == 0) {
      if (!trim(line).empty()) take_header(line, number);
    } else if (vertex_ < facts_.declared_vertices) {
      take_neighbours(line);
    } else if (!trim(line).empty()) {
      throw Error("there are more lines than the " + std::to_string(vertex_) +
                  " vertices that the METIS header declares" + other_format);
    }
  }

  void finish(const std::string& file) const {
    if (header_line_ == 0) throw Error(file + ": the file has no METIS header");
    const auto fail = [&](const std::string& cause) { fail_at(file, header_line_, cause + other_format); };
    if (vertex_ != facts_.declared_vertices) {
      fail("the METIS header declares " + std::to_string(facts_.declared_vertices) + " vertices, but " +
           std::to_string(vertex_) + " lines follow, so the file may be truncated");
    }
    if (balance_ != 0)
      fail("some edge is listed from only one of its ends, or with two weights, which METIS does not allow");
    // Writers differ on whether a loop is an edge, and on whether it is listed twice.
    const std::uint64_t proper = ends_ / 2;
    if (edges_ != proper && edges_ != proper + loops_ && edges_ != proper + loops_ / 2) {
      fail("the METIS header declares " + std::to_string(edges_) + " edges, but the file has " +
           std::to_string(proper));
    }
  }

 private:
  static constexpr const char* other_format = "; if this is not METIS, pass --format";

  void take_header(std::string_view line, std::uint64_t number) {
    header_line_ = number;
    facts_.declared_vertices = whole_number(take_word(line), "the count of vertices");
    edges_ = whole_number(take_word(line), "the count of edges");
    const std::string_view code = take_word(line);
    if (code.size() > 3 || code.find_first_not_of("01") != std::string_view::npos) {
      throw Error(shown(code) + " is not a METIS format code, such as 001" + other_format);
    }
    const auto has = [&](std::size_t place) {
      return code.size() > place && code[code.size() - 1 - place] == '1';
    };
    const std::string_view constraints = take_word(line);
    const std::uint64_t vertex_weights =
        constraints.empty() ? 1 : whole_number(constraints, "the count of vertex weights");
    if (!trim(line).empty() || vertex_weights > 1'000'000)
      throw Error(std::string("this is not a METIS header") + other_format);
    weighted_ = has(0);
    leading_ = std::uint64_t{has(2)} + (has(1) ? std::max<std::uint64_t>(vertex_weights, 1) : 0);
    facts_.has_weights = weighted_ && request_.wants_values();
    check_label_count(facts_.labels, facts_.declared_vertices);
  }

  void take_neighbours(std::string_view line) {
    ++vertex_;
    const WeightRules rules = facts_.has_weights ? request_.weight_rules() : WeightRules{};
    for (std::uint64_t index = 0; index < leading_; ++index) {
      if (!is_number(take_word(line)))
        throw Error("a vertex weight that the header promises is missing, or not a number");
    }
    for (std::string_view word; !(word = take_word(line)).empty();) {
      const VertexId other = vertex_from_one(word, facts_.declared_vertices);
      const std::string_view weight_text = weighted_ ? take_word(line) : "";
      if (weighted_ && weight_text.empty())
        throw Error("the last neighbour lacks the weight that the header promises");
      const double weight = facts_.has_weights ? read_weight(weight_text, rules) : 1;
      // Each edge adds a hash from one end and takes it away from the other.
      const std::uint64_t hash =
          mix(mix(std::min(vertex_, other), std::max(vertex_, other)), std::hash<double>()(weight));
      if (other != vertex_) balance_ += other > vertex_ ? hash : -hash;
      ++(other == vertex_ ? loops_ : ends_);
      if (other >= vertex_) sink_.add(vertex_, other, weight, true);
    }
  }

  const Request& request_;
  GraphSink& sink_;
  Facts& facts_;
  std::uint64_t header_line_ = 0;
  std::uint64_t edges_ = 0;
  std::uint64_t leading_ = 0;  // sizes and weights before a vertex's neighbours
  bool weighted_ = false;
  VertexId vertex_ = 0;
  std::uint64_t ends_ = 0;
  std::uint64_t loops_ = 0;
  std::uint64_t balance_ = 0;
};

}  // namespace

void read_metis(TextInput& input, const Request& request, GraphSink& sink, Facts& facts) {
  MetisReader reader(request, sink, facts);
  for (std::string_view line; input.next_line(line);)
    at_current_line(input, [&] { reader.take(line, input.lines()); });
  reader.finish(input.name());
}

}  // namespace gasworks::detail::io

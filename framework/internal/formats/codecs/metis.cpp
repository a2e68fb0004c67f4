// METIS: a line of counts, and then a line of neighbours for each vertex.
#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstring>

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/codecs/label_comments.hpp>
#include <gasworks/runtime/core/hash.hpp>

namespace gasworks::detail::io {
namespace {

/// Opens a file whose comments hold labels, of which there may be more than detection looks at.
constexpr std::string_view labelled_metis_banner = "% METIS graph";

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

void read_metis(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  MetisReader reader(request, sink, plan.facts);
  plan.facts.vertices_listed = true;
  each_line(input, [&](std::string_view line) { reader.take(line, input.lines()); });
  reader.finish(input.name());
}

/// Calls `visit(row, weight)` once for each pair of ends that differ. Repeats give their least weight.
template <class Visit>
void each_simple_edge(const RowBatch& batch, std::optional<std::size_t> column, CellType type,
                      const Visit& visit) {
  for (std::size_t row = 0; row < batch.size();) {
    const std::uint64_t* first = batch[row];
    double weight = column ? as_real(type, first[*column]) : 1;
    for (++row; row < batch.size() && batch[row][0] == first[0] && batch[row][1] == first[1]; ++row) {
      if (column) weight = std::min(weight, as_real(type, batch[row][*column]));
    }
    if (first[0] != first[1]) visit(first, weight);
  }
}

void write_metis(Output& output, const Table& edges, const Table* vertices) {
  const VertexIndex index(output.context(), edges, vertices);
  std::optional<std::size_t> column = choose_weight_column(output, edges);
  const CellType type = column ? cell_type(edges.columns()[*column]) : CellType::whole;
  const SortedRows rows(output.context(), edges, Ends::both_ways);

  // The header counts edges after mutual arcs have merged, which takes a pass of its own.
  std::atomic<std::uint64_t> ends{0};
  std::atomic<bool> weights_fit{true};
  std::atomic<bool> too_heavy{false};
  rows.visit(
      [&](const RowBatch& batch, std::string& /*text*/) {
        std::uint64_t count = 0;
        each_simple_edge(batch, column, type, [&](const std::uint64_t* /*row*/, double weight) {
          ++count;
          if (!(weight >= 1 && std::isfinite(weight) && weight == std::trunc(weight)))
            weights_fit.store(false, std::memory_order_relaxed);
          if (weight > std::numeric_limits<std::int32_t>::max())
            too_heavy.store(true, std::memory_order_relaxed);
        });
        ends += count;
      },
      [](std::string_view /*text*/) {});
  if (!weights_fit) {
    output.note("METIS takes only positive whole weights, so the weights were left out");
    column.reset();
  }
  if (edges.directed()) output.note("METIS has no directions, so the edges are undirected");
  output.write_once([&] {
    if (column && too_heavy) {
      throw Error("cannot write " + output.path() +
                  ": METIS holds weights up to 2,147,483,647, and some are larger; scale them, pass "
                  "--weight-column none, or write .mtx");
    }
    if (needs_labels(output, index)) output.write(std::string(labelled_metis_banner) + '\n');
    write_labels(output, index);
    output.write(std::to_string(index.all().size()) + ' ' + std::to_string(ends / 2) +
                 (column ? " 001\n" : "\n"));
  });

  // A batch's text is its lines, but for the last line end, and then the numbers of its first and last
  // vertex.
  using Span = std::array<std::uint64_t, 2>;
  std::uint64_t current = 1;  // the vertex whose line is open
  rows.visit(
      [&](const RowBatch& batch, std::string& text) {
        Span span{};
        each_simple_edge(batch, column, type, [&](const std::uint64_t* row, double weight) {
          const std::uint64_t vertex = index.number_of(row[0]);
          if (text.empty()) span = {vertex, vertex};
          text.append(vertex - span[1], '\n');
          if (!text.empty() && vertex == span[1]) text += ' ';
          span[1] = vertex;
          append_number(text, index.number_of(row[1]));
          if (column) append_number(text += ' ', static_cast<std::uint64_t>(weight));
        });
        if (!text.empty()) text.append(reinterpret_cast<const char*>(span.data()), sizeof span);
      },
      [&](std::string_view text) {
        if (text.empty()) return;
        Span span{};
        std::memcpy(span.data(), text.data() + text.size() - sizeof span, sizeof span);
        output.write(std::string(span[0] - current, '\n'));
        output.write(text.substr(0, text.size() - sizeof span));
        current = span[1];
      });
  output.write_once([&] { output.write(std::string(index.all().size() + 1 - current, '\n')); });
}

bool is_valid_metis(const Sample& sample) {
  TextInput input = TextInput::of_text(sample.text);
  EdgeBuffer collected;
  GraphSink sink(collected);
  Plan plan;
  try {
    read_metis(input, {}, plan, sink);
  } catch (const Error&) {
    return false;
  }
  return collected.two_way.edge_count() > 0;
}

/// Whether the first row can be a METIS header for the others.
bool fits_metis_header(const NumberRows& numbers) {
  const std::vector<std::uint64_t>& header = numbers.rows[0];
  if (header.size() < 2 || header.size() > 4 || numbers.rows.size() - 1 > header[0]) return false;
  if (header.size() > 2 && header[2] != 0)
    return std::to_string(header[2]).find_first_not_of("01") == npos && header[2] <= 111;
  return std::all_of(numbers.rows.begin() + 1, numbers.rows.end(), [&](const auto& row) {
    return std::all_of(row.begin(), row.end(), [&](std::uint64_t id) { return id >= 1 && id <= header[0]; });
  });
}

bool resembles_metis(const Probe& probe) {
  const NumberRows numbers = probe.number_rows(' ');
  if (numbers.rows.size() < 2 || !fits_metis_header(numbers)) return false;
  const std::set<std::size_t> widths = numbers.widths(1);
  return widths.size() >= 3 || *widths.rbegin() > 4 ||
         (*widths.rbegin() == 4 && numbers.rows[0].size() < 4 && !probe.sample.complete);
}

bool has_metis_shape(const Probe& probe) {
  if (probe.options.first_line != ReadOptions::FirstLine::detect) return false;
  if (probe.extension == ".metis" || probe.extension == ".mgraph") return true;
  const NumberRows numbers = probe.number_rows(' ');
  if (numbers.rows.empty()) return false;
  const std::vector<std::uint64_t>& header = numbers.rows[0];
  const bool fits = fits_metis_header(numbers);
  if (probe.extension == ".graph") return fits || numbers.widths(1) != std::set{header.size()};
  // A large file is judged by its start, and then checked in full as it is read.
  if (!probe.sample.complete)
    return resembles_metis(probe) && header[0] > numbers.rows.size() && header[1] > 0;
  return fits && is_valid_metis(probe.sample);
}

}  // namespace

extern const FileFormat metis_format{
    .title = "METIS",
    .names = "metis",
    .extensions = ".graph .metis .mgraph",
    .enumerator = ReadOptions::Format::metis,
    .has_signature = [](const Probe& probe) { return probe.sample.text.starts_with(labelled_metis_banner); },
    .has_name = [](const Probe& probe) { return probe.extension == ".graph" && probe.is_blank_file(); },
    .has_shape = has_metis_shape,
    .resembles = resembles_metis,
    .read = read_metis,
    .write = write_metis};

}  // namespace gasworks::detail::io

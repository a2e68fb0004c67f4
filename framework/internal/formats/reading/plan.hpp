#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include <gasworks/internal/formats/common/numbers.hpp>
#include <gasworks/internal/formats/common/read_options.hpp>
#include <gasworks/internal/graph/ids.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/text_input.hpp>
#include <gasworks/runtime/transport/context.hpp>

// Worker 0 looks at the start of an input and makes a plan, which all workers then follow.
namespace gasworks::detail::io {

constexpr std::size_t no_column = std::numeric_limits<std::size_t>::max();

/// What the caller wants from a file.
struct Request {
  ReadOptions options;
  /// For a stream: each edge has a count, in `options.weight_column`, where a graph's has a weight.
  bool counts = false;

  bool wants_values() const {
    return options.weight_column != "none" && (counts || options.weights != ReadOptions::Weights::ignore);
  }
  /// For formats whose numbers always have a decimal point.
  WeightRules weight_rules() const {
    return {.decimal_mark = options.decimal_mark != 0 ? options.decimal_mark : '.',
            .refuse_negative = options.weights == ReadOptions::Weights::non_negative};
  }
};

/// How to read the rows of a format that has an edge, or a vertex's neighbours, on each.
struct RowRules {
  char separator = ' ';
  /// The letter that starts each edge's row in DIMACS.
  char tag = 0;
  /// The letter that ends each in TNTP.
  char row_ending = 0;
  bool adjacency = false;
  /// In an adjacency list, the column where the neighbours start, and whether commas divide them within it.
  std::size_t first_neighbour = 1;
  bool commas_within = false;
  bool names = false;
  /// Sources and targets are numbered apart, so they become names. See `side_name`.
  bool two_sided = false;
  bool has_header = false;
  /// In a matrix, whether the header has a cell above the labels of the rows.
  bool has_corner = false;
  bool formula_guards = false;
  bool accept_padded_ids = false;
  bool accept_grouped_ids = false;
  /// Quoted cells may span lines, so the file cannot be entered in the middle.
  bool free_text = false;
  /// A row that reads like a header is an error.
  bool refuse_headers = false;

  std::size_t source = 0;
  std::size_t target = 1;
  /// Of the weight or count.
  std::size_t value = no_column;
  /// Of the words `directed` and `undirected`.
  std::size_t direction = no_column;
  /// Of the id in a row that has neither end, and so lists a vertex.
  std::size_t vertex = no_column;
  /// As the user gave it, or 0. Counts and ids may then have thousands marks.
  char given_decimal_mark = 0;
  bool value_is_count = false;
  /// The weight is in a Python dictionary, which starts at the value's column.
  bool value_in_dictionary = false;
  WeightRules weights;

  /// The cells of a usual row.
  std::size_t width = 2;
  /// More cells are an error: a separator within a name or a number would have shifted the columns.
  std::size_t widest = no_column;
  /// For names without a header, how many of the cells after the second are words.
  std::size_t extra_words = no_column;

  /// Whether an edge holds both ways, and so becomes two when read as directed.
  bool both_ways = false;
  /// Each entry has a mirror image of the opposite sign.
  bool skew = false;
  VertexId smallest_id = 0;
  VertexId largest_source = std::numeric_limits<VertexId>::max();
  VertexId largest_target = std::numeric_limits<VertexId>::max();
  VertexId target_offset = 0;
};

struct RowLayout : RowRules {
  /// See ReadOptions::comments.
  std::string comments;
  /// Skipped wherever it recurs, as in files that were joined.
  std::string header_line;
  /// These end the messages for an id that is not a whole number, and for one out of range.
  std::string id_advice;
  std::string range_advice;
};

/// What a file says of its own size.
struct StatedCounts {
  enum class Kind : std::uint8_t {
    none,
    /// The format requires it to be right.
    binding,
    /// As `binding`, but files differ on whether an edge that is listed from both ends counts twice.
    binding_or_doubled,
    /// A comment: a difference is reported, and is no error.
    remark,
    /// One number on the first line, which may count vertices or edges.
    lone_number,
    /// A first line that may be counts or an edge.
    possible,
  };

  Kind kind = Kind::none;
  std::uint64_t vertices = 0;
  /// Of a bipartite graph, whose `vertices` are then its sources.
  std::uint64_t targets = 0;
  std::uint64_t edges = 0;
  std::uint64_t line = 0;
  /// For `possible`: whether the rows below are of another width, and whether the sample allows so many ids.
  bool other_width = false;
  bool distinct_ids_fit = false;
  /// Whether the format can do without the line.
  bool optional = true;
};

/// What the numbers in a file's edges stand for, where they are not the ids. At most one list is filled.
struct Labels {
  std::vector<VertexId> ids;
  std::vector<std::string> names;
  /// The number that the first label is for.
  VertexId first = 0;

  std::size_t size() const { return ids.size() + names.size(); }
};

/// What is known of a graph, apart from its edges.
struct Facts {
  bool directed = false;
  /// Overrules what each edge was added as. GML may say that it is directed after its edges.
  bool all_one_way = false;
  bool has_weights = false;
  /// The vertices 1 to this exist, with or without edges.
  std::uint64_t declared_vertices = 0;
  /// Where the sides are numbered apart, those are the sources, and these the targets.
  std::uint64_t declared_targets = 0;
  /// Whether each of them had a line of its own, so that their count needs no limit.
  bool vertices_listed = false;
  Labels labels;
  std::vector<std::string> detected;
};

struct Plan {
  /// The input, for messages.
  std::string name;
  /// One file, or the parts in a folder.
  std::vector<std::string> files;
  std::string vertex_file;
  /// As `--format` names it.
  std::string format;
  /// Whether `layout` applies. Otherwise the format has a reader of its own.
  bool by_rows = false;
  /// Whether the first file can be read in any order.
  bool splittable = false;
  RowLayout layout;
  StatedCounts stated;
  /// The first line, while it may be counts or an edge.
  std::string held_row;
  Facts facts;
};

template <class Archive>
void serialize(Archive& archive, Facts& facts) {
  archive(facts.directed, facts.all_one_way, facts.has_weights, facts.declared_vertices,
          facts.declared_targets, facts.vertices_listed, facts.labels.ids, facts.labels.names,
          facts.labels.first, facts.detected);
}

struct Input {
  Plan plan;
  /// On worker 0: the first file, just past what the plan has taken from it.
  std::unique_ptr<TextInput> text;
};

/// Opens a file as the options say, past the lines to skip.
std::unique_ptr<TextInput> open_text(const std::string& path, const ReadOptions& options);

/// Such as "a, b or c", cut short if there are many.
std::string alternatives(const std::vector<std::string>& texts);
/// Tells an algorithm's user that each weight is 1, and any user which columns could be weights.
void note_no_weights(const Request& request, const std::vector<std::string>& candidates, Facts& facts);
/// The name of a vertex of a bipartite graph, whose side is 'L' or 'R': L7 for 7, and L:Ann for Ann.
std::string side_name(char side, std::string_view id);

/// Runs `step`, adding the file and line to an Error that it throws.
template <class Step>
void at_line(const std::string& file, std::uint64_t line, const Step& step) {
  try {
    step();
  } catch (const Error& error) {
    fail_at(file, line, error.what());
  }
}

/// Calls `take` with each remaining line, likewise.
template <class Take>
void each_line(TextInput& input, const Take& take) {
  for (std::string_view line; input.next_line(line);)
    at_line(input.name(), input.lines(), [&] { take(line); });
}

}  // namespace gasworks::detail::io

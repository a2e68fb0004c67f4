#pragma once

// gMatrix: a summary of an edge stream in fixed memory, whose estimates are never too low.
// heavy.hpp has the queries for heavy edges and vertices, and reach.hpp those on the heavy subgraph.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <gasworks/algorithms/sketch/hashes.hpp>
#include <gasworks/graph.hpp>
#include <gasworks/streams.hpp>

namespace gasworks {

/// Throws an Error, with advice, for an id above `largest_sketch_id`.
void check_sketch_id(VertexId id);

/// The true count is at most `value`. Each error is a bound on the excess, at Sketch::confidence().
struct Estimate {
  std::uint64_t value = 0;
  /// Holds for any stream.
  std::uint64_t error = 0;
  /// Holds where the hashes act as random functions. Edges in a pattern, such as i -> i + 1, can break it.
  std::uint64_t usual_error = 0;
};

/// Tables of counters that estimate how often each edge of a stream occurred. It is also a combiner.
class Sketch {
 public:
  /// The counts of a stream may add up to this. Adding more is an Error, and changes nothing.
  static constexpr std::uint64_t largest_total = (std::uint64_t{1} << 63U) - 1;

  /// The identity of `+=`: it has no tables, and takes those of what is first added to it.
  Sketch() = default;
  explicit Sketch(const SketchHashes& hashes);
  explicit Sketch(const SketchOptions& options) : Sketch(SketchHashes(options)) {}

  /// Reads an edge list from a file, a folder or standard input (`-`), in one pass.
  /// Collective: every worker gets the whole sketch. `info` receives what the reader found.
  static Sketch of_stream(const std::string& path, const SketchOptions& options = {},
                          const StreamOptions& stream = {}, const Context& context = {},
                          StreamInfo* info = nullptr);

  /// Counts an edge, `count` times.
  void add(VertexId source, VertexId target, std::uint64_t count = 1);
  /// Faster than one edge at a time.
  void add(std::span<const CountedEdge> edges);
  Sketch& operator+=(const SketchHashes::Edge& edge);
  /// Gives the sketch of both streams. Sketches that do not match are an Error that names the difference.
  Sketch& operator+=(const Sketch& other);
  bool operator==(const Sketch&) const = default;

  /// How often this edge occurred.
  Estimate edge(VertexId source, VertexId target) const;
  /// The counts of a vertex's `out`, `in` or `all` edges. In `all`, a loop counts twice.
  /// An undirected sketch always answers for `all`.
  Estimate vertex(VertexId id, Edges edges = Edges::all) const;
  /// The counts of the edges, loops included, that have both ends in the set. It looks at every pair.
  Estimate subgraph(std::vector<VertexId> vertices) const;
  /// The chance, over the draw of random hashes, that one estimate's error bound holds: 1 - e^-depth.
  double confidence() const;

  bool has_tables() const { return hashes_.has_value(); }
  /// These throw a UsageError without tables.
  const SketchHashes& hashes() const;
  const SketchOptions& options() const { return hashes().options(); }
  /// One table's counters, row by row. An undirected edge has its smaller id as the source.
  std::span<const std::uint64_t> table(std::size_t index) const;
  /// The sum of all counts.
  std::uint64_t total() const { return extent_.total; }
  /// The range of the ids that were added with a count above 0. Before any, the smallest is above the
  /// largest.
  VertexId smallest_id() const { return extent_.smallest_id; }
  VertexId largest_id() const { return extent_.largest_id; }

  /// The stored format. Equal sketches have equal bytes.
  std::string encode() const;
  /// Throws an Error for anything that `encode` cannot have written.
  static Sketch decode(std::string_view bytes);
  /// Writes the file whole or not at all. With several workers, call it on one.
  void write(const std::string& path) const;
  static Sketch read(const std::string& path);

  template <class Archive>
  void serialize(Archive& archive) {
    std::string bytes = Archive::is_saving::value && has_tables() ? encode() : "";
    archive(bytes);
    if constexpr (Archive::is_loading::value) *this = bytes.empty() ? Sketch() : decode(bytes);
  }

 private:
  /// What is known exactly.
  struct Extent {
    /// It sticks just above `largest_total`.
    std::uint64_t total = 0;
    VertexId smallest_id = largest_sketch_id;
    VertexId largest_id = 0;

    Extent& operator+=(const Extent& other);
    Extent& operator+=(std::span<const CountedEdge> edges);
    void check() const;
    bool operator==(const Extent&) const = default;
  };

  void add_to_table(std::size_t index, std::span<const CountedEdge> edges);
  bool may_have(VertexId id) const;
  std::uint64_t least_cell(VertexId source, VertexId target) const;
  std::uint64_t least_line(VertexId id, Edges edges) const;
  std::uint64_t least_diagonal() const;

  std::optional<SketchHashes> hashes_;
  Extent extent_;
  LargeVector<std::uint64_t> counters_;
};

}  // namespace gasworks

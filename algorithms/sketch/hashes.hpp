#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include <gasworks/streams.hpp>

namespace gasworks {

/// A sketch takes the ids from 0 to this.
inline constexpr VertexId largest_sketch_id = 0xffffffff;

/// How a set of hashes is picked from 1,000 random sets: the one whose outputs are least alike, or the first.
enum class HashChoice : std::uint8_t { cosine, euclidean, mutual_information, random };

/// As the command line spells it.
std::string_view name_of(HashChoice choice);

/// Sketches merge if all of these agree.
struct SketchOptions {
  /// The rows, and the columns, of each table: 2 to 32,768.
  std::uint32_t width = 1000;
  /// The tables: 1 to 32.
  std::uint32_t depth = 10;
  HashChoice hashes = HashChoice::cosine;
  std::uint64_t seed = 0;
  bool directed = true;

  /// Throws a UsageError for a value out of range.
  void check() const;
  bool operator==(const SketchOptions&) const = default;
};

/// One table's hash, ((a * id + b) mod P) mod width, computed without a division.
class RowHash {
 public:
  /// P, the first prime above every id.
  static constexpr std::uint64_t prime = 4'294'967'311;

  RowHash() = default;
  /// `a` is from 1 to P - 1, and `b` is below P.
  RowHash(std::uint64_t a, std::uint64_t b, std::uint32_t width);

  std::uint64_t a() const { return a_; }
  std::uint64_t b() const { return b_; }
  std::uint32_t width() const { return width_; }

  /// (a * id + b) mod P, for an id up to `largest_sketch_id`.
  std::uint64_t residue(VertexId id) const { return high_word(slope_ * id + offset_, prime); }
  std::uint32_t operator()(VertexId id) const {
    return static_cast<std::uint32_t>(high_word(reciprocal_ * residue(id), width_));
  }
  bool operator==(const RowHash&) const = default;

 private:
  __extension__ using Wide = unsigned __int128;
  static std::uint64_t high_word(std::uint64_t left, std::uint64_t right) {
    return static_cast<std::uint64_t>(Wide{left} * right >> 64U);
  }

  std::uint64_t a_ = 0;
  std::uint64_t b_ = 0;
  // a / P, b / P and 1 / width, as fractions of 2^64.
  std::uint64_t slope_ = 0;
  std::uint64_t offset_ = 0;
  std::uint64_t reciprocal_ = 0;
  std::uint32_t width_ = 0;
};

/// The hashes of a sketch's tables. The same options give the same hashes.
class SketchHashes {
 public:
  explicit SketchHashes(const SketchOptions& options = {});

  const SketchOptions& options() const { return options_; }
  const std::vector<RowHash>& tables() const { return tables_; }

  /// An edge to add to a sketch with `+=`. It refers to the hashes, so that a sketch made by default, as an
  /// aggregator is, learns its shape from its first edge.
  struct Edge {
    const SketchHashes* hashes;
    CountedEdge edge;
  };
  Edge edge(VertexId source, VertexId target, std::uint64_t count = 1) const {
    return {this, {source, target, count}};
  }

  bool operator==(const SketchHashes&) const = default;

 private:
  friend class Sketch;
  SketchHashes(const SketchOptions& options, std::vector<RowHash> tables)
      : options_(options), tables_(std::move(tables)) {}

  SketchOptions options_;
  std::vector<RowHash> tables_;
};

}  // namespace gasworks

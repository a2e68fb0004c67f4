#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include <gasworks/graph/ids.hpp>
#include <gasworks/runtime/core/array.hpp>

namespace gasworks::detail {

/// What has happened to a vertex or an edge on this worker, as flags.
enum class State : std::uint8_t {
  live = 0,
  removed = 1,
  /// Removed in this superstep, and yet to scatter over the triangles that it broke.
  breaking = 2,
  /// A copy of another worker's edge.
  ghost = 4,
};

constexpr State operator|(State left, State right) {
  return static_cast<State>(static_cast<unsigned>(left) | static_cast<unsigned>(right));
}
constexpr State operator&(State left, State right) {
  return static_cast<State>(static_cast<unsigned>(left) & static_cast<unsigned>(right));
}
constexpr bool has(State state, State flags) { return (state & flags) != State::live; }

/// A bit for each of 64 items that is removed. The states stand in an Array, which has room behind it.
inline std::uint64_t removed_bits(const State* states, std::size_t word) {
  std::uint64_t bits = 0;
#pragma GCC unroll 8
  for (std::size_t part = 0; part < 8; ++part) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, states + word * 64 + part * 8, 8);
    // The product gathers the lowest bit of each byte in the top one.
    bits |= (((eight & 0x0101010101010101U) * 0x0102040810204080U) >> 56U) << (part * 8);
  }
  return bits;
}

/// Each edge once, sorted by source and then target; an edge's number is its position. An undirected edge has
/// as its source the end of lower degree or, on a tie, of lower id.
struct EdgeTable {
  LocalVertex vertex_count() const { return static_cast<LocalVertex>(offsets.size() - 1); }
  LocalEdge size() const { return targets.size(); }

  LocalVertex source_of(LocalEdge edge) const {
    const LocalEdge* first = offsets.data() + sampled_sources[edge / 64];
    const LocalEdge* last = offsets.data() + sampled_sources[edge / 64 + 1];
    return static_cast<LocalVertex>(std::upper_bound(first + 1, last + 1, edge) - offsets.data() - 1);
  }

  /// Fills `sampled_sources`, once the offsets stand.
  void sample_sources() {
    sampled_sources = Array<LocalVertex>(size() / 64 + 2);
    LocalVertex source = 0;
    for (std::size_t sample = 0; sample < sampled_sources.size(); ++sample) {
      while (source + 1 < vertex_count() && offsets[source + 1] <= sample * 64) ++source;
      sampled_sources[sample] = source;
    }
  }

  Array<LocalEdge> offsets;
  Array<LocalVertex> targets;
  /// Empty where the graph has none.
  Array<double> weights;
  /// The source of every 64th edge.
  Array<LocalVertex> sampled_sources;
};

}  // namespace gasworks::detail

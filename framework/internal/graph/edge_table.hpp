#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>

#include <gasworks/internal/graph/ids.hpp>
#include <gasworks/runtime/core/array.hpp>

namespace gasworks::detail {

// What one task of a light pass takes: enough to hide the cost of handing it out, and few enough that the
// threads end together.
inline constexpr std::size_t vertex_grain = 4096;
inline constexpr std::size_t edge_grain = 16384;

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

  /// A bisection whose steps take no branch, and are mostly four.
  LocalVertex source_of(LocalEdge edge) const {
    const LocalEdge* starts = offsets.data();
    LocalVertex source = sampled_sources[edge / 64];
    const LocalVertex last = sampled_sources[edge / 64 + 1];
    for (LocalVertex step = std::bit_floor((last - source) | 8U); step != 0; step /= 2) {
      const LocalVertex probe = std::min(source + step, last);
      source = starts[probe] <= edge ? probe : source;
    }
    return source;
  }

  static constexpr std::size_t source_block = 512;

  /// Calls `body(first edge, sources)` for consecutive blocks of edges. Unlike a loop over each source's few
  /// edges, it has no branch to mispredict.
  template <class Body>
  void for_source_blocks(LocalEdge first, LocalEdge last, const Body& body) const {
    const LocalEdge* starts = offsets.data();
    std::array<LocalVertex, source_block> sources;
    for (LocalVertex vertex = first < last ? source_of(first) + 1 : 0; first < last; first += source_block) {
      const std::size_t size = std::min<LocalEdge>(source_block, last - first);
      sources.fill(0);
      LocalVertex source = vertex - 1;
      for (; starts[vertex] < first + size; ++vertex) sources[starts[vertex] - first] = vertex;
      for (std::size_t index = 0; index < size; ++index)
        sources[index] = source = std::max(source, sources[index]);
      body(first, std::span<const LocalVertex>(sources.data(), size));
    }
  }

  /// Fills `sampled_sources` and `longest`, once the offsets stand.
  void sample_sources() {
    sampled_sources = Array<LocalVertex>(size() / 64 + 2);
    LocalEdge most = 0;
    for (LocalVertex source = 0, count = vertex_count(); source < count; ++source) {
      sampled_sources[(offsets[source] + 63) / 64] = source;
      most = std::max(most, offsets[source + 1] - offsets[source]);
    }
    longest = most;
    LocalVertex source = 0;
    for (LocalVertex& sample : sampled_sources) sample = source = std::max(source, sample);
  }

  Array<LocalEdge> offsets;
  Array<LocalVertex> targets;
  /// Empty where the graph has none.
  Array<double> weights;
  /// The source of every 64th edge.
  Array<LocalVertex> sampled_sources;
  /// The most edges that one source has.
  LocalEdge longest = 0;
};

}  // namespace gasworks::detail

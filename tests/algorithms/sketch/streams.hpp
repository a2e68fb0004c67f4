#pragma once

#include <span>
#include <string>
#include <vector>

#include <gasworks/algorithms/sketch/sketch.hpp>
#include <gasworks/internal/generate/generate.hpp>

namespace gasworks::test {

inline std::vector<CountedEdge> zipf_edges(const ZipfStream& stream, VertexId first_id = 0) {
  std::vector<CountedEdge> edges;
  for (const GeneratedEdge& edge : generated_edges(stream)) {
    edges.push_back({first_id + edge.source, first_id + edge.target});
  }
  return edges;
}

inline SketchOptions small_options(std::uint32_t width, std::uint32_t depth, bool directed = true,
                                   std::uint64_t seed = 1) {
  return {.width = width, .depth = depth, .hashes = HashChoice::random, .seed = seed, .directed = directed};
}

inline Sketch sketch_of(std::span<const CountedEdge> edges, const SketchOptions& options) {
  Sketch sketch(options);
  sketch.add(edges);
  return sketch;
}

}  // namespace gasworks::test

#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/algorithms/sketch/sketch.hpp>
#include <gasworks/graph.hpp>

// The edges and vertices of a sketch whose counts may reach a threshold. None that does is missed.
namespace gasworks {

struct HeavyOptions {
  /// A query is refused if chance alone is expected to give it more rows than this. One for edges is also
  /// refused at 10 times as many sources or targets, or 500 times as many pairs to test.
  std::uint64_t max_candidates = 1'000'000;
};

/// The refusal of a threshold at which the candidates would explode.
class ThresholdTooLow : public Error {
 public:
  ThresholdTooLow(std::uint64_t threshold, std::uint64_t workable);
  /// Close to the lowest threshold that is not refused.
  std::uint64_t workable() const { return workable_; }

 private:
  std::uint64_t workable_;
};

struct HeavyVertex {
  VertexId id = 0;
  std::uint64_t estimate = 0;
  bool operator==(const HeavyVertex&) const = default;
};

/// Every edge whose estimate is at least `threshold`, with that estimate as its count, by source and target.
/// An undirected edge has its smaller id as the source. It uses this worker's threads, and is not collective.
std::vector<CountedEdge> heavy_edges(const Sketch& sketch, std::uint64_t threshold,
                                     const Context& context = {}, const HeavyOptions& options = {});

/// Every vertex for which `sketch.vertex(id, edges)` is at least `threshold`, by id. Not collective.
std::vector<HeavyVertex> heavy_vertices(const Sketch& sketch, std::uint64_t threshold,
                                        Edges edges = Edges::all, const Context& context = {},
                                        const HeavyOptions& options = {});

}  // namespace gasworks

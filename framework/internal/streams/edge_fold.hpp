#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>

#include <gasworks/internal/formats/edge_stream.hpp>

namespace gasworks {

/// Folds edges from many threads into one value that has independent parts, such as the tables of a sketch.
/// The threads share the value, so memory is the value's own and 7 MB for each thread.
///
/// `add_to_part(part, edges)` gets every edge once for each part, in large batches and in no fixed order.
/// No two calls at a time share a part. Repeats of an edge may arrive as one, with the sum of their counts.
/// An edge whose count is 0 does not arrive.
class EdgeFold {
 public:
  using AddToPart = std::function<void(std::size_t part, std::span<const CountedEdge> edges)>;

  EdgeFold(const Context& context, std::size_t parts, AddToPart add_to_part);
  EdgeFold(const EdgeFold&) = delete;
  EdgeFold& operator=(const EdgeFold&) = delete;
  ~EdgeFold();

  /// Takes what `read_edge_stream` gives: calls may overlap if their lanes differ.
  void add(unsigned lane, std::span<const CountedEdge> edges);
  /// Delivers the edges that still wait. Call it after the last `add`. Not collective.
  void finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace gasworks

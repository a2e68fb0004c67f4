#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include <gasworks/internal/graph/ids.hpp>
#include <gasworks/runtime/core/array.hpp>

namespace gasworks::detail {

class VertexNames;

/// A run of edges as they were read. Ids take four bytes until one needs eight.
class EdgeBlock {
 public:
  EdgeBlock(std::size_t capacity, bool weighted);

  /// The block must not be full. The weight is ignored unless the block is weighted.
  void add(VertexId source, VertexId target, double weight = 1.0) {
    low_[2 * size_] = static_cast<std::uint32_t>(source);
    low_[2 * size_ + 1] = static_cast<std::uint32_t>(target);
    if (((source | target) >> 32U) != 0) [[unlikely]] {
      set_high_halves(source, target);
    }
    if (!weights_.empty()) weights_[size_] = weight;
    ++size_;
  }

  std::size_t size() const { return size_; }
  bool full() const { return 2 * size_ == low_.size(); }
  VertexId source(std::size_t edge) const { return end(2 * edge); }
  VertexId target(std::size_t edge) const { return end(2 * edge + 1); }
  double weight(std::size_t edge) const { return weights_.empty() ? 1.0 : weights_[edge]; }

  /// Replaces each id with the 32-bit `dense(id)`.
  template <class Dense>
  void renumber(const Dense& dense) {
    for (std::size_t index = 0; index < 2 * size_; ++index) low_[index] = dense(end(index));
    high_ = {};
  }

 private:
  VertexId end(std::size_t index) const {
    return high_.empty() ? low_[index] : (VertexId{high_[index]} << 32U) | low_[index];
  }
  void set_high_halves(VertexId source, VertexId target);

  Array<std::uint32_t> low_;
  Array<std::uint32_t> high_;
  Array<double> weights_;
  std::size_t size_ = 0;
};

/// One worker's part of an input, in any order, loops and repeats included.
struct EdgeShare {
  /// Appends to the last block, starting a new one when it is full.
  void add(VertexId source, VertexId target, double weight = 1.0) {
    if (blocks.empty() || blocks.back().full()) start_block();
    blocks.back().add(source, target, weight);
  }
  void start_block();
  std::uint64_t edge_count() const;

  std::vector<EdgeBlock> blocks;
  /// Vertices that exist whether or not they have an edge. Repeats do no harm.
  std::vector<VertexId> vertices;

  // The rest is the same on every worker.
  bool directed = false;
  bool weighted = false;
  /// Null where the input's ids are numbers.
  std::shared_ptr<const VertexNames> names;
  /// What the reader detected, as phrases for the summary, such as "gzip" or "header on line 1".
  std::vector<std::string> detected;
};

}  // namespace gasworks::detail

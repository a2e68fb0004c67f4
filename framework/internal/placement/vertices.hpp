#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include <gasworks/internal/graph/edge_share.hpp>
#include <gasworks/runtime/core/array.hpp>
#include <gasworks/runtime/core/hash.hpp>
#include <gasworks/runtime/transport/context.hpp>

// What the greedy placements know about vertices. A worker keeps state only for the vertices in its own edges
// and for those whose *home* it is; a vertex's home adds up and passes on what the others learn about it.
namespace gasworks::detail {

/// Spreads hashes evenly over the workers, by their high bits.
inline unsigned worker_for_hash(std::uint64_t hash, unsigned workers) {
  return static_cast<unsigned>(((hash >> 32U) * workers) >> 32U);
}

inline unsigned placement_home(VertexId vertex, unsigned workers) {
  return worker_for_hash(mix(vertex), workers);
}

/// Numbers ids from 0, in the order they are first added.
class IdNumbering {
 public:
  std::uint32_t add(VertexId id) {
    if (2 * size_ >= slots_.size()) grow();
    std::uint32_t& slot = slots_[slot_of(id)];
    if (slot == 0) {
      ids_[size_] = id;
      slot = static_cast<std::uint32_t>(++size_);
    }
    return slot - 1;
  }

  /// The id must have been added; otherwise the result is not below size().
  std::uint32_t find(VertexId id) const { return slots_[slot_of(id)] - 1; }
  VertexId id(std::uint32_t number) const { return ids_[number]; }
  std::uint32_t size() const { return static_cast<std::uint32_t>(size_); }

 private:
  std::size_t slot_of(VertexId id) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = mix(id) & mask;
    while (slots_[slot] != 0 && ids_[slots_[slot] - 1] != id) slot = (slot + 1) & mask;
    return slot;
  }
  void grow();

  Array<std::uint32_t> slots_{2};  // a number plus one, or 0
  Array<VertexId> ids_{1};
  std::size_t size_ = 0;
};

/// A set of workers for each of many vertices.
class WorkerSets {
 public:
  WorkerSets() = default;
  WorkerSets(std::size_t vertices, unsigned workers) : width_((workers + 7) / 8), bits_(vertices * width_) {}

  bool contains(std::size_t vertex, unsigned worker) const {
    return ((bits_[vertex * width_ + worker / 8] >> (worker % 8)) & 1U) != 0;
  }
  /// Returns whether it is new.
  bool insert(std::size_t vertex, unsigned worker) {
    const bool known = contains(vertex, worker);
    bits_[vertex * width_ + worker / 8] |= 1U << (worker % 8);
    return !known;
  }
  /// Calls `visit(worker)` for each worker in the set of either vertex.
  template <class Visit>
  void visit_union(std::size_t first, std::size_t second, const Visit& visit) const {
    for (unsigned byte = 0; byte < width_; ++byte) {
      unsigned bits = bits_[first * width_ + byte] | bits_[second * width_ + byte];
      for (; bits != 0; bits &= bits - 1) visit(8 * byte + static_cast<unsigned>(std::countr_zero(bits)));
    }
  }

 private:
  unsigned width_ = 0;
  Array<std::uint8_t> bits_;
};

/// The vertices in one worker's edges, with their degrees in the whole input.
class SeenVertices {
 public:
  /// Adds `count` to the degree, and returns the vertex's number.
  std::uint32_t add(VertexId id, std::uint32_t count) {
    const std::uint32_t number = numbering_.add(id);
    if (number == degrees_.size()) degrees_.push_back(0);
    add_saturating(degrees_[number], count);
    return number;
  }

  /// Collective. Turns the counts on this worker into the sums over all.
  void sum_degrees(const Context& context);

  struct Replica {
    std::uint32_t vertex;
    std::uint32_t worker;
  };
  /// Collective, after `sum_degrees`. Tells each replica to all workers that see its vertex, which insert
  /// it into their `replicas`.
  void spread(const Context& context, std::span<const Replica> news, WorkerSets& replicas);

  const IdNumbering& numbering() const { return numbering_; }
  std::uint32_t degree(std::uint32_t number) const { return degrees_[number]; }

 private:
  static void add_saturating(std::uint32_t& total, std::uint32_t count) {
    total = count > ~total ? ~0U : total + count;
  }

  IdNumbering numbering_;
  std::vector<std::uint32_t> degrees_;
  IdNumbering at_home_;
  WorkerSets watchers_;  // for each vertex at home, the workers that read one of its edges
};

}  // namespace gasworks::detail

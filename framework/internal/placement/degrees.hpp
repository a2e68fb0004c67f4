#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include <gasworks/internal/graph/edge_share.hpp>
#include <gasworks/runtime/core/hash.hpp>
#include <gasworks/runtime/core/prefetch.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail {

/// Gives each id a slot in a table that all workers keep alike. A table's size is bounded by a worker's share
/// of the edges. Ids that span more than that share slots, which blurs a placement but never breaks it.
class IdSlots {
 public:
  /// Collective.
  IdSlots(const Context& context, const EdgeShare& share);

  std::size_t operator()(VertexId id) const {
    return hashed_ ? (mix(id) >> 32U) * size_ >> 32U : id - lowest_;
  }
  std::size_t size() const { return size_; }
  VertexId lowest_id() const { return lowest_; }
  VertexId highest_id() const { return highest_; }
  /// Of all workers, with loops and repeats.
  std::uint64_t edges() const { return edges_; }

  /// The slots for which a worker combines what all have found. They start at a multiple of 64.
  std::pair<std::size_t, std::size_t> kept_by(unsigned worker) const {
    return {std::min(size_, worker * kept_), std::min(size_, (worker + 1) * kept_)};
  }

 private:
  VertexId lowest_ = 0;
  VertexId highest_ = 0;
  std::uint64_t edges_ = 0;
  std::size_t size_ = 0;
  std::size_t kept_ = 0;
  bool hashed_ = false;
};

/// It stops at its largest value. Two vertices of that degree are on every worker anyway.
using SlotDegree = std::uint16_t;

enum class CountedEnds : std::uint8_t { targets, both };

/// Collective. Counts the edges of all workers at each slot.
Array<SlotDegree> count_degrees(const Context& context, const EdgeShare& share, const IdSlots& slots,
                                CountedEnds ends);

/// Lookups in a table miss the cache. For this many edges they are all started before any is used.
inline constexpr std::size_t edges_per_batch = 64;

/// Calls `visit(edge, source's slot, target's slot)` for some of a block's edges, having asked for their
/// degrees.
template <class Visit>
void visit_slots(const EdgeBlock& block, std::size_t first, std::size_t last, const IdSlots slots,
                 const SlotDegree* degrees, const Visit& visit) {
  std::array<std::array<std::size_t, 2>, edges_per_batch> batch;
  for (; first < last; first += batch.size()) {
    const std::size_t count = std::min(batch.size(), last - first);
    for (std::size_t at = 0; at < count; ++at) {
      batch[at] = {slots(block.source(first + at)), slots(block.target(first + at))};
      prefetch(degrees + batch[at][0]);
      prefetch(degrees + batch[at][1]);
    }
    for (std::size_t at = 0; at < count; ++at) visit(first + at, batch[at][0], batch[at][1]);
  }
}

/// The end of lower degree, then of lower id. An edge goes where this end is, so that hubs are cut.
inline VertexId lighter_end(VertexId source, VertexId target, SlotDegree source_degree,
                            SlotDegree target_degree) {
  // Arithmetic, as a branch here could not be predicted.
  const bool is_source = source_degree < target_degree + (source < target ? 1 : 0);
  return target ^ ((source ^ target) & -VertexId{is_source});
}

}  // namespace gasworks::detail

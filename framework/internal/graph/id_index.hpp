#pragma once

#include <bit>
#include <limits>
#include <span>

#include <gasworks/internal/graph/ids.hpp>
#include <gasworks/runtime/core/array.hpp>
#include <gasworks/runtime/core/hash.hpp>

namespace gasworks::detail {

inline constexpr LocalVertex no_vertex = std::numeric_limits<LocalVertex>::max();

/// Finds the position of an id among distinct ids, which must outlive it.
class IdIndex {
 public:
  explicit IdIndex(std::span<const VertexId> ids) : ids_(ids), slots_(std::bit_ceil(2 * ids.size() + 1)) {
    for (std::size_t position = 0; position < ids.size(); ++position) {
      slots_[slot_of(ids[position])] = static_cast<LocalVertex>(position + 1);
    }
  }

  /// `no_vertex` if it is not there.
  LocalVertex find(VertexId id) const { return slots_[slot_of(id)] - 1; }
  std::size_t bytes() const { return slots_.bytes(); }

 private:
  std::size_t slot_of(VertexId id) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = mix(id) & mask;
    while (slots_[slot] != 0 && ids_[slots_[slot] - 1] != id) slot = (slot + 1) & mask;
    return slot;
  }

  std::span<const VertexId> ids_;
  Array<LocalVertex> slots_;
};

}  // namespace gasworks::detail

#pragma once

#include <cstdint>
#include <type_traits>

#include <gasworks/internal/engine/core/mailbox.hpp>
#include <gasworks/internal/program/lane.hpp>

namespace gasworks::detail {

/// The number of the superstep. Where asked, it notes that a hook has read it.
struct RoundNumber {
  operator std::uint64_t() const {
    if (was_read != nullptr) store_relaxed(*was_read, true);
    return number;
  }

  std::uint64_t number;
  bool* was_read;
};

/// The lane of hooks that run while no other thread writes what they read: in a superstep, and in `init`
/// and `start`.
template <class Program, class VertexData, class EdgeData>
struct BulkLane : LaneBase<Program, VertexData, EdgeData> {
  using Traits = detail::Traits<Program>;
  static constexpr bool reports_misuse = true;

  template <class Offset>
  void signal_closing_edges(const Closings<Offset>& edges, const typename Traits::EdgeMessage& mail) const {
    // Deferring a signal hides the wait for its memory, which a few far edges are not worth.
    constexpr std::size_t few_edges = 8;
    // The edges of owned triangles lie in two short lists.
    if constexpr (std::is_same_v<Offset, std::uint32_t>) {
      edge_slot.send_rising(edges.near_base, edges.near, edges.count, mail);
      if (edges.count > few_edges) return edge_slot.send_rising(edges.far_base, edges.far, edges.count, mail);
    } else {
      edge_slot.send_scattered(edges.near_base, edges.near, edges.count, mail);
    }
    edge_slot.send_scattered(edges.far_base, edges.far, edges.count, mail);
  }
  void doom_edge(LocalEdge edge) const { doomed.insert_shared(edge); }

  typename Mailbox<typename Traits::Mail>::Slot vertex_slot;
  typename Mailbox<typename Traits::EdgeMessage>::Slot edge_slot;
  IndexSet::Writer doomed;
  RoundNumber round;
  std::int64_t level;
};

}  // namespace gasworks::detail

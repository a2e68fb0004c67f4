#pragma once

#include <cstdint>

#include <gasworks/internal/program/edge_handles.hpp>

// Lanes that find out what a hook looks at, by throwing where it looks too far. The handles are the ordinary
// ones, so these need not change when a handle gains a member.
namespace gasworks::detail {

/// Lets `gather` see the other end of its edge, and nothing else.
template <class Lane>
struct GatherProbe : Lane {
  static constexpr bool probes = true;
  static constexpr bool reports_misuse = false;
};

/// Lets `scatter` signal the other end, and see nothing that differs between edges.
template <class Lane>
struct ScatterProbe : GatherProbe<Lane> {
  template <class T>
  struct Hidden {
    [[noreturn]] const T& operator[](LocalVertex /*vertex*/) const { throw LookedTooFar{}; }
  };
  struct Slot {
    void send(LocalVertex /*vertex*/, const auto& /*combine*/) { used = true; }
    bool used = false;
  };

  [[noreturn]] const typename Lane::VertexData& neighbour_data(LocalVertex /*vertex*/) const {
    throw LookedTooFar{};
  }

  Hidden<VertexId> ids{};
  Hidden<std::uint32_t> out_degrees{};
  Hidden<std::uint32_t> in_degrees{};
  Slot vertex_slot{};
};

}  // namespace gasworks::detail

#pragma once

#include <concepts>
#include <cstdint>

#include <gasworks/internal/program/traits.hpp>
#include <gasworks/internal/triangles/cursor.hpp>

// A lane is one thread's way into a run: a copy of the pointers that hooks reach through their handles, small
// enough to stay in registers in a hot loop. Handles are written once, against the concept below. Each engine
// derives its lane from LaneBase, and adds only how signals travel and, if it must, how data is guarded.
namespace gasworks::detail {

template <class Program, class VertexData, class EdgeData>
struct LaneBase : View<VertexData, EdgeData> {
  using Traits = detail::Traits<Program>;
  /// Each program's hooks are compiled for one lane that sets this, so a misused handle is reported once.
  static constexpr bool reports_misuse = false;
  /// Whether an edge throws when a hook looks beyond `other()`. See engine/sync/probes.hpp.
  static constexpr bool probes = false;

  /// Held during one call of `gather` or `scatter`.
  None guard_edge(const Lists& /*lists*/, LocalVertex /*other*/, LocalEdge /*entry*/) const { return {}; }

  typename Traits::Aggregate* aggregate;
  /// Null unless the program asks for triangles.
  TriangleCursor* cursor;
  /// Counts the updates that changed nothing; null if nobody asks.
  std::uint64_t* unchanged;
  std::uint64_t seed;
  /// Set by `remove()` in `apply` or `apply_edge`.
  bool removing = false;
};

/// `round` is what `superstep()` gives. `vertex_slot.send(vertex, combine)` signals a vertex, and lets
/// `combine` add to its mail. An engine that runs edges has an `edge_slot` too, and one that removes them has
/// `doom_edge(edge)`.
template <class Lane>
concept EngineLane =
    std::derived_from<
        Lane, LaneBase<typename Lane::Traits::Program, typename Lane::VertexData, typename Lane::EdgeData>> &&
    requires(const Lane& lane) {
      { lane.round } -> std::convertible_to<std::uint64_t>;
      lane.vertex_slot;
    };

/// For the `static_assert` of a rule on handles.
template <class Lane>
constexpr bool kept(bool rule) {
  return rule || !Lane::reports_misuse;
}

template <class Value, class Total>
concept AddsTo = requires(Total& total, Value&& value) { total += static_cast<Value&&>(value); };

template <class Total, class... Value>
concept Takes = (AddsTo<const Value&, Total> && ...);

// These two leave out a message that does not fit, since the handle has said what is wrong with it.
template <class Lane, class... Value>
[[gnu::always_inline]] inline void signal_vertex(Lane& lane, LocalVertex vertex, const Value&... message) {
  if constexpr (Takes<typename Lane::Traits::Message, Value...>)
    lane.vertex_slot.send(vertex, [&]([[maybe_unused]] auto& mail) { ((mail.message += message), ...); });
}

template <class Lane, class... Value>
[[gnu::always_inline]] inline void signal_edge(Lane& lane, LocalEdge edge, const Value&... message) {
  using Traits = typename Lane::Traits;
  constexpr bool fits = Takes<typename Traits::EdgeMessage, Value...>;
  static_assert(kept<Lane>(Traits::has_apply_edge), "signalling an edge needs the hook `apply_edge`");
  static_assert(kept<Lane>(fits || !Traits::has_apply_edge),
                "an edge's signal(value) needs `using EdgeMessage = ...`, a combiner that takes the value");
  if constexpr (fits && Traits::has_apply_edge)
    lane.edge_slot.send(edge, [&]([[maybe_unused]] auto& mail) { ((mail += message), ...); });
}

}  // namespace gasworks::detail

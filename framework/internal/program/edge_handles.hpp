#pragma once

#include <cstdint>
#include <type_traits>

#include <gasworks/internal/program/corners.hpp>
#include <gasworks/internal/triangles/triangle_index.hpp>

// The `edge` that hooks take.
namespace gasworks::detail {

/// Thrown through a hook that a probe calls, when it reads what the probe hides.
struct LookedTooFar {};

/// An edge of the vertex that gathers or scatters. What differs between the edges to one vertex is reached
/// through `beyond_other()`, so that a probe notices.
template <class Lane, Hook hook>
class IncidentEdge {
  using Traits = typename Lane::Traits;
  static constexpr SplitHook asking = hook == Hook::gather ? SplitHook::gather : SplitHook::scatter;

 public:
  IncidentEdge(Lane& lane, const Lists& lists, LocalVertex self, LocalVertex other, LocalEdge entry)
      : lane_(&lane), lists_(&lists), self_(self), other_(other), entry_(entry) {}

  OtherVertex<Lane, hook> other() const { return {*lane_, other_}; }
  OwnVertex<Lane, hook> self() const { return {*beyond_other(), self_, lane_->vertex_data[self_]}; }

  /// Whether `self()` is the edge's source; in an undirected graph, the end that has it as `oriented`.
  bool outgoing() const {
    const Lane* lane = beyond_other();
    if constexpr (hook == Hook::scatter && Traits::scatter_edges == Edges::oriented) return true;
    if (lists_->side != Side::both) return lists_->side == Side::out;
    const auto& degrees = lane->out_degrees;
    return degrees[self_] != degrees[other_] ? degrees[self_] < degrees[other_]
                                             : lane->ids[self_] < lane->ids[other_];
  }

  /// 1 if the graph has no weights.
  double weight() const {
    static_assert(kept<Lane>(Traits::weighted), "weight() needs `static constexpr bool weighted = true`");
    beyond_other();
    return lists_->weights == nullptr ? 1.0 : lists_->weights[entry_];
  }

  decltype(auto) data() const {
    static_assert(kept<Lane>(Traits::declares_EdgeData),
                  "an edge's data() needs the program to declare `using EdgeData = ...`");
    if constexpr (Traits::writes_edges && hook == Hook::scatter) {
      return lane_->edge_data[index()];
    } else if constexpr (Traits::writes_edges) {
      return std::as_const(beyond_other()->edge_data[index()]);
    } else {
      return beyond_other()->data_of_edge(index());
    }
  }

  template <class... Value>
  void signal(const Value&... message) const {
    static_assert(kept<Lane>(hook == Hook::scatter), "an edge is signalled in `scatter`");
    signal_edge(*beyond_other(), index(), message...);
  }

  /// The edge goes when this superstep's scatters have ended.
  void remove() const {
    static_assert(kept<Lane>(Traits::removes), "remove() needs `static constexpr bool removes = true`");
    static_assert(kept<Lane>(hook == Hook::scatter), "a vertex removes its edges in `scatter`");
    if constexpr (Traits::removes) beyond_other()->doom_edge(index());
  }

  std::uint64_t superstep() const { return lane_->round; }
  /// The same stream for the same seed, superstep and ends: to draw twice, keep it in a variable.
  Random random() const {
    return random_stream(beyond_other()->seed, lane_->round, mix(lane_->ids[self_], lane_->ids[other_]));
  }

  auto common_neighbours() const {
    return detail::common_neighbours<hook, asking>(*beyond_other(), self_, other_);
  }
  auto owned_triangles() const {
    return detail::owned_triangles<hook, asking>(*beyond_other(), self_, other_, outgoing());
  }

 private:
  LocalEdge index() const { return lists_->edge(entry_); }
  Lane* beyond_other() const {
    if constexpr (Lane::probes) throw LookedTooFar{};
    return lane_;
  }

  Lane* lane_;
  const Lists* lists_;
  LocalVertex self_;
  LocalVertex other_;
  LocalEdge entry_;
};

/// The edge that an edge hook runs on.
template <class Lane, Hook hook>
class OwnEdge {
  using Traits = typename Lane::Traits;
  static constexpr SplitHook asking = hook == Hook::scatter ? SplitHook::scatter_edge : SplitHook::none;
  using Data =
      std::conditional_t<hook == Hook::apply, typename Lane::EdgeData, const typename Lane::EdgeData>;

 public:
  /// The source is looked up if it is needed and not given.
  OwnEdge(Lane& lane, LocalEdge edge, Data& data, const typename Traits::EdgeMessage* message = nullptr,
          LocalVertex source = no_vertex, LocalVertex target = no_vertex)
      : lane_(&lane), edge_(edge), data_(&data), message_(message), source_(source), target_(target) {}

  Data& data() const { return *data_; }
  OtherVertex<Lane, hook, true> source() const { return {*lane_, source_index()}; }
  OtherVertex<Lane, hook, true> target() const { return {*lane_, target_index()}; }
  /// 1 if the graph has no weights.
  double weight() const { return lane_->table->weights.empty() ? 1.0 : lane_->table->weights[edge_]; }

  const typename Traits::EdgeMessage& message() const {
    static_assert(kept<Lane>(Traits::declares_EdgeMessage),
                  "an edge's message() needs `using EdgeMessage = ...`");
    static_assert(kept<Lane>(hook == Hook::apply || hook == Hook::ask),
                  "an edge's message() is for `apply_edge` and `edge_level`");
    return *message_;
  }

  /// Makes this edge run, or run again.
  template <class... Value>
  void signal(const Value&... message) const {
    static_assert(kept<Lane>(hook == Hook::start || hook == Hook::apply || hook == Hook::scatter),
                  "an edge signals itself in `start_edge`, `apply_edge` or `scatter_edge`");
    signal_edge(*lane_, edge_, message...);
  }

  /// The edge goes at once, but still scatters if `apply_edge` says so.
  void remove() const {
    static_assert(kept<Lane>(Traits::removes), "remove() needs `static constexpr bool removes = true`");
    static_assert(kept<Lane>(hook == Hook::apply), "an edge removes itself in `apply_edge`");
    lane_->removing = true;
  }

  typename Traits::Aggregate& aggregate() const {
    static_assert(kept<Lane>(Traits::declares_Aggregate),
                  "aggregate() needs the program to declare `using Aggregate = ...`");
    static_assert(kept<Lane>(hook == Hook::apply || hook == Hook::init || hook == Hook::start),
                  "aggregate() is for `init_edge`, `start_edge` and `apply_edge`");
    return *lane_->aggregate;
  }

  std::uint64_t superstep() const { return lane_->round; }
  std::int64_t level() const {
    static_assert(kept<Lane>(!Traits::sync_only.empty()), "level() needs the program to declare `sync_only`");
    return lane_->level;
  }
  Random random() const {
    return random_stream(lane_->seed, hook == Hook::init || hook == Hook::start ? ~0ULL : lane_->round,
                         mix(source().id(), target().id()));
  }

  auto common_neighbours() const {
    return detail::common_neighbours<hook, asking>(*lane_, source_index(), target_index());
  }
  auto owned_triangles() const {
    return detail::owned_triangles<hook, asking>(*lane_, source_index(), target_index(), true);
  }

  /// For an edge that has just removed itself: the triangles that this superstep broke and that still have an
  /// edge. Where two edges of one went together, only one of them gets it.
  Corners<Lane, hook, LocalEdge> broken_triangles() const {
    static_assert(
        kept<Lane>(hook == Hook::scatter && Traits::removes && Traits::triangles == Triangles::all &&
                   !Traits::sync_only.empty()),
        "broken_triangles() is for `scatter_edge`, in a program that declares `removes`, `sync_only` and "
        "`triangles = gasworks::Triangles::all`");
    static_assert(kept<Lane>(Traits::may_ask_for_triangles(asking)),
                  "only the hook that `split_hook` names may ask for triangles");
    if (!lane_->cursor->is_breaking(edge_)) return {*lane_, 0, {}};
    return {*lane_, source_index(), lane_->cursor->broken(edge_, source_index(), target_index())};
  }

  /// The same triangles, read from an index of this graph. `Triangles::owned` is enough for this.
  Corners<Lane, hook, LocalEdge> broken_triangles(const TriangleIndex& index) const {
    static_assert(kept<Lane>(hook == Hook::scatter && Traits::removes &&
                             Traits::triangles != Triangles::none && !Traits::sync_only.empty()),
                  "broken_triangles(index) is for `scatter_edge`, in a program that declares `removes`, "
                  "`sync_only` and `triangles`");
    static_assert(kept<Lane>(Traits::split_hook == SplitHook::none),
                  "broken_triangles(index) does not go with `split_hook`");
    return {*lane_, source_index(), index.detail().broken(*lane_->table, lane_->edge_states, edge_)};
  }

 private:
  LocalVertex source_index() const { return source_ != no_vertex ? source_ : lane_->table->source_of(edge_); }
  LocalVertex target_index() const { return target_ != no_vertex ? target_ : lane_->table->targets[edge_]; }

  Lane* lane_;
  LocalEdge edge_;
  Data* data_;
  const typename Traits::EdgeMessage* message_;
  LocalVertex source_;
  LocalVertex target_;
};

}  // namespace gasworks::detail

#pragma once

#include <cstdint>
#include <type_traits>

#include <gasworks/graph/triangles/cursor.hpp>
#include <gasworks/graph/triangles/triangle_index.hpp>
#include <gasworks/graph/views.hpp>
#include <gasworks/program/random.hpp>
#include <gasworks/program/traits.hpp>

// The `vertex` and `edge` that hooks take. They are a few words each, and reach the engine through its Lane.
// What a hook may not do is a compile error here; docs/hooks.md has the table.
namespace gasworks::detail {

/// Where a handle was given out.
enum class Hook : std::uint8_t {
  /// `level`, `priority` and `edge_level`: asked while signals wait.
  ask,
  /// `gather_edges`, `scatter_edges`, `settled`, `error` and `edge_error`.
  look,
  init,
  start,
  gather,
  /// A gather that learns whether the hook reads anything but the other end.
  probe,
  apply,
  scatter,
};

/// Thrown through a probing gather that reads more than the other end.
struct ReadsMoreThanOther {};

inline Random random_stream(std::uint64_t seed, std::uint64_t round, VertexId id) {
  return Random(mix(mix(seed, round), id));
}

/// The vertex that a hook runs on.
template <class Lane, Hook hook>
class OwnVertex : public VertexFacts<Lane> {
  using Traits = typename Lane::Traits;
  using Data =
      std::conditional_t<hook == Hook::apply, typename Lane::VertexData, const typename Lane::VertexData>;
  using VertexFacts<Lane>::lane_;
  using VertexFacts<Lane>::vertex_;

 public:
  OwnVertex(Lane& lane, LocalVertex vertex, Data& data, const typename Traits::Message* message = nullptr)
      : VertexFacts<Lane>(lane, vertex), data_(&data), message_(message) {}
  OwnVertex(Lane& lane, LocalVertex vertex, Data& data, const typename Traits::Mail& mail)
      : VertexFacts<Lane>(lane, vertex), data_(&data), message_(&mail.message), mail_(&mail) {}

  Data& data() const { return *data_; }

  const typename Traits::Message& message() const {
    static_assert(Traits::declares_Message, "message() needs the program to declare `using Message = ...`");
    static_assert(hook == Hook::apply || hook == Hook::ask,
                  "message() is for `apply`, `level` and `priority`");
    return *message_;
  }

  /// What was posted to this vertex since it last ran, combined.
  const typename Traits::Gather& delta() const {
    static_assert(Traits::cache_gather, "delta() needs `static constexpr bool cache_gather = true`");
    static_assert(hook == Hook::ask, "delta() is for `level` and `priority`");
    return mail_->delta;
  }

  /// Makes this vertex run, or run again.
  template <class... Value>
  void signal(const Value&... message) const {
    static_assert(hook == Hook::apply || hook == Hook::start,
                  "a vertex signals itself in `start` or `apply`");
    lane_->signal_vertex(vertex_, message...);
  }

  /// This vertex never runs again, and its edges go once it has scattered.
  void remove() const {
    static_assert(Traits::removes, "remove() needs `static constexpr bool removes = true`");
    static_assert(hook == Hook::apply, "a vertex is removed in `apply`");
    lane_->removing = true;
  }

  typename Traits::Aggregate& aggregate() const {
    static_assert(Traits::declares_Aggregate,
                  "aggregate() needs the program to declare `using Aggregate = ...`");
    static_assert(hook == Hook::apply || hook == Hook::init || hook == Hook::start,
                  "aggregate() is for `init`, `start` and `apply`");
    return *lane_->aggregate;
  }

  std::uint64_t superstep() const { return lane_->round; }
  std::int64_t level() const {
    static_assert(!Traits::sync_only.empty(), "level() needs the program to declare `sync_only`");
    return lane_->level;
  }
  /// The same stream for the same seed, id and superstep: to draw twice, keep it in a variable.
  Random random() const {
    return random_stream(lane_->seed, hook == Hook::init || hook == Hook::start ? ~0ULL : lane_->round,
                         this->id());
  }

 private:
  Data* data_;
  const typename Traits::Message* message_;
  const typename Traits::Mail* mail_ = nullptr;
};

/// The far end of a vertex's edge, or with `is_end`, either end of an edge that runs.
template <class Lane, Hook hook, bool is_end = false>
class OtherVertex : public VertexFacts<Lane> {
  using Traits = typename Lane::Traits;
  using VertexFacts<Lane>::lane_;
  using VertexFacts<Lane>::vertex_;

 public:
  using VertexFacts<Lane>::VertexFacts;

  decltype(auto) data() const {
    if constexpr (is_end) {
      return lane_->end_data(vertex_);
    } else {
      return lane_->neighbour_data(vertex_);
    }
  }

  template <class... Value>
  void signal(const Value&... message) const {
    static_assert(hook == Hook::scatter, "another vertex is signalled in `scatter` or `scatter_edge`");
    static_assert(Traits::has_apply, "signalling a vertex needs the hook `apply`");
    lane_->signal_vertex(vertex_, message...);
  }

  /// Adds to the vertex's cached gather, and signals it.
  template <class Value>
  void post_delta(const Value& delta) const {
    static_assert(Traits::cache_gather, "post_delta() needs `static constexpr bool cache_gather = true`");
    static_assert(hook == Hook::scatter, "post_delta() is for `scatter`");
    lane_->post_delta(vertex_, delta);
  }
};

/// One of the two edges that close a triangle.
template <class Lane, Hook hook>
class ClosingEdge {
 public:
  ClosingEdge(Lane& lane, LocalEdge edge) : lane_(&lane), edge_(edge) {}

  decltype(auto) data() const { return lane_->data_of_edge(edge_); }

  template <class... Value>
  void signal(const Value&... message) const {
    static_assert(hook == Hook::scatter, "another edge is signalled in `scatter` or `scatter_edge`");
    lane_->signal_edge(edge_, message...);
  }

 private:
  Lane* lane_;
  LocalEdge edge_;
};

/// The third vertex of a triangle.
template <class Lane, Hook hook>
class Corner {
 public:
  Corner(Lane& lane, LocalVertex self, LocalEdge near, LocalEdge far)
      : lane_(&lane), self_(self), near_(near), far_(far) {}

  /// The edge between the corner and `self()`, or `source()`.
  ClosingEdge<Lane, hook> near() const { return {*lane_, near_}; }
  /// The edge between the corner and `other()`, or `target()`.
  ClosingEdge<Lane, hook> far() const { return {*lane_, far_}; }
  VertexId id() const {
    const LocalVertex target = lane_->table->targets[near_];
    return lane_->id_of_corner(target != self_ ? target : lane_->table->source_of(near_));
  }

 private:
  Lane* lane_;
  LocalVertex self_;
  LocalEdge near_;
  LocalEdge far_;
};

/// A range of corners, in no fixed order. It may be walked many times, until the hook asks for another.
template <class Lane, Hook hook, class Offset>
class Corners {
 public:
  class Iterator {
   public:
    using value_type = Corner<Lane, hook>;
    using difference_type = std::ptrdiff_t;

    Iterator() = default;
    Iterator(const Corners& corners, std::size_t index) : corners_(&corners), index_(index) {}
    value_type operator*() const { return (*corners_)[index_]; }
    Iterator& operator++() {
      ++index_;
      return *this;
    }
    Iterator operator++(int) { return {*corners_, index_++}; }
    bool operator==(const Iterator& other) const { return index_ == other.index_; }

   private:
    const Corners* corners_ = nullptr;
    std::size_t index_ = 0;
  };

  Corners(Lane& lane, LocalVertex self, const Closings<Offset>& found)
      : lane_(&lane), self_(self), found_(found) {}

  std::size_t size() const { return found_.count; }
  bool empty() const { return found_.count == 0; }
  Corner<Lane, hook> operator[](std::size_t index) const {
    if constexpr (std::is_same_v<Offset, LocalEdge>) {
      return {*lane_, self_, found_.near[index], found_.far[index]};
    } else {
      return {*lane_, self_, found_.near_base + found_.near[index], found_.far_base + found_.far[index]};
    }
  }
  /// Signals both closing edges of every corner, faster than a loop would.
  template <class... Value>
  void signal(const Value&... message) const {
    static_assert(hook == Hook::scatter, "another edge is signalled in `scatter` or `scatter_edge`");
    if constexpr (requires { lane_->signal_closing_edges(found_, message...); }) {
      lane_->signal_closing_edges(found_, message...);
    } else {
      for (const auto corner : *this) {
        corner.near().signal(message...);
        corner.far().signal(message...);
      }
    }
  }

  Iterator begin() const { return {*this, 0}; }
  Iterator end() const { return {*this, found_.count}; }

 private:
  Lane* lane_;
  LocalVertex self_;
  Closings<Offset> found_;
};

template <Hook hook, class Lane>
Corners<Lane, hook, LocalEdge> common_neighbours(Lane& lane, LocalVertex self, LocalVertex other) {
  static_assert(Lane::Traits::triangles == Triangles::all,
                "common_neighbours() needs `static constexpr auto triangles = gasworks::Triangles::all`");
  static_assert(hook == Hook::gather || hook == Hook::scatter || hook == Hook::probe,
                "triangles are for the gather and scatter hooks");
  return {lane, self, lane.cursor->all(self, other)};
}

template <Hook hook, class Lane>
Corners<Lane, hook, std::uint32_t> owned_triangles(Lane& lane, LocalVertex self, LocalVertex other,
                                                   bool outgoing) {
  static_assert(Lane::Traits::triangles != Triangles::none,
                "owned_triangles() needs `static constexpr auto triangles = gasworks::Triangles::owned`");
  static_assert(hook == Hook::gather || hook == Hook::scatter || hook == Hook::probe,
                "triangles are for the gather and scatter hooks");
  return {lane, self, outgoing ? lane.cursor->owned(self, other) : lane.cursor->owned(other, self).swapped()};
}

/// An edge of the vertex that gathers or scatters.
template <class Lane, Hook hook>
class IncidentEdge {
  using Traits = typename Lane::Traits;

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
    const std::uint32_t* degrees = lane->out_degrees;
    return degrees[self_] != degrees[other_] ? degrees[self_] < degrees[other_]
                                             : lane->ids[self_] < lane->ids[other_];
  }

  /// 1 if the graph has no weights.
  double weight() const {
    static_assert(Traits::weighted, "weight() needs `static constexpr bool weighted = true`");
    beyond_other();
    return lists_->weights == nullptr ? 1.0 : lists_->weights[entry_];
  }

  decltype(auto) data() const {
    static_assert(Traits::declares_EdgeData,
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
    static_assert(hook == Hook::scatter, "an edge is signalled in `scatter`");
    lane_->signal_edge(index(), message...);
  }

  /// The edge goes when this superstep's scatters have ended.
  void remove() const {
    static_assert(Traits::removes, "remove() needs `static constexpr bool removes = true`");
    static_assert(hook == Hook::scatter, "a vertex removes its edges in `scatter`");
    lane_->doom_edge(index());
  }

  std::uint64_t superstep() const { return lane_->round; }
  /// The same stream for the same seed, superstep and ends: to draw twice, keep it in a variable.
  Random random() const {
    return random_stream(beyond_other()->seed, lane_->round, mix(lane_->ids[self_], lane_->ids[other_]));
  }

  auto common_neighbours() const { return detail::common_neighbours<hook>(*beyond_other(), self_, other_); }
  auto owned_triangles() const {
    return detail::owned_triangles<hook>(*beyond_other(), self_, other_, outgoing());
  }

 private:
  LocalEdge index() const { return lists_->edge(entry_); }
  Lane* beyond_other() const {
    if constexpr (hook == Hook::probe) throw ReadsMoreThanOther{};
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
    static_assert(Traits::declares_EdgeMessage, "an edge's message() needs `using EdgeMessage = ...`");
    static_assert(hook == Hook::apply || hook == Hook::ask,
                  "an edge's message() is for `apply_edge` and `edge_level`");
    return *message_;
  }

  /// Makes this edge run, or run again.
  template <class... Value>
  void signal(const Value&... message) const {
    static_assert(hook == Hook::start || hook == Hook::apply || hook == Hook::scatter,
                  "an edge signals itself in `start_edge`, `apply_edge` or `scatter_edge`");
    lane_->signal_edge(edge_, message...);
  }

  /// The edge goes at once, but still scatters if `apply_edge` says so.
  void remove() const {
    static_assert(Traits::removes, "remove() needs `static constexpr bool removes = true`");
    static_assert(hook == Hook::apply, "an edge removes itself in `apply_edge`");
    lane_->removing = true;
  }

  typename Traits::Aggregate& aggregate() const {
    static_assert(Traits::declares_Aggregate,
                  "aggregate() needs the program to declare `using Aggregate = ...`");
    static_assert(hook == Hook::apply || hook == Hook::init || hook == Hook::start,
                  "aggregate() is for `init_edge`, `start_edge` and `apply_edge`");
    return *lane_->aggregate;
  }

  std::uint64_t superstep() const { return lane_->round; }
  std::int64_t level() const {
    static_assert(!Traits::sync_only.empty(), "level() needs the program to declare `sync_only`");
    return lane_->level;
  }
  Random random() const {
    return random_stream(lane_->seed, hook == Hook::init || hook == Hook::start ? ~0ULL : lane_->round,
                         mix(source().id(), target().id()));
  }

  auto common_neighbours() const {
    return detail::common_neighbours<hook>(*lane_, source_index(), target_index());
  }
  auto owned_triangles() const {
    return detail::owned_triangles<hook>(*lane_, source_index(), target_index(), true);
  }

  /// For an edge that has just removed itself: the triangles that this superstep broke and that still have an
  /// edge. Where two edges of one went together, only one of them gets it.
  Corners<Lane, hook, LocalEdge> broken_triangles() const {
    static_assert(
        hook == Hook::scatter && Traits::removes && Traits::triangles == Triangles::all &&
            !Traits::sync_only.empty(),
        "broken_triangles() is for `scatter_edge`, in a program that declares `removes`, `sync_only` and "
        "`triangles = gasworks::Triangles::all`");
    if (!has(lane_->edge_states[edge_], State::breaking)) return {*lane_, 0, {}};
    return {*lane_, source_index(), lane_->cursor->broken(edge_, source_index(), target_index())};
  }

  /// The same triangles, read from an index of this graph. `Triangles::owned` is enough for this.
  Corners<Lane, hook, LocalEdge> broken_triangles(const TriangleIndex& index) const {
    static_assert(hook == Hook::scatter && Traits::removes && Traits::triangles != Triangles::none &&
                      !Traits::sync_only.empty(),
                  "broken_triangles(index) is for `scatter_edge`, in a program that declares `removes`, "
                  "`sync_only` and `triangles`");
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

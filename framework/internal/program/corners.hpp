#pragma once

#include <cstdint>
#include <type_traits>

#include <gasworks/internal/program/vertex_handles.hpp>
#include <gasworks/internal/triangles/cursor.hpp>

// The triangles of an edge, as hooks see them.
namespace gasworks::detail {

/// One of the two edges that close a triangle.
template <class Lane, Hook hook>
class ClosingEdge {
 public:
  ClosingEdge(Lane& lane, LocalEdge edge) : lane_(&lane), edge_(edge) {}

  decltype(auto) data() const { return lane_->data_of_edge(edge_); }

  template <class... Value>
  void signal(const Value&... message) const {
    static_assert(kept<Lane>(hook == Hook::scatter),
                  "another edge is signalled in `scatter` or `scatter_edge`");
    signal_edge(*lane_, edge_, message...);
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
    static_assert(kept<Lane>(hook == Hook::scatter),
                  "another edge is signalled in `scatter` or `scatter_edge`");
    using Message = typename Lane::Traits::EdgeMessage;
    if constexpr (Lane::Traits::has_apply_edge && Takes<Message, Value...> &&
                  requires { lane_->signal_closing_edges(found_, Message{}); }) {
      Message mail{};
      ((mail += message), ...);
      lane_->signal_closing_edges(found_, mail);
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

template <Hook hook, SplitHook asking, class Lane>
Corners<Lane, hook, LocalEdge> common_neighbours(Lane& lane, LocalVertex self, LocalVertex other) {
  static_assert(kept<Lane>(Lane::Traits::triangles == Triangles::all),
                "common_neighbours() needs `static constexpr auto triangles = gasworks::Triangles::all`");
  static_assert(kept<Lane>(hook == Hook::gather || hook == Hook::scatter),
                "triangles are for the gather and scatter hooks");
  static_assert(kept<Lane>(Lane::Traits::may_ask_for_triangles(asking)),
                "only the hook that `split_hook` names may ask for triangles");
  return {lane, self, lane.cursor->all(self, other)};
}

template <Hook hook, SplitHook asking, class Lane>
Corners<Lane, hook, std::uint32_t> owned_triangles(Lane& lane, LocalVertex self, LocalVertex other,
                                                   bool outgoing) {
  static_assert(kept<Lane>(Lane::Traits::triangles != Triangles::none),
                "owned_triangles() needs `static constexpr auto triangles = gasworks::Triangles::owned`");
  static_assert(kept<Lane>(hook == Hook::gather || hook == Hook::scatter),
                "triangles are for the gather and scatter hooks");
  static_assert(kept<Lane>(Lane::Traits::may_ask_for_triangles(asking)),
                "only the hook that `split_hook` names may ask for triangles");
  return {lane, self, outgoing ? lane.cursor->owned(self, other) : lane.cursor->owned(other, self).swapped()};
}

}  // namespace gasworks::detail

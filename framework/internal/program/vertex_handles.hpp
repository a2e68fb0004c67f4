#pragma once

#include <cstdint>
#include <type_traits>

#include <gasworks/internal/graph/views.hpp>
#include <gasworks/internal/program/lane.hpp>
#include <gasworks/internal/program/random.hpp>

// The `vertex` that hooks take. Handles are a few words each, and reach the engine through a lane.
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
  apply,
  scatter,
};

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
    static_assert(kept<Lane>(Traits::declares_Message),
                  "message() needs the program to declare `using Message = ...`");
    static_assert(kept<Lane>(hook == Hook::apply || hook == Hook::ask),
                  "message() is for `apply`, `level` and `priority`");
    return *message_;
  }

  /// What was posted to this vertex since it last ran, combined.
  const auto& delta() const {
    static_assert(kept<Lane>(Traits::cache_gather),
                  "delta() needs `static constexpr bool cache_gather = true`");
    static_assert(kept<Lane>(hook == Hook::ask), "delta() is for `level` and `priority`");
    return mail_->delta;
  }

  /// Makes this vertex run, or run again.
  template <class... Value>
  void signal(const Value&... message) const {
    static_assert(kept<Lane>(hook == Hook::apply || hook == Hook::start),
                  "a vertex signals itself in `start` or `apply`");
    static_assert(kept<Lane>(Takes<typename Traits::Message, Value...>),
                  "signal(value) needs `using Message = ...`, a combiner that takes the value, such as "
                  "gasworks::Sum<double>");
    signal_vertex(*lane_, vertex_, message...);
  }

  /// This vertex never runs again, and its edges go once it has scattered.
  void remove() const {
    static_assert(kept<Lane>(Traits::removes), "remove() needs `static constexpr bool removes = true`");
    static_assert(kept<Lane>(hook == Hook::apply), "a vertex is removed in `apply`");
    lane_->removing = true;
  }

  typename Traits::Aggregate& aggregate() const {
    static_assert(kept<Lane>(Traits::declares_Aggregate),
                  "aggregate() needs the program to declare `using Aggregate = ...`");
    static_assert(kept<Lane>(hook == Hook::apply || hook == Hook::init || hook == Hook::start),
                  "aggregate() is for `init`, `start` and `apply`");
    return *lane_->aggregate;
  }

  std::uint64_t superstep() const { return lane_->round; }
  std::int64_t level() const {
    static_assert(kept<Lane>(!Traits::sync_only.empty()), "level() needs the program to declare `sync_only`");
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
    static_assert(kept<Lane>(hook == Hook::scatter),
                  "another vertex is signalled in `scatter` or `scatter_edge`");
    static_assert(kept<Lane>(Traits::has_apply), "signalling a vertex needs the hook `apply`");
    static_assert(kept<Lane>(Takes<typename Traits::Message, Value...>),
                  "signal(value) needs `using Message = ...`, a combiner that takes the value, such as "
                  "gasworks::Sum<double>");
    signal_vertex(*lane_, vertex_, message...);
  }

  /// Adds to the vertex's cached gather, and signals it.
  template <class Value>
  void post_delta(const Value& delta) const {
    static_assert(kept<Lane>(Traits::cache_gather),
                  "post_delta() needs `static constexpr bool cache_gather = true`");
    static_assert(kept<Lane>(hook == Hook::scatter), "post_delta() is for `scatter`");
    if constexpr (Traits::cache_gather)
      lane_->vertex_slot.send(vertex_, [&](auto& mail) { mail.delta += delta; });
  }
};

}  // namespace gasworks::detail

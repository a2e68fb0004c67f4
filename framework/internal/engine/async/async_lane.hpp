#pragma once

#include <cstdint>
#include <type_traits>
#include <vector>

#include <gasworks/internal/engine/async/messenger.hpp>
#include <gasworks/internal/engine/async/shared_data.hpp>
#include <gasworks/internal/engine/async/signals.hpp>
#include <gasworks/internal/engine/measure/lane_meter.hpp>

// The asynchronous engine's lane, and what its lanes share.
namespace gasworks::detail {

/// The first field of a record. The second is the number of a vertex or an edge at the receiver.
enum class Record : std::uint8_t {
  // From a master to a mirror.
  lock,
  gather,
  update,
  unlock,
  // From a mirror to its master.
  signal,
  locked,
  partial,
  scattered,
  // Between an edge and its ghosts.
  edge_signal,
  edge_update,
};

/// What a lane keeps from one sweep to the next.
struct alignas(64) LaneState {
  LaneMeter meter;
  /// Vertices that waited for a lock which this lane released.
  std::vector<std::uint64_t> unparked{};
  std::vector<LocalEdge> doomed{};
  /// The work that it had done when it last handled messages.
  std::uint64_t served_at = 0;
  bool limited = false;
};

/// What the lanes of the asynchronous engine share. Locks are taken in the order: one vertex's data, one
/// edge's data, one item's signals.
template <class Run>
struct AsyncShared {
  using Traits = typename Run::Traits;

  explicit AsyncShared(Run& running)
      : run(running),
        messenger(run.context),
        vertex_signals(run.vertex_mail, run.threads.count()),
        edge_signals(run.edge_mail, run.threads.count()),
        vertex_data(run.view.vertex_data, run.fragment.vertex_count(), run.threads.count()),
        edge_data(run.view.edge_data, run.view.table->size(), run.threads.count()) {
    for (unsigned lane = 0; lane < run.threads.count(); ++lane)
      lanes.push_back({LaneMeter(run.context, run.options, run.clock, run.meter, lane)});
  }

  /// Removes an edge that is this worker's own.
  void remove_edge(LocalEdge edge) {
    store_relaxed(run.view.edge_states[edge], State::removed);
    for (const Remote ghost : run.topology.edge_replicas->mirrors(edge)) {
      messenger.write_record(ghost.worker, Record::edge_update, LocalEdge{ghost.index}, true, false);
    }
  }

  Run& run;
  Messenger messenger;
  Signals<typename Traits::Mail> vertex_signals;
  Signals<typename Traits::EdgeMessage> edge_signals;
  SharedData<typename Run::VertexData> vertex_data;
  SharedData<typename Run::EdgeData> edge_data;
  std::vector<LaneState> lanes;
  /// More than one lane may be running.
  bool parallel = false;
};

/// What hooks reach while other lanes run other vertices.
template <class Run>
struct AsyncLane : LaneBase<typename Run::Program, typename Run::VertexData, typename Run::EdgeData> {
  using Traits = typename Run::Traits;
  using VertexData = typename Run::VertexData;
  using EdgeData = typename Run::EdgeData;
  static constexpr bool locks_neighbours = SharedData<VertexData>::needs_lock;

  AsyncLane(AsyncShared<Run>& all, unsigned number)
      : LaneBase<typename Run::Program, VertexData, EdgeData>(all.run.lane_base(number)),
        vertex_slot(all.vertex_signals.slot(number)),
        edge_slot(all.edge_signals.slot(number)),
        shared_vertices(all.vertex_data.access()),
        shared_edges(all.edge_data.access()),
        state(&all.lanes[number]),
        first_round(all.run.position.supersteps),
        round_limit(all.run.options.max_supersteps - 1),
        parallel(all.parallel) {}

  /// Sets the round of an item that has run so often. False if it has reached the limit.
  [[gnu::always_inline]] bool begin_run(std::uint32_t runs) {
    round = first_round + runs;
    if (round > round_limit) [[unlikely]] {
      state->limited = true;
      return false;
    }
    return true;
  }

  /// Holds, for one call of `gather` or `scatter`, the locks on what the hook sees by reference.
  struct EdgeGuard {
    LockedIfAny other;
    LockedIfAny edge;
  };
  [[gnu::always_inline]] EdgeGuard guard_edge(const Lists& lists, LocalVertex other, LocalEdge entry) const {
    return {LockedIfAny(locks_neighbours ? shared_vertices.lock_of(other) : nullptr),
            LockedIfAny(Traits::writes_edges ? shared_edges.lock_of(lists.edge(entry)) : nullptr)};
  }

  [[gnu::always_inline]] decltype(auto) neighbour_data(LocalVertex vertex) const {
    if constexpr (locks_neighbours) {
      return std::as_const(this->vertex_data[vertex]);
    } else {
      return end_data(vertex);
    }
  }
  [[gnu::always_inline]] VertexData end_data(LocalVertex vertex) const {
    publish();
    return shared_vertices.copy(vertex);
  }
  [[gnu::always_inline]] decltype(auto) data_of_edge(LocalEdge edge) const {
    if constexpr (Traits::has_apply_edge) {
      publish();
      return shared_edges.copy(edge);
    } else {
      return std::as_const(this->edge_data[edge]);
    }
  }

  /// Of two neighbours that write and then look at each other, one must see the other's new data. A scatter
  /// that never looks does without the fence.
  [[gnu::always_inline]] void publish() const {
    if (unpublished) [[unlikely]] {
      __sync_synchronize();
      unpublished = false;
    }
  }

  void doom_edge(LocalEdge edge) const { state->doomed.push_back(edge); }

  typename Signals<typename Traits::Mail>::Slot vertex_slot;
  typename Signals<typename Traits::EdgeMessage>::Slot edge_slot;
  typename SharedData<VertexData>::Access shared_vertices;
  typename SharedData<EdgeData>::Access shared_edges;
  LaneState* state;
  /// The supersteps that came before, plus how often the running vertex or edge has run since.
  std::uint64_t round = 0;
  std::uint64_t first_round;
  std::uint64_t round_limit;
  bool parallel;
  mutable bool unpublished = false;
};

/// The items of one word that a lane runs in a sweep, rising: those that are due, and among `open`, those
/// that it signals before it has passed them.
template <class Slot, class Body>
[[gnu::always_inline]] inline void for_sweep(const Slot& slot, std::size_t word, std::uint64_t due,
                                             std::uint64_t open, const Body& body) {
  for (;;) {
    if (open != 0) due |= slot.sent_to(word) & open;
    if (due == 0) return;
    const std::size_t item = word * 64 + static_cast<unsigned>(std::countr_zero(due));
    open &= ~(due ^ (due - 1));
    due &= due - 1;
    body(item);
  }
}

}  // namespace gasworks::detail

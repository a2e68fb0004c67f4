#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>

#include <gasworks/internal/engine/sync/edge_phases.hpp>
#include <gasworks/internal/engine/sync/inbox.hpp>
#include <gasworks/internal/engine/sync/vertex_phases.hpp>

namespace gasworks::detail {

/// Bulk-synchronous execution. In a superstep all that are due gather, then apply, then scatter, and see
/// nothing of each other's work within a phase. So the result does not depend on threads or workers.
template <class Run>
class SyncEngine {
  using Traits = typename Run::Traits;

 public:
  explicit SyncEngine(Run& run)
      : run_(run), vertex_inbox_(run), edge_inbox_(run), vertices_(run), edges_(run) {}

  /// Collective. Makes at least one superstep before it pauses.
  Outcome run() {
    Position& position = run_.position;
    deliver();
    for (bool stepped = false;; stepped = true) {
      Tally tally = find_work();
      if (Traits::has_update && position.update_owed) {
        typename Run::Aggregate total = run_.take_aggregate();
        if constexpr (Traits::declares_Aggregate) total = all_sum(run_.context, std::move(total));
        const Decision decision = run_.call_update(std::move(total), tally.idle());
        if (decision.stop) return Outcome::converged;
        if (decision.signal_vertices || decision.signal_edges) {
          run_.signal_as_decided(decision);
          collect();
          tally = find_work();
        }
      }
      if (tally.idle()) return Outcome::converged;
      if (run_.options.max_supersteps != 0 && position.supersteps >= run_.options.max_supersteps)
        return Outcome::limit;
      if (stepped && tally.pausing != 0) {
        vertex_inbox_.hand_over();
        edge_inbox_.hand_over();
        return Outcome::paused;
      }
      if (run_.before_round) run_.before_round(Engine::sync, vertex_inbox_.due().set, edge_inbox_.due().set);
      const std::uint64_t active = vertex_inbox_.due().count + edge_inbox_.due().count;
      position.updates += active;
      superstep(tally);
      position.messages += deliver();
      run_.meter.end_round(Engine::sync, active);
      position.update_owed = true;
      run_.report_progress();
    }
  }

 private:
  /// Over all workers.
  struct Tally {
    bool idle() const { return vertices == 0 && edges == 0; }
    Tally& operator+=(const Tally& other) {
      vertices += other.vertices;
      edges += other.edges;
      pausing += other.pausing;
      lowest_waiting = std::min(lowest_waiting, other.lowest_waiting);
      return *this;
    }

    std::uint64_t vertices;
    std::uint64_t edges;
    std::uint64_t pausing;
    std::int64_t lowest_waiting;
  };

  std::uint64_t collect() {
    return (Traits::has_apply ? vertex_inbox_.collect() : 0) +
           (Traits::has_apply_edge ? edge_inbox_.collect() : 0);
  }

  std::uint64_t deliver() {
    if (run_.context.workers() > 1) {
      run_.meter.enter(Phase::communication);
      run_.settle_mail();
    }
    run_.meter.enter(Phase::scheduling);
    return collect();
  }

  /// Raises the level until something is due, or nothing waits.
  Tally find_work() {
    for (;;) {
      const Tally tally =
          all_sum(run_.context,
                  Tally{vertex_inbox_.due().count, edge_inbox_.due().count, run_.wants_pause() ? 1U : 0U,
                        std::min(vertex_inbox_.lowest_waiting(), edge_inbox_.lowest_waiting())});
      if (!tally.idle()) return tally;
      if (tally.lowest_waiting == no_level) {
        run_.position.level = lowest_level;
        return tally;
      }
      run_.position.level = tally.lowest_waiting;
      vertex_inbox_.rise();
      edge_inbox_.rise();
    }
  }

  void superstep(const Tally& tally) {
    Active& due_vertices = vertex_inbox_.due();
    Active& due_edges = edge_inbox_.due();
    Meter& meter = run_.meter;
    if constexpr (Traits::has_gather_edge) {
      meter.enter(Phase::gather, due_edges.count * run_.edges_per_search(), 0);
      edges_.gather(due_edges);
    }
    if constexpr (Traits::has_apply) {
      if (tally.vertices != 0) vertices_.gather_and_apply(due_vertices, tally.vertices);
      due_vertices.clear();
    }
    if constexpr (Traits::has_apply_edge) {
      meter.enter(Phase::apply, 0, due_edges.count);
      if (tally.edges != 0) edges_.apply(due_edges);
    }
    if (Traits::has_scatter || Traits::has_scatter_edge) meter.enter(Phase::scatter);
    if constexpr (Traits::has_apply) vertices_.scatter();
    if constexpr (Traits::has_apply_edge) edges_.scatter();
    if constexpr (Traits::removes) edges_.finish_removals();
    ++run_.position.supersteps;
  }

  Run& run_;
  Inbox<Run, false> vertex_inbox_;
  Inbox<Run, true> edge_inbox_;
  std::conditional_t<Traits::has_apply, VertexPhases<Run>, Unused> vertices_;
  std::conditional_t<Traits::has_apply_edge || Traits::removes, EdgePhases<Run>, Unused> edges_;
};

}  // namespace gasworks::detail

#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>

#include <gasworks/internal/engine/core/schedule.hpp>
#include <gasworks/internal/engine/sync/edge_phases.hpp>
#include <gasworks/internal/engine/sync/frontier.hpp>
#include <gasworks/internal/engine/sync/vertex_phases.hpp>

namespace gasworks::detail {

/// The synchronous engine: bulk-synchronous parallel (BSP) execution. In a superstep all that are due gather,
/// then apply, then scatter, and see nothing of each other's work within a phase. So the result does not
/// depend on threads or workers.
template <class Run>
class SyncSchedule final : public Schedule {
  using Traits = typename Run::Traits;

 public:
  explicit SyncSchedule(Run& run)
      : run_(run), vertex_frontier_(run), edge_frontier_(run), vertices_(run), edges_(run) {}

  void take_over() override { deliver(0); }

  /// Raises the level until something is due, or nothing waits.
  Work find_work() override {
    for (;;) {
      tally_ = all_sum(
          run_.context,
          Tally{vertex_frontier_.due().count, edge_frontier_.due().count, run_.wants_pause() ? 1U : 0U,
                std::min(vertex_frontier_.lowest_waiting(), edge_frontier_.lowest_waiting())});
      if (!tally_.idle()) return {.at_limit = run_.at_last_superstep(), .pause_wanted = tally_.pausing != 0};
      if (tally_.lowest_waiting == no_level) {
        run_.position.level = lowest_level;
        return {.idle = true};
      }
      run_.position.level = tally_.lowest_waiting;
      vertex_frontier_.rise();
      edge_frontier_.rise();
    }
  }

  void signal_all(const Decision& decision) override {
    run_.signal_as_decided(decision);
    collect();
  }

  bool step() override {
    if (run_.before_round)
      run_.before_round(Engine::sync, vertex_frontier_.due().set, edge_frontier_.due().set);
    const std::uint64_t active = vertex_frontier_.due().count + edge_frontier_.due().count;
    run_.position.updates += active;
    superstep(tally_);
    run_.position.messages += deliver(tally_.vertices + tally_.edges);
    run_.meter.end_round(Engine::sync, active);
    return true;
  }

  void hand_over() override {
    vertex_frontier_.hand_over();
    edge_frontier_.hand_over();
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
    return (Traits::has_apply ? vertex_frontier_.collect() : 0) +
           (Traits::has_apply_edge ? edge_frontier_.collect() : 0);
  }

  std::uint64_t deliver(std::uint64_t senders) {
    if (run_.context.workers() > 1) {
      run_.meter.enter(Phase::communication);
      run_.settle_mail(senders);
    }
    run_.meter.enter(Phase::scheduling);
    return collect();
  }

  void superstep(const Tally& tally) {
    Active& due_vertices = vertex_frontier_.due();
    Active& due_edges = edge_frontier_.due();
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
      if (tally.edges != 0) edges_.apply(due_edges, tally.edges);
    }
    if (Traits::has_scatter || Traits::has_scatter_edge) meter.enter(Phase::scatter);
    if constexpr (Traits::has_apply) vertices_.scatter();
    if constexpr (Traits::has_apply_edge) edges_.scatter();
    if constexpr (Traits::removes) edges_.finish_removals();
    ++run_.position.supersteps;
  }

  Run& run_;
  Tally tally_{};
  Frontier<Run, false> vertex_frontier_;
  Frontier<Run, true> edge_frontier_;
  std::conditional_t<Traits::has_apply, VertexPhases<Run>, Unused> vertices_;
  std::conditional_t<Traits::has_apply_edge || Traits::removes, EdgePhases<Run>, Unused> edges_;
};

}  // namespace gasworks::detail

#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include <gasworks/internal/engine/async/sweeper.hpp>
#include <gasworks/internal/engine/async/waves.hpp>

namespace gasworks::detail {

/// Asynchronous execution: a signalled vertex or edge sees the newest data, and what it writes is seen at
/// once. No worker waits for another, except at a pause, when all have run out of work, when one is behind
/// with its messages, and under `Engine::stale` when it is too many sweeps ahead.
template <class Run>
class AsyncEngine {
  using Traits = typename Run::Traits;
  using Aggregate = typename Run::Aggregate;

 public:
  explicit AsyncEngine(Run& run)
      : run_(run),
        sweeper_(run),
        mode_(run.options.engine == Engine::stale ? Engine::stale : Engine::async),
        bounded_(mode_ == Engine::stale && run.context.workers() > 1) {}

  /// Collective.
  Outcome run() {
    if (Traits::triangles == Triangles::all) run_.topology.triangles->need_lists();
    for (bool worked = false;; worked = true) {
      run_.settle_mail();
      bool idle = count_signalled() == 0;
      if (run_.position.update_owed && (!worked || idle)) {
        Aggregate total = run_.take_aggregate();
        if constexpr (Traits::declares_Aggregate) total = all_sum(run_.context, std::move(total));
        const Decision decision = run_.call_update(std::move(total), idle);
        if (decision.stop) return Outcome::converged;
        run_.signal_as_decided(decision);
        if (decision.signal_vertices || decision.signal_edges) idle = count_signalled() == 0;
      }
      // At the limit, an `update` that always signals would never end.
      const bool limited =
          run_.options.max_supersteps != 0 && all_sum(run_.context, run_.position.limited ? 1U : 0U) != 0;
      if (limited && (idle || !draining_)) return Outcome::limit;
      if (idle) return Outcome::converged;
      if (std::exchange(draining_, false)) return Outcome::paused;
      work_until_quiet();
      sweeper_.post().count_bytes();
      if (stopping_) return Outcome::converged;
      sweeper_.hand_over();
      run_.position.update_owed = true;
    }
  }

 private:
  std::uint64_t count_signalled() {
    std::uint64_t count = 0;
    for (const IndexSet* set : {&run_.vertex_mail.signalled(), &run_.edge_mail.signalled()}) {
      set->list_lines(lines_);
      count += set->count(lines_);
    }
    return all_sum(run_.context, count);
  }

  /// Between two sweeps, this worker takes its part in the waves.
  void work_until_quiet() {
    Waves waves(run_.context, sweeper_.post());
    double next_report = run_.clock.seconds() + run_.options.update_every_seconds;
    sweeper_.collect();
    for (;;) {
      const bool worked = step();
      const bool idle = draining_ || !sweeper_.has_work();
      if (!waves.reported() && (idle || swept_most_ || (bounded_ && run_.position.sweeps > slowest_) ||
                                run_.clock.seconds() >= std::min(next_report, run_.pause_after))) {
        run_.meter.enter(Phase::communication);
        swept_most_ = false;
        waves.report(idle, run_.wants_pause(), run_.position.sweeps, to_bytes(run_.take_aggregate()));
      }
      if (sweeper_.post().has_note()) run_.meter.enter(Phase::communication);
      const std::optional<Verdict> verdict = waves.poll(add_up);
      run_.meter.enter(Phase::scheduling);
      if (verdict) {
        follow(*verdict);
        if (verdict->quiet) return;
        next_report = run_.clock.seconds() + run_.options.update_every_seconds;
      } else if (!worked) {
        sweeper_.wait();
      }
      run_.report_progress();
    }
  }

  /// Makes a sweep if it may, and serves the post. False if there was nothing to do.
  bool step() {
    const bool ahead = bounded_ && run_.position.sweeps > slowest_ + run_.options.staleness;
    const bool sweeps = !draining_ && !ahead && sweeper_.has_work() && sweeper_.may_start();
    const std::uint64_t active = sweeps ? sweeper_.sweep(mode_) : 0;
    const bool served = sweeper_.serve();
    if ((sweeps || served) && !draining_) sweeper_.collect();
    if (sweeps) {
      ++run_.position.sweeps;
      swept_most_ = swept_most_ || (Traits::has_update && 4 * active > run_.fragment.vertex_count());
      run_.meter.end_round(mode_, active);
    }
    // What `collect` forwarded leaves before the next sweep, and before any wait.
    if (sweeps || served) flush();
    return sweeps || served;
  }

  void flush() {
    if (run_.context.workers() == 1) return;
    run_.meter.enter(Phase::communication);
    sweeper_.post().flush();
    run_.meter.enter(Phase::scheduling);
  }

  static constexpr auto add_up = [](const std::vector<Bytes>& parts) {
    Aggregate total{};
    for (const Bytes& part : parts) total += from_bytes<Aggregate>(part);
    return to_bytes(total);
  };

  void follow(const Verdict& verdict) {
    auto total = from_bytes<Aggregate>(verdict.aggregate);
    if (verdict.busy && !draining_) {
      const Decision decision = run_.call_update(std::move(total), false);
      run_.signal_as_decided(decision);
      if (decision.signal_vertices || decision.signal_edges) sweeper_.collect();
      stopping_ = decision.stop;
    } else if (run_.context.rank() == 0) {
      run_.aggregates[0].value += total;
    }
    draining_ = draining_ || stopping_ || verdict.pause;
    if (!bounded_) return;
    // A worker with nothing to do holds nobody back: its sweeps are empty, and take no time.
    slowest_ = verdict.slowest;
    if (run_.position.sweeps >= slowest_) return;
    run_.meter.end_round(mode_, 0, slowest_ - run_.position.sweeps);
    run_.position.sweeps = slowest_;
  }

  Run& run_;
  Sweeper<Run> sweeper_;
  Engine mode_;
  bool bounded_;
  /// The sweeps that every worker is known to have made.
  std::uint64_t slowest_ = 0;
  Lines lines_;
  /// A sweep has done much of a superstep's work, so `update` is due whatever the clock says.
  bool swept_most_ = false;
  /// No new run starts, so that the job comes to rest.
  bool draining_ = false;
  bool stopping_ = false;
};

}  // namespace gasworks::detail

#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include <gasworks/internal/engine/async/sweeper.hpp>
#include <gasworks/internal/engine/async/termination.hpp>
#include <gasworks/internal/engine/core/schedule.hpp>

namespace gasworks::detail {

/// The asynchronous engine: a signalled vertex or edge sees the newest data, and what it writes is seen at
/// once. No worker waits for another, except at a pause, when all have run out of work, when one is behind
/// with its messages, and under `Engine::stale` when it is too many sweeps ahead.
template <class Run>
class AsyncSchedule final : public Schedule {
  using Traits = typename Run::Traits;
  using Aggregate = typename Run::Aggregate;

 public:
  explicit AsyncSchedule(Run& run)
      : run_(run),
        sweeper_(run),
        mode_(run.options.engine == Engine::stale ? Engine::stale : Engine::async),
        bounded_(mode_ == Engine::stale && run.context.workers() > 1) {}

  void take_over() override {
    run_.in_lock_step = false;
    if (Traits::triangles == Triangles::all) run_.topology.triangles->need_lists();
    run_.settle_mail();
  }

  Work find_work() override {
    Tally own{.limited = run_.position.limited ? 1U : 0U};
    for (const IndexSet* set : {&run_.vertex_mail.signalled(), &run_.edge_mail.signalled()}) {
      set->list_lines(lines_);
      own.signalled += set->count(lines_);
    }
    const Tally all = all_sum(run_.context, own);
    const bool idle = all.signalled == 0;
    // An adaptive run must not change modes once an item is held back.
    const bool at_limit = all.limited != 0;
    return {idle, at_limit, draining_, draining_ && !idle && !at_limit};
  }

  void signal_all(const Decision& decision) override { run_.signal_as_decided(decision); }

  bool step() override {
    work_until_quiet();
    sweeper_.messenger().count_bytes();
    if (stopping_) return false;
    sweeper_.hand_over();
    run_.settle_mail();
    return true;
  }

  /// Between steps, all is in the mailboxes anyway.
  void hand_over() override { draining_ = false; }

 private:
  struct Tally {
    Tally& operator+=(const Tally& other) {
      signalled += other.signalled;
      limited += other.limited;
      return *this;
    }

    std::uint64_t signalled = 0;
    std::uint64_t limited = 0;
  };

  /// A sweep over more than one in so many vertices has done much of a superstep's work.
  static constexpr std::uint64_t large_sweep_one_in = 4;

  /// Between two sweeps, this worker takes its part in the waves of termination detection.
  void work_until_quiet() {
    TerminationDetector termination(run_.context, sweeper_.messenger());
    double next_report = run_.clock.seconds() + run_.options.update_every_seconds;
    sweeper_.collect();
    for (;;) {
      const bool worked = sweep_and_serve();
      const bool idle = draining_ || !sweeper_.has_work();
      if (!termination.reported() && (idle || swept_most_ || (bounded_ && run_.position.sweeps > slowest_) ||
                                      run_.clock.seconds() >= std::min(next_report, run_.pause_after))) {
        run_.meter.enter(Phase::communication);
        swept_most_ = false;
        termination.report(idle, run_.wants_pause(), run_.position.sweeps, to_bytes(run_.take_aggregate()));
      }
      if (sweeper_.messenger().has_note()) run_.meter.enter(Phase::communication);
      const std::optional<Verdict> verdict = termination.poll(add_up);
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

  /// Makes a sweep if it may, and handles what other workers sent. False if there was nothing to do.
  bool sweep_and_serve() {
    const bool ahead = bounded_ && run_.position.sweeps > slowest_ + run_.options.staleness;
    const bool sweeps = !draining_ && !ahead && sweeper_.has_work() && sweeper_.may_start();
    const std::uint64_t active = sweeps ? sweeper_.sweep(mode_) : 0;
    const bool served = sweeper_.serve();
    if ((sweeps || served) && !draining_) sweeper_.collect();
    if (sweeps) {
      ++run_.position.sweeps;
      swept_most_ =
          swept_most_ || (Traits::has_update && large_sweep_one_in * active > run_.fragment.vertex_count());
      run_.meter.end_round(mode_, active);
    }
    // What `collect` forwarded leaves before the next sweep, and before any wait.
    if (sweeps || served) flush();
    return sweeps || served;
  }

  void flush() {
    if (run_.context.workers() == 1) return;
    run_.meter.enter(Phase::communication);
    sweeper_.messenger().flush();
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
      const Decision decision = run_.update(std::move(total), false);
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
  /// There was a large sweep, so `update` is due whatever the clock says.
  bool swept_most_ = false;
  /// No new run starts, so that the job comes to rest.
  bool draining_ = false;
  bool stopping_ = false;
};

}  // namespace gasworks::detail

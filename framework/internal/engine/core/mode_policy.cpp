#include <algorithm>
#include <utility>

#include <gasworks/internal/engine/core/mode_policy.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {
namespace {

/// Anything shorter measures the noise of the clock and of waking threads.
constexpr double shortest_trial_seconds = 0.001;
/// For each vertex or edge that can run: about ten times what setting up the second engine costs.
constexpr double seconds_before_trials = 2e-7;

/// A trial lasts for this share of the run's age, so that a mode that is far worse costs little.
constexpr double trial_share = 1.0 / 32;
/// How many times older the run grows before the next trial: longer where the winner was clear.
constexpr double clear_lead = 1.5;
constexpr double patience_after_clear_lead = 8;
constexpr double patience_after_close_call = 4;
/// What sweeps save of PageRank's updates on most graphs.
constexpr double gain_of_fresh_updates = 0.4;

Engine other_than(Engine mode) { return mode == Engine::sync ? Engine::async : Engine::sync; }

}  // namespace

ModePolicy::Figures& ModePolicy::Figures::operator+=(const Figures& other) {
  seconds = std::max(seconds, other.seconds);
  edges += other.edges;
  updates += other.updates;
  fresh_updates += other.fresh_updates;
  sweeps = std::max(sweeps, other.sweeps);

  stage_over = stage_over || other.stage_over;
  checkpoint_due = checkpoint_due || other.checkpoint_due;
  return *this;
}

/// Work a second. An update that took a signal of its own sweep is worth more, as lock-step would have had to
/// wait for that signal.
double ModePolicy::Figures::rate() const {
  const double fresh_share = static_cast<double>(fresh_updates) / static_cast<double>(updates + 1);
  return static_cast<double>(edges + edges_per_update * updates) *
         (1 + gain_of_fresh_updates * std::min(fresh_share, 1.0)) / (seconds + 1e-9);
}

ModePolicy::ModePolicy(RunBase& run, bool saves, bool may_return_to_sync)
    : run_(run),
      first_trial_(seconds_before_trials *
                   static_cast<double>(run.vertex_runs.size() + run.edge_runs.size())),
      saves_(saves),
      may_return_to_sync_(may_return_to_sync),
      // A superstep cannot keep neighbours apart.
      adapts_(run.options.engine == Engine::adaptive && run.options.consistency == Consistency::vertex),
      mode_(run.options.engine != Engine::adaptive ? run.options.engine
            : adapts_                              ? Engine::sync
                                                   : Engine::async) {}

ModePolicy::Figures ModePolicy::figures_since(const Figures& start) const {
  return {run_.clock.seconds() - start.seconds, run_.meter.edges - start.edges,
          run_.position.updates - start.updates, run_.position.fresh_updates - start.fresh_updates};
}

double ModePolicy::begin() {
  const double now = run_.clock.seconds();
  if (wants_checkpoint_) next_checkpoint_ = saves_ ? now + run_.options.checkpoint.every_seconds : never;
  if (!adapts_) return next_checkpoint_;
  if (!std::exchange(stage_begun_, true)) {
    at_stage_start_ = figures_since({});
    stage_end_ = stage_ == Stage::staying ? (now + shortest_trial_seconds) * patience_
                                          : now + std::max(shortest_trial_seconds, now * trial_share);
    stage_end_ = std::max(stage_end_, first_trial_);
    // A check wants to see many changes of mode.
    if (run_.options.check.schedule_seed != 0 && stage_end_ != never) stage_end_ = now;
  }
  return std::min(next_checkpoint_, stage_end_);
}

void ModePolicy::end(Outcome outcome) {
  if (!adapts_) {
    run_.meter.end_slice(mode_);
    return;
  }
  Figures own = figures_since(at_stage_start_);
  own.sweeps = std::exchange(run_.position.sweeps, 0);

  own.stage_over = run_.clock.seconds() >= stage_end_;
  own.checkpoint_due = run_.clock.seconds() >= next_checkpoint_;
  const Figures all = all_sum(run_.context, own);
  run_.meter.end_slice(mode_);
  // Sweeps count as supersteps, so that no vertex meets the same round, and its random stream, twice.
  run_.position.supersteps += all.sweeps;

  if (all.sweeps != 0) {
    run_.vertex_runs = Array<std::uint32_t>(run_.vertex_runs.size());
    run_.edge_runs = Array<std::uint32_t>(run_.edge_runs.size());
  }
  if (outcome != Outcome::paused) return;
  wants_checkpoint_ = all.checkpoint_due;
  if (all.stage_over) next_stage(all.rate());
}

void ModePolicy::next_stage(double rate) {
  stage_begun_ = false;
  switch (stage_) {
    case Stage::measuring:
      measured_rate_ = rate;
      mode_ = other_than(mode_);
      stage_ = may_return_to_sync_ ? Stage::trying : Stage::staying;
      patience_ = never;
      return;
    case Stage::trying:
      if (rate <= measured_rate_) mode_ = other_than(mode_);
      patience_ = std::max(rate, measured_rate_) > clear_lead * std::min(rate, measured_rate_)
                      ? patience_after_clear_lead
                      : patience_after_close_call;
      stage_ = Stage::staying;
      return;
    case Stage::staying:
      stage_ = Stage::measuring;
  }
}

}  // namespace gasworks::detail

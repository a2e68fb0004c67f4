#include <algorithm>
#include <limits>
#include <utility>

#include <gasworks/internal/engine/core/conductor.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();
constexpr double shortest_trial_seconds = 0.001;
/// For each vertex or edge that can run: about ten times what setting up the second engine costs.
constexpr double seconds_before_trials = 2e-7;

Engine other_than(Engine mode) { return mode == Engine::sync ? Engine::async : Engine::sync; }

}  // namespace

Conductor::Figures& Conductor::Figures::operator+=(const Figures& other) {
  seconds = std::max(seconds, other.seconds);
  edges += other.edges;
  updates += other.updates;
  fresh_updates += other.fresh_updates;
  sweeps = std::max(sweeps, other.sweeps);
  limited = limited || other.limited;
  stage_over = stage_over || other.stage_over;
  checkpoint_due = checkpoint_due || other.checkpoint_due;
  return *this;
}

/// Work a second. An update that took a signal of its own sweep is worth more, as lock-step would have had to
/// wait for that signal. The factor is what sweeps save of PageRank's updates on most graphs.
double Conductor::Figures::rate() const {
  const double fresh_share = static_cast<double>(fresh_updates) / static_cast<double>(updates + 1);
  return static_cast<double>(edges + 8 * updates) * (1 + 0.4 * std::min(fresh_share, 1.0)) / (seconds + 1e-9);
}

Conductor::Conductor(const Context& context, const RunOptions& options, const Clock& clock,
                     Position& position, Meter& meter, std::uint64_t items, bool saves,
                     bool may_return_to_sync)
    : context_(context),
      options_(options),
      clock_(clock),
      position_(position),
      meter_(meter),
      first_trial_(seconds_before_trials * static_cast<double>(items)),
      saves_(saves),
      may_return_to_sync_(may_return_to_sync),
      // A superstep cannot keep neighbours apart.
      adapts_(options.engine == Engine::adaptive && options.consistency == Consistency::vertex),
      mode_(options.engine != Engine::adaptive ? options.engine
            : adapts_                          ? Engine::sync
                                               : Engine::async) {}

Conductor::Figures Conductor::figures_since(const Figures& start) const {
  return {clock_.seconds() - start.seconds, meter_.edges - start.edges, position_.updates - start.updates,
          position_.fresh_updates - start.fresh_updates};
}

double Conductor::begin() {
  const double now = clock_.seconds();
  if (wants_checkpoint_) next_checkpoint_ = saves_ ? now + options_.checkpoint.every_seconds : never;
  if (!adapts_) return next_checkpoint_;
  if (!std::exchange(stage_begun_, true)) {
    at_stage_start_ = figures_since({});
    stage_end_ = stage_ == Stage::staying ? (now + shortest_trial_seconds) * patience_
                                          : now + std::max(shortest_trial_seconds, now / 32);
    stage_end_ = std::max(stage_end_, first_trial_);
    // A check wants to see many changes of mode.
    if (options_.check.schedule_seed != 0 && stage_end_ != never) stage_end_ = now;
  }
  return std::min(next_checkpoint_, stage_end_);
}

Outcome Conductor::end(Outcome outcome, Array<std::uint32_t>& vertex_runs, Array<std::uint32_t>& edge_runs) {
  if (!adapts_) {
    meter_.end_slice(mode_);
    return outcome;
  }
  Figures own = figures_since(at_stage_start_);
  own.sweeps = std::exchange(position_.sweeps, 0);
  own.limited = position_.limited;
  own.stage_over = clock_.seconds() >= stage_end_;
  own.checkpoint_due = clock_.seconds() >= next_checkpoint_;
  const Figures all = all_sum(context_, own);
  meter_.end_slice(mode_);
  // Sweeps count as supersteps, so that no vertex meets the same round, and its random stream, twice.
  position_.supersteps += all.sweeps;
  if (all.limited) return Outcome::limit;
  if (outcome != Outcome::paused) return outcome;
  if (all.sweeps != 0) {
    vertex_runs = Array<std::uint32_t>(vertex_runs.size());
    edge_runs = Array<std::uint32_t>(edge_runs.size());
  }
  wants_checkpoint_ = all.checkpoint_due;
  if (all.stage_over) next_stage(all.rate());
  return outcome;
}

void Conductor::next_stage(double rate) {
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
      patience_ = std::max(rate, measured_rate_) > 1.5 * std::min(rate, measured_rate_) ? 8 : 4;
      stage_ = Stage::staying;
      return;
    case Stage::staying:
      stage_ = Stage::measuring;
  }
}

}  // namespace gasworks::detail

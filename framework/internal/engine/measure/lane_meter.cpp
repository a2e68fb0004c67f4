#include <algorithm>
#include <numeric>
#include <utility>

#include <gasworks/internal/engine/measure/lane_meter.hpp>

namespace gasworks::detail {
namespace {

void split(PhaseTimes& times, double seconds, Phase whole, const PhaseTimes& samples) {
  const double sampled = std::accumulate(samples.seconds.begin(), samples.seconds.end(), 0.0);
  if (sampled == 0) {
    times[whole] += seconds;
    return;
  }
  for (std::size_t phase = 0; phase < times.seconds.size(); ++phase)
    times.seconds.at(phase) += seconds * samples.seconds.at(phase) / sampled;
}

}  // namespace

LaneMeter::LaneMeter(const Context& context, const RunOptions& options, const Clock& clock,
                     const Meter& meter, unsigned lane)
    : clock_(&clock),
      virtual_time_(context.detail().virtual_time),
      on_(meter.on()),
      samples_(options.measurements != nullptr && !context.simulated()),
      pacer_(context, options.injected, 2 + lane) {
  if (!samples_) return;
  reading_seconds_ = 1;
  // The shortest of a few readings is one that nothing interrupted.
  constexpr int readings = 16;
  for (int reading = 0; reading < readings; ++reading) {
    const double first = clock.seconds();
    reading_seconds_ = std::min(reading_seconds_, clock.seconds() - first);
  }
}

void LaneMeter::change_stretch(Phase stretch) {
  double now = clock_->seconds();
  if (stretch_ <= Phase::communication && pacer_.follow(now - since_)) now = clock_->seconds();
  if (stretch_ != Phase::scheduling) times_[stretch_] += now - since_;
  if (virtual_time_ != nullptr) {
    charge_counts();
    now = clock_->seconds();
  }
  since_ = now;
  stretch_ = stretch;
}

void LaneMeter::charge_counts() {
  const auto charge = [&](Phase phase, std::uint64_t edges, std::uint64_t updates) {
    if (edges + updates == 0) return;
    const double before = virtual_time_->now();
    virtual_time_->charge(static_cast<double>(edges), static_cast<double>(updates));
    times_[phase] += virtual_time_->now() - before;
  };
  charge(Phase::gather, counts.gathered - charged_.gathered, 0);
  charge(Phase::apply, 0, counts.updates - charged_.updates);
  charge(Phase::scatter, counts.scattered - charged_.scattered, 0);
  charged_ = counts;
}

void LaneMeter::add_sample(Phase phase) {
  const double now = clock_->seconds();
  PhaseTimes& samples = stretch_ == Phase::communication ? post_samples_ : task_samples_;
  samples[std::exchange(marked_, phase)] +=
      std::max(0.0, now - std::exchange(marked_at_, now) - reading_seconds_);
}

LaneCounts LaneMeter::pass_on(Meter& meter) {
  if (on_) {
    const double running = std::exchange(times_[Phase::apply], 0);
    const double serving = std::exchange(times_[Phase::communication], 0);
    split(times_, running, Phase::apply, task_samples_);
    split(times_, serving, Phase::communication, post_samples_);
    meter.add_lane(std::exchange(times_, {}));
    charged_ = {};
  }
  meter.edges += counts.gathered + counts.scattered;
  return std::exchange(counts, {});
}

}  // namespace gasworks::detail

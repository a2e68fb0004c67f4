#pragma once

#include <cstdint>

#include <gasworks/internal/engine/measure/meter.hpp>

namespace gasworks::detail {

/// What a lane has done, where there are no supersteps.
struct LaneCounts {
  std::uint64_t work() const { return gathered + scattered + edges_per_update * updates; }

  // Edges.
  std::uint64_t gathered = 0;
  std::uint64_t scattered = 0;
  std::uint64_t updates = 0;
  /// Runs that took a signal sent within their own sweep.
  std::uint64_t fresh = 0;
};

/// The meter of one lane. An update is too short to be timed, so whole stretches of running tasks (`apply`)
/// and of handling messages (`communication`) are, and are split as a few samples from them were.
class LaneMeter {
 public:
  LaneMeter(const Context& context, const RunOptions& options, const Clock& clock, const Meter& meter,
            unsigned lane);

  /// Begins a stretch. A lane that is not at work is `scheduling`.
  void enter(Phase stretch) {
    if (on_) change_stretch(stretch);
  }
  /// Whether the next piece of this stretch is timed finely, until `end_sample`.
  bool begin_sample() {
    if (!samples_) return false;
    if (pieces_++ % pieces_per_sample != 0) return false;
    sampling_ = true;
    marked_ = stretch_;
    marked_at_ = clock_->seconds();
    return true;
  }
  void mark(Phase phase) {
    if (sampling_) add_sample(phase);
  }
  void end_sample() {
    mark(stretch_);
    sampling_ = false;
  }
  /// Hands over the times and counts since the last call.
  LaneCounts pass_on(Meter& meter);

  LaneCounts counts;

 private:
  /// Rare enough to cost nothing, and a prime, so that it keeps in step with no pattern in the graph.
  static constexpr std::uint64_t pieces_per_sample = 509;

  void change_stretch(Phase stretch);
  void add_sample(Phase phase);
  void charge_counts();

  const Clock* clock_;
  VirtualTime* virtual_time_;
  bool on_;
  bool samples_;
  Pacer pacer_;
  Phase stretch_ = Phase::scheduling;
  double since_ = 0;
  PhaseTimes times_;
  LaneCounts charged_;

  bool sampling_ = false;
  std::uint64_t pieces_ = 0;
  Phase marked_ = Phase::apply;
  double marked_at_ = 0;
  double reading_seconds_ = 0;
  PhaseTimes task_samples_;
  PhaseTimes post_samples_;
};

}  // namespace gasworks::detail

#pragma once

#include <cstdint>

#include <gasworks/internal/engine/core/run_base.hpp>

namespace gasworks::detail {

/// Says which schedule runs next, and when it pauses: for a checkpoint, or to be compared with the other.
///
/// An adaptive run follows PowerSwitch (Xie and others, 2015): it measures the rate of progress of the mode
/// it is in, tries the other for as long, and keeps the better until the run has grown several times older.
/// So trials take a small share of the time, however long the run.
class ModePolicy {
 public:
  ModePolicy(RunBase& run, bool saves, bool may_return_to_sync);

  Engine mode() const { return mode_; }
  /// Just before the schedule runs. Returns the time at which it should pause.
  double begin();
  /// Collective, once it has stopped.
  void end(Outcome outcome);
  /// After a pause; the same on all workers.
  bool wants_checkpoint() const { return wants_checkpoint_; }

 private:
  enum class Stage : std::uint8_t { measuring, trying, staying };

  struct Figures {
    Figures& operator+=(const Figures& other);
    double rate() const;

    double seconds = 0;
    std::uint64_t edges = 0;
    std::uint64_t updates = 0;
    std::uint64_t fresh_updates = 0;
    std::uint64_t sweeps = 0;

    bool stage_over = false;
    bool checkpoint_due = false;
  };

  Figures figures_since(const Figures& start) const;
  void next_stage(double rate);

  RunBase& run_;
  double first_trial_;
  bool saves_;
  bool may_return_to_sync_;
  bool adapts_;
  Engine mode_;

  bool wants_checkpoint_ = true;
  double next_checkpoint_ = 0;
  /// The start of a run pays for first touches of memory, and is no fair measure.
  Stage stage_ = Stage::staying;
  bool stage_begun_ = false;
  double stage_end_ = 0;
  /// How many times older the run grows before the next trial.
  double patience_ = 1;
  double measured_rate_ = 0;
  Figures at_stage_start_;
};

}  // namespace gasworks::detail

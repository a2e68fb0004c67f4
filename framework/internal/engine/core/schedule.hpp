#pragma once

#include <gasworks/internal/program/round.hpp>

namespace gasworks::detail {

/// What a schedule has left to do. It is the same on every worker.
struct Work {
  bool idle = false;
  /// `max_supersteps` forbids another step.
  bool at_limit = false;
  bool pause_wanted = false;
  /// The last step was cut short for the pause, so `update` waits until the run goes on.
  bool interrupted = false;
};

/// Decides what runs when. This is all that tells the engines apart: the run loop, in run_loop.hpp, is the
/// same for each. Every call is collective.
class Schedule {
 public:
  Schedule() = default;
  Schedule(const Schedule&) = delete;
  Schedule& operator=(const Schedule&) = delete;

  /// Makes the signals that stand in the run's state its own work.
  virtual void take_over() = 0;
  virtual Work find_work() = 0;
  /// Signals what `update` asked for.
  virtual void signal_all(const Decision& decision) = 0;
  /// Does the work that was found: a superstep, or sweeps until all is quiet. False if `update` stopped the
  /// run meanwhile.
  virtual bool step() = 0;
  /// Leaves all that remains to do in the run's state, for a checkpoint or another schedule.
  virtual void hand_over() = 0;

 protected:
  ~Schedule() = default;
};

/// Stands in for a part of an engine that the program does not need.
struct Unused {
  template <class Run>
  explicit Unused(Run& /*run*/) {}
};

}  // namespace gasworks::detail

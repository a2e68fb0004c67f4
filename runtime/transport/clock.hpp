#pragma once

#include <gasworks/runtime/core/function_ref.hpp>
#include <gasworks/runtime/core/stopwatch.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail {

/// A simulated worker's time. It passes only as work is charged, and while the worker sends and waits.
class VirtualTime {
 public:
  VirtualTime() = default;
  VirtualTime(const VirtualTime&) = delete;
  VirtualTime& operator=(const VirtualTime&) = delete;
  virtual ~VirtualTime() = default;

  virtual double now() const = 0;
  /// How much of that was spent waiting for messages.
  virtual double waited() const = 0;
  virtual void charge(double edges, double updates) = 0;
  /// Runs collective steps that leave no mark on the simulation: they take no time, and draw no jitter.
  virtual void off_the_clock(FunctionRef<void()> steps) = 0;
};

/// A stopwatch on a worker's own time, be it real or virtual.
class Clock {
 public:
  explicit Clock(const Context& context)
      : virtual_(context.detail().virtual_time), start_(virtual_ != nullptr ? virtual_->now() : 0) {}

  double seconds() const { return (virtual_ != nullptr ? virtual_->now() : real_.seconds()) - start_; }
  /// Leaves out all time since `seconds()` gave `moment`.
  void turn_back_to(double moment) { start_ += seconds() - moment; }

 private:
  const VirtualTime* virtual_;
  Stopwatch real_;
  double start_;
};

}  // namespace gasworks::detail

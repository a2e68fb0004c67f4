#pragma once

#include <cstdint>

namespace gasworks::detail {

/// What `update` asked for.
struct Decision {
  bool stop = false;
  bool signal_vertices = false;
  bool signal_edges = false;
  /// It may decide otherwise next time, though nothing else has changed.
  bool read_supersteps = false;
};

/// The argument of `update`. Every worker sees the same values, and must decide the same.
template <class Aggregate>
class Round {
 public:
  Round(const Aggregate& aggregate, std::uint64_t supersteps, bool idle, Decision& decision)
      : aggregate_(&aggregate), supersteps_(supersteps), idle_(idle), decision_(&decision) {}

  /// What hooks have added to their `aggregate()` since the last update.
  const Aggregate& aggregate() const { return *aggregate_; }
  /// How many supersteps have ended. Without supersteps, how many updates came before this one.
  std::uint64_t supersteps() const {
    decision_->read_supersteps = true;
    return supersteps_;
  }
  /// True if nothing is signalled, so that the run ends unless this update signals.
  bool idle() const { return idle_; }

  void signal_all() const { decision_->signal_vertices = true; }
  void signal_all_edges() const { decision_->signal_edges = true; }
  /// Ends the run, as converged, whatever is still signalled.
  void stop() const { decision_->stop = true; }

 private:
  const Aggregate* aggregate_;
  std::uint64_t supersteps_;
  bool idle_;
  Decision* decision_;
};

}  // namespace gasworks::detail

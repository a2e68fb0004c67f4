#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/internal/engine/measure/pacer.hpp>
#include <gasworks/internal/engine/measure/phase.hpp>
#include <gasworks/internal/graph/adjacency.hpp>
#include <gasworks/internal/run_options/measurements.hpp>
#include <gasworks/runtime/threads/index_set.hpp>
#include <gasworks/runtime/transport/clock.hpp>

namespace gasworks::detail {

/// Where work is counted in edges, an update counts as so many: it takes a signal, and writes data.
inline constexpr std::uint64_t edges_per_update = 8;

/// Follows a worker through the phases of a run: it records them, charges them to a simulated worker, and
/// slows a real straggler. Where none of that is asked for, each call is one test of a flag.
class Meter {
 public:
  /// `updates` and `messages` are the run's counters.
  Meter(const Context& context, const RunOptions& options, const Clock& clock, const std::uint64_t& updates,
        const std::uint64_t& messages);

  bool on() const { return on_; }
  Phase phase() const { return phase_; }
  /// Where a lane counts the updates that changed nothing; null if nobody asks.
  std::uint64_t* unchanged(unsigned lane) { return unchanged_.empty() ? nullptr : &unchanged_[lane].value; }

  /// Counts from here on: what a checkpoint brought is not this run's work.
  void start();
  void enter(Phase phase) {
    if (on_ && phase != phase_) change_phase(phase);
  }
  /// In this phase the members of `set` run over their lists, which have about `estimate` edges.
  void touch(const IndexSet& set, const Lines& lines, std::span<const Lists> plan, std::uint64_t estimate) {
    edges += estimate;
    if (counts_) count_edges(set, lines, plan, estimate);
  }
  /// Enters a phase whose work is known.
  void enter(Phase phase, std::uint64_t touched, std::uint64_t updates) {
    edges += touched;
    if (on_) charge(phase, touched, updates);
  }
  /// Takes time that passed as `scheduling`, and puts it where one of the lanes spent it.
  void add_lane(const PhaseTimes& times);
  /// Ends a superstep or a sweep, or several empty ones.
  void end_round(Engine mode, std::uint64_t active, std::uint64_t rounds = 1) {
    if (on_) count_round(mode, active, rounds);
  }
  /// Ends the slice, as an engine returns.
  void end_slice(Engine mode);

  const std::vector<Slice>& slices() const { return slices_; }

  /// Touched so far. Exact if the run is recorded or simulated.
  std::uint64_t edges = 0;

 private:
  void change_phase(Phase phase);
  void count_edges(const IndexSet& set, const Lines& lines, std::span<const Lists> plan,
                   std::uint64_t estimate);
  void charge(Phase phase, std::uint64_t touched, std::uint64_t updates);
  void count_round(Engine mode, std::uint64_t active, std::uint64_t rounds);
  Slice totals() const;
  void merge_slices();

  const Context::Detail& context_;
  const Measurements* wanted_;
  const Clock& clock_;
  const std::uint64_t& updates_;
  const std::uint64_t& messages_;
  bool counts_;
  bool on_;
  Pacer pacer_;
  std::vector<Padded<std::uint64_t>> unchanged_;

  Phase phase_ = Phase::scheduling;
  // As the phase began.
  double since_ = 0;
  double collective_seconds_ = 0;
  double waiting_seconds_ = 0;

  PhaseTimes times_;
  Slice open_;
  Slice totals_before_;
  std::uint64_t rounds_per_slice_ = 1;
  std::vector<Slice> slices_;
};

}  // namespace gasworks::detail

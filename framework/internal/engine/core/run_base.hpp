#pragma once

#include <cstdint>
#include <limits>

#include <gasworks/internal/engine/core/position.hpp>
#include <gasworks/internal/engine/measure/meter.hpp>
#include <gasworks/internal/graph/fragment.hpp>
#include <gasworks/internal/graph/outbox.hpp>
#include <gasworks/internal/run_options/options.hpp>

namespace gasworks::detail {

inline constexpr double never = std::numeric_limits<double>::infinity();

/// The state of a run that depends neither on the program's types nor on the engine. ProgramState adds the
/// program to it, and RunState and BlockState the data and the signals.
struct RunBase {
  RunBase(Fragment& graph, const RunOptions& chosen);

  bool wants_pause() const { return pause_after != never && clock.seconds() >= pause_after; }
  bool at_last_superstep() const {
    return options.max_supersteps != 0 && position.supersteps >= options.max_supersteps;
  }
  void report_progress();

  const RunOptions& options;
  Fragment& fragment;
  const Context& context;
  const Threads& threads;
  Position position;
  /// How often each vertex and edge has run, where there are no supersteps.
  Array<std::uint32_t> vertex_runs;
  Array<std::uint32_t> edge_runs;
  Outbox outbox;
  Clock clock;
  Meter meter;
  /// The schedule pauses once the clock has passed this.
  double pause_after = never;
  /// Only while oscillation is looked for.
  bool round_was_read = false;

 private:
  double last_progress_ = 0;
};

}  // namespace gasworks::detail

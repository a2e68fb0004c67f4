#include <gasworks/internal/engine/core/run_base.hpp>

namespace gasworks::detail {

RunBase::RunBase(Fragment& graph, const RunOptions& chosen)
    : options(chosen),
      fragment(graph),
      context(graph.context),
      threads(graph.threads()),
      outbox(context),
      clock(context),
      meter(context, options, clock, position.updates, position.messages) {}

void RunBase::report_progress() {
  // Often enough for a display to look alive.
  constexpr double seconds_between_reports = 0.1;
  if (!options.on_progress || clock.seconds() < last_progress_ + seconds_between_reports) return;
  last_progress_ = clock.seconds();
  options.on_progress({position.supersteps, position.updates, last_progress_});
}

}  // namespace gasworks::detail

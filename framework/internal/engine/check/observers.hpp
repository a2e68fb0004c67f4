#pragma once

#include <optional>
#include <vector>

#include <gasworks/internal/engine/check/audit.hpp>
#include <gasworks/internal/engine/check/error_history.hpp>

namespace gasworks::detail {

/// The checks and the error samples of a run, where they are asked for.
template <class Run>
struct Observers {
  [[gnu::cold]] explicit Observers(Run& run) {
    const RunOptions& options = run.options;
    if (options.check.combiners || options.check.serialisation || options.check.oscillation) {
      audit.emplace(run);
      if constexpr (Run::Traits::declares_Aggregate)
        run.on_aggregate = [this](const typename Run::Aggregate& total) { audit->see_aggregate(total); };
    }
    if (options.measurements != nullptr && options.measurements->sample_error) history.emplace(run);
    if (!audit && !history) return;
    run.before_round = [this](Engine mode, const IndexSet& vertices, const IndexSet& edges) {
      if (history) history->before_round();
      if (audit) audit->before_round(mode, vertices, edges);
    };
  }

  [[gnu::cold]] std::vector<OwnError> end() {
    if (audit) audit->at_end();
    return history ? history->errors() : std::vector<OwnError>();
  }

  std::optional<Audit<Run>> audit;
  std::optional<ErrorHistory<Run>> history;
};

}  // namespace gasworks::detail

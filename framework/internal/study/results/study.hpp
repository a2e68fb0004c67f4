#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include <gasworks/internal/run_options/measurements.hpp>
#include <gasworks/internal/study/chart/spread.hpp>
#include <gasworks/internal/study/chart/text.hpp>
#include <gasworks/internal/study/results/answer.hpp>

// All that a study measured. The report is derived from this alone.
namespace gasworks::detail::study {

/// One run of a command.
struct Trial {
  std::uint64_t seed = 0;
  RunStatistics statistics{};
  std::vector<Quality> quality{};
  /// From the answer of the first mode that converged with the same seed; nothing if there was none before.
  std::optional<Answer::Difference> difference{};
  double tolerance = 0;
  /// False for the block engine, which does not see the work inside a block. `unchanged` is then unknown, an
  /// update may be the run of a whole block, and a simulated time is an estimate.
  bool measured = true;
  /// The share of all workers' time that they waited for each other.
  double waiting = 0;
  /// Updates that left the data as it was.
  std::uint64_t unchanged = 0;
  double replication_factor = 1;
  /// The graph and its indexes, on the worker that holds most.
  std::uint64_t graph_bytes = 0;
};

using Measure = std::function<double(const Trial&)>;

inline double seconds_of(const Trial& trial) { return trial.statistics.run_seconds; }
inline double updates_of(const Trial& trial) { return static_cast<double>(trial.statistics.updates); }
inline double supersteps_of(const Trial& trial) { return static_cast<double>(trial.statistics.supersteps); }
inline double bytes_of(const Trial& trial) { return static_cast<double>(trial.statistics.bytes_sent); }
inline double graph_bytes_of(const Trial& trial) { return static_cast<double>(trial.graph_bytes); }

/// The runs of one mode under one setting.
struct ModeRuns {
  Spread spread(const Measure& measure) const {
    std::vector<double> values;
    std::ranges::transform(trials, std::back_inserter(values), measure);
    return Spread::of(std::move(values));
  }
  bool converged() const {
    return std::ranges::all_of(trials, [](const Trial& trial) { return trial.statistics.converged; });
  }
  bool measured() const { return std::ranges::all_of(trials, &Trial::measured); }

  std::string name;
  /// A mode looks the same in every chart of every study.
  std::size_t style = 0;
  /// Repeats the first trial.
  std::string command{};
  std::vector<Trial> trials{};
  /// The record of a trial of median time; empty in a sweep.
  Measurements record{};
  /// The record of a run that sampled its error; empty in a sweep.
  Measurements probe{};
  /// How the mode repeats itself for ever, if it does.
  std::string oscillation{};
  /// The study's own --max-supersteps for this mode, or 0.
  std::uint64_t limit = 0;
};

struct Sweep {
  enum class Kind : std::uint8_t { workers, latency, stragglers };
  struct Step {
    double value;
    /// In the order of the study's modes.
    std::vector<ModeRuns> modes{};
  };

  const char* name() const {
    return kind == Kind::workers ? "workers" : kind == Kind::latency ? "latency" : "stragglers";
  }
  Unit unit() const { return kind == Kind::latency ? Unit::seconds : Unit::count; }

  Kind kind;
  /// By rising value.
  std::vector<Step> steps{};
};

/// A mode that the program refuses.
struct Refusal {
  std::string mode;
  std::string reason;
};

struct Study {
  std::string algorithm;
  /// The file's name, without its folder.
  std::string graph_name;
  std::string command{};
  GraphInfo graph{};
  bool simulated = false;
  unsigned workers = 1;
  /// Such as "8 simulated workers", and the conditions that they ran under.
  std::string machine{};
  std::string conditions{};
  unsigned repeats = 1;
  /// One at least.
  std::vector<ModeRuns> modes{};
  std::vector<Refusal> refusals{};
  std::vector<Sweep> sweeps{};
};

/// Calls `visit(sweep, value, mode)` for the runs of each mode and setting. `sweep` is null for the main
/// ones.
inline void for_each_setting(const Study& study,
                             const std::function<void(const Sweep*, double, const ModeRuns&)>& visit) {
  for (const ModeRuns& mode : study.modes) visit(nullptr, 0, mode);
  for (const Sweep& sweep : study.sweeps) {
    for (const Sweep::Step& step : sweep.steps) {
      for (const ModeRuns& mode : step.modes) visit(&sweep, step.value, mode);
    }
  }
}

}  // namespace gasworks::detail::study

#include <filesystem>
#include <map>

#include <fmt/format.h>

#include <gasworks/internal/command/console.hpp>
#include <gasworks/internal/run_options/program_fault.hpp>
#include <gasworks/internal/study/conduct.hpp>

namespace gasworks::detail::study {
namespace {

/// Enough to show an oscillation in the charts.
constexpr std::uint64_t supersteps_of_oscillation = 50;
/// Where lock-step oscillates, other modes often do too, and nothing else would end them soon.
constexpr std::uint64_t supersteps_after_oscillation = 500;

Changes operator+(Changes first, const Changes& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::string conditions_text(const Conditions& conditions) {
  std::vector<std::string> parts;
  if (conditions.latency_seconds > 0)
    parts.push_back("latency " + quantity(conditions.latency_seconds, Unit::seconds));
  if (conditions.bytes_per_second > 0)
    parts.push_back("bandwidth " + quantity(conditions.bytes_per_second, Unit::bytes) + "/s");
  if (conditions.jitter > 0) parts.push_back("jitter " + quantity(conditions.jitter, Unit::share));
  if (conditions.stragglers > 0) {
    parts.push_back(fmt::format("{} {} times as slow", counted(conditions.stragglers, "straggler"),
                                rounded(conditions.slowdown)));
  }
  return joined(parts);
}

class Conductor {
 public:
  Conductor(const ToolCall& tool, const Plan& plan)
      : tool_(tool), plan_(plan), runner_(tool), console_(tool.program, !tool.call.quiet) {
    std::filesystem::path path(tool.call.input);
    if (!path.has_filename()) path = path.parent_path();
    study_ = {.algorithm = tool.algorithm,
              .graph_name = tool.call.input == "-" ? "standard input" : path.filename().string(),
              .command = tool.typed,
              .repeats = plan.repeats};
  }

  Study run() {
    for (const std::size_t mode : plan_.modes) admit(mode);
    if (study_.modes.empty()) throw UsageError(study_.refusals[0].reason);
    // A sweep's wrong value is found now, and not after the main runs.
    for (const auto& [kind, values] : plan_.sweeps) {
      for (const double value : values) call_for(study_.modes[0], change_for({kind}, value));
    }
    measure(study_.modes, {}, true);
    for (const auto& [kind, values] : plan_.sweeps) {
      Sweep& sweep = study_.sweeps.emplace_back(Sweep{kind});
      for (const double value : values) {
        Sweep::Step& step = sweep.steps.emplace_back(Sweep::Step{value});
        for (const ModeRuns& mode : study_.modes) {
          step.modes.push_back(
              {.name = mode.name, .style = mode.style, .oscillation = mode.oscillation, .limit = mode.limit});
        }
        measure(step.modes, change_for(sweep, value), false);
      }
    }
    return std::move(study_);
  }

 private:
  Changes change_for(const Sweep& sweep, double value) const {
    return {{sweep.kind == Sweep::Kind::workers && study_.simulated ? "simulate" : sweep.name(),
             fmt::format("{}", value)}};
  }

  Invocation call_for(const ModeRuns& mode, const Changes& setting) const {
    Changes changes = plan_.changes + known_modes()[mode.style].changes + setting;
    if (mode.limit != 0 && !tool_.was_given("max-supersteps")) {
      changes.emplace_back("max-supersteps", std::to_string(mode.limit));
    }
    return runner_.with(changes);
  }

  void admit(std::size_t index) {
    ModeRuns mode{.name = known_modes()[index].name, .style = index};
    console_.progress("trying " + mode.name);
    if (oscillates_) mode.limit = supersteps_after_oscillation;
    try {
      look_for_oscillation(mode);
      probe(mode);
      mode.command = runner_.command_line(call_for(mode, {}));
      study_.modes.push_back(std::move(mode));
    } catch (const UsageError& refusal) {
      if (plan_.insists) throw;
      study_.refusals.push_back({mode.name, refusal.what()});
    }
  }

  /// A run of its own, since the search adds a round of messages to each superstep. Only `sync` is judged:
  /// `adaptive` may yet leave its supersteps.
  void look_for_oscillation(ModeRuns& mode) {
    Invocation call = call_for(mode, {});
    if (call.run.engine != Engine::sync) return;
    call.run.check.oscillation = true;
    try {
      runner_.run(std::move(call));
    } catch (const ProgramFault& fault) {
      const std::string_view message = fault.what();
      mode.oscillation =
          message.substr(message.find_first_not_of(' ', message.find(':') + 1));  // after the verdict
      mode.limit = supersteps_of_oscillation;
      oscillates_ = true;
    }
  }

  /// A run that is not timed. It samples the error, and warms the caches.
  void probe(ModeRuns& mode) {
    Invocation call = call_for(mode, {});
    mode.probe = {.sample_error = true};
    call.run.measurements = &mode.probe;
    const RunResult result = runner_.run(call);
    study_.graph = result.graph;
    if (!result.trial.statistics.converged) mode.limit = limit_for(call);  // so that its command ends too
    study_.simulated = call.simulation.has_value();
    study_.workers = call.simulation ? call.simulation->workers : call.launch.workers;
    study_.machine = study_.simulated
                         ? counted(study_.workers, "simulated worker")
                         : counted(study_.workers, "worker") + " of " + counted(threads_for(call), "thread");
    study_.conditions = conditions_text(study_.simulated ? call.simulation->conditions : call.run.injected);
  }

  /// The modes take turns, so that a change in the machine's speed falls on all alike.
  void measure(std::vector<ModeRuns>& modes, const Changes& setting, bool keeps_records) {
    std::vector<std::multimap<double, Measurements>> records(modes.size());
    for (unsigned repeat = 0; repeat < plan_.repeats; ++repeat) {
      const Changes seeded = setting + Changes{{"seed", std::to_string(tool_.call.run.seed + repeat)}};
      for (std::size_t index = 0; index < modes.size(); ++index) {
        ModeRuns& mode = modes[index];
        console_.progress(
            fmt::format("{}, run {} of {}{}", mode.name, repeat + 1, plan_.repeats,
                        setting.empty() ? "" : ", --" + setting[0].first + ' ' + *setting[0].second));
        Invocation call = call_for(mode, seeded);
        Measurements record{.max_slices = keeps_records ? 512U : 16U};
        call.run.measurements = &record;
        mode.trials.push_back(compared(runner_.run(std::move(call))));
        if (keeps_records) records[index].emplace(seconds_of(mode.trials.back()), std::move(record));
      }
    }
    for (std::size_t index = 0; keeps_records && index < modes.size(); ++index) {
      modes[index].record = std::move(std::next(records[index].begin(), (plan_.repeats - 1) / 2)->second);
    }
  }

  Trial compared(RunResult result) {
    Trial& trial = result.trial;
    if (!trial.statistics.converged) return trial;
    if (const auto reference = references_.find(trial.seed); reference != references_.end()) {
      trial.difference = reference->second.compare(result.answer, trial.tolerance);
    } else {
      references_.emplace(trial.seed, std::move(result.answer));
    }
    return trial;
  }

  const ToolCall& tool_;
  const Plan& plan_;
  Runner runner_;
  Console console_;
  Study study_;
  bool oscillates_ = false;
  /// By seed, since a program may draw random numbers.
  std::map<std::uint64_t, Answer> references_;
};

}  // namespace

Study conduct(const ToolCall& tool, const Plan& plan) { return Conductor(tool, plan).run(); }

}  // namespace gasworks::detail::study

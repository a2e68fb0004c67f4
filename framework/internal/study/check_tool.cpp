// Runs a command under many schedules and placements, in the simulator, so that each can be replayed.
#include <array>
#include <set>

#include <fmt/format.h>

#include <gasworks/internal/command/console.hpp>
#include <gasworks/internal/run_options/program_fault.hpp>
#include <gasworks/internal/study/runner.hpp>
#include <gasworks/internal/study/tools.hpp>
#include <gasworks/runtime/core/hash.hpp>

namespace gasworks::detail::study {
namespace {

constexpr int failed_status = 1;
constexpr int stopped_status = 3;

std::string line(std::string_view label, std::string_view text) {
  return fmt::format("{:12}{}\n", label, text);
}

const char* verdict_on(ProgramFault::Kind kind) {
  switch (kind) {
    case ProgramFault::Kind::not_commutative:
      return "a combiner is not commutative";
    case ProgramFault::Kind::not_associative:
      return "a combiner is not associative";
    case ProgramFault::Kind::serialisation:
      return "state does not survive serialisation";
    default:
      return "the program oscillates in lock-step";
  }
}

struct Verdict {
  int status;
  std::string text;
};

class Checker {
 public:
  explicit Checker(const ToolCall& tool)
      : tool_(tool), runner_(tool), console_(tool.program, !tool.call.quiet) {
    for (const auto& [name, engine] : engine_names()) {
      if (!tool.was_given("engine") || engine == tool.call.run.engine) engines_.push_back(name);
    }
  }

  Verdict run(unsigned schedules) {
    for (unsigned turn = 0; runs_ <= schedules; ++turn) {
      console_.progress(fmt::format("schedule {} of {}", runs_, schedules));
      const std::size_t index = reference_ ? turn % engines_.size() : 0;
      try {
        if (std::optional<Verdict> failure = attempt(runner_.with(schedule(engines_[index]))))
          return *std::move(failure);
      } catch (const UsageError& refusal) {
        if (engines_.size() == 1 || tried_.contains(engines_[index])) throw;
        left_out_ += line("left out", engines_[index] + ": " + refusal.what());
        engines_.erase(engines_.begin() + static_cast<std::ptrdiff_t>(index));
      }
    }
    return {0, passed(schedules)};
  }

 private:
  /// The first is the plainest run. What the user gave stays fixed.
  Changes schedule(const std::string& engine) const {
    Changes changes = std::ranges::find(known_modes(), engine, &Mode::name)->changes;
    changes.emplace_back("workers", std::nullopt);
    if (runs_ == 0 && engine == "sync") {
      changes.insert(changes.end(), {{"simulate", std::nullopt}});
      return changes;
    }
    std::uint64_t draws = mix(tool_.call.run.seed, runs_);
    const auto vary = [&](const char* name, const std::vector<std::string>& values) {
      draws = mix(draws, 1);
      if (!tool_.was_given(name)) changes.emplace_back(name, values[runs_ == 0 ? 0 : draws % values.size()]);
    };
    const auto names_of = [](const auto& choices) {
      std::vector<std::string> names;
      names.reserve(choices.size());
      for (const auto& choice : choices) names.push_back(choice.first);
      return names;
    };
    changes.emplace_back("threads", std::nullopt);
    vary("simulate", tool_.was_given("workers") ? std::vector{std::to_string(tool_.call.launch.workers)}
                                                : std::vector<std::string>{"1", "2", "3", "4", "7"});
    if (runs_ == 0) return changes;
    vary("placement", names_of(placement_names()));
    if (engine == "sync" || engine == "block") return changes;
    vary("scheduler", names_of(scheduler_names()));
    vary("latency", {"1e-06", "5e-05", "0.001"});
    if (engine == "async") vary("consistency", names_of(consistency_names()));
    if (engine == "stale") vary("staleness", {"0", "1", "4"});
    vary("schedule-seed", {std::to_string(draws % 1'000'000 + 1)});
    return changes;
  }

  std::optional<Verdict> attempt(Invocation call) {
    const std::string replay = runner_.command_line(call);
    const std::string engine = name_of(engine_names(), call.run.engine);
    call.run.check.combiners = call.run.check.serialisation = call.run.check.oscillation = true;
    RunResult result;
    try {
      result = runner_.run(std::move(call));
    } catch (const ProgramFault& fault) {
      return Verdict{failed_status, line("FAILED", verdict_on(fault.kind())) + line("because", fault.what()) +
                                        line("in the run", replay)};
    } catch (const UsageError&) {
      throw;
    } catch (const Error& error) {
      if (!reference_) throw;
      return Verdict{failed_status,
                     line("FAILED", "a run fails under one schedule, and not under the first") +
                         line("because", error.what()) + line("replay", replay)};
    }
    ++runs_;
    tried_.insert(engine);
    if (!result.trial.statistics.converged) {
      return Verdict{stopped_status,
                     line("FAILED", "a run had not converged at the limit, which --max-supersteps sets") +
                         line("replay", replay)};
    }
    if (reference_) return compare(result, replay);
    reference_ = std::move(result);
    reference_command_ = replay;
    return std::nullopt;
  }

  std::optional<Verdict> compare(const RunResult& result, const std::string& replay) {
    const Answer::Difference difference =
        reference_->answer.compare(result.answer, reference_->trial.tolerance);
    rows_ = difference.rows;
    largest_ = std::max(largest_, difference.largest);
    if (difference.differing == 0) return std::nullopt;
    const char* show = tool_.call.command->info().output == Output::none ? " --stats -" : " -o -";
    std::string text = line("FAILED", "the answer depends on the schedule or the placement") +
                       line("first at", fmt::format("{}: {}, where the reference has {}", difference.place,
                                                    difference.found, difference.expected)) +
                       line("in all", fmt::format("{} of {} differ", with_commas(difference.differing),
                                                  counted(difference.rows, "row"))) +
                       line("replay", replay + show) + line("reference", reference_command_ + show);
    if (!result.trial.quality.empty())
      text += line("note", "this program expects that; 'study' compares the quality of its answers");
    return Verdict{failed_status, text};
  }

  std::string passed(unsigned schedules) const {
    const std::string runs = counted(schedules, "schedule");
    const std::string answers =
        rows_ == 0 ? "not compared, since there are no rows and no results"
        : largest_ == 0
            ? fmt::format("{} agree exactly with the reference, in {}", runs, counted(rows_, "row"))
            : fmt::format(
                  "{} agree with the reference, in {}: the largest relative difference is {}, and {} is "
                  "allowed",
                  runs, counted(rows_, "row"), rounded(largest_), rounded(reference_->trial.tolerance));
    return line("passed", tried_.contains("sync")
                              ? "no fault found in combiners or serialisation, and no oscillation"
                              : "no fault found in combiners or serialisation") +
           line("answers", answers) + line("engines", joined({tried_.begin(), tried_.end()})) + left_out_ +
           line("reference", reference_command_);
  }

  const ToolCall& tool_;
  Runner runner_;
  Console console_;
  /// Those that the program has not refused.
  std::vector<std::string> engines_;
  std::set<std::string> tried_;
  std::string left_out_;
  unsigned runs_ = 0;
  std::optional<RunResult> reference_;
  std::string reference_command_;
  std::uint64_t rows_ = 0;
  double largest_ = 0;
};

}  // namespace

int check_tool(const Application& application, std::vector<std::string> arguments) {
  unsigned schedules = 24;
  Options options;
  options.add("schedules", schedules, "how many to compare with the first, plain run")
      .at_least(1)
      .at_most(1e9);
  const auto tool = ToolCall::parse(application, "check",
                                    "Run a program under many engines, schedules and placements, and report "
                                    "the first vertex that differs.\n"
                                    "It also tests combiners and serialisation, and looks for oscillation. "
                                    "Options that you give stay fixed.",
                                    options, std::move(arguments));
  if (!tool) return 0;
  const Verdict verdict = Checker(*tool).run(schedules);
  if (verdict.status != 0 || !tool->call.quiet) print("-", harmless(verdict.text));
  return verdict.status;
}

}  // namespace gasworks::detail::study

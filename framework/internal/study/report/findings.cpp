// The findings in plain words. A difference is claimed only where the ranges of the repeats do not overlap.
#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <gasworks/internal/command/text.hpp>
#include <gasworks/internal/study/report/report.hpp>

namespace gasworks::detail::study {
namespace {

using Modes = std::vector<const ModeRuns*>;

/// Those that converged, with the lowest median first.
Modes ranked(const std::vector<ModeRuns>& modes, const Measure& measure) {
  std::vector<std::pair<double, const ModeRuns*>> order;
  for (const ModeRuns& mode : modes) {
    if (mode.converged()) order.emplace_back(mode.spread(measure).median, &mode);
  }
  std::ranges::sort(order);
  Modes result;
  for (const auto& entry : order) result.push_back(entry.second);
  return result;
}

Modes only_measured(Modes modes) {
  std::erase_if(modes, [](const ModeRuns* mode) { return !mode->measured(); });
  return modes;
}

/// The simulator does not see the work inside a block program, so it must not name that the winner.
Modes by_time(const Study& study, const std::vector<ModeRuns>& modes) {
  const Modes all = ranked(modes, seconds_of);
  const Modes priced = only_measured(all);
  return study.simulated && !priced.empty() ? priced : all;
}

/// The first of `order`, and those that cannot be told from it.
std::vector<std::string> leaders(const Modes& order, const Measure& measure) {
  std::vector<std::string> names;
  for (const ModeRuns* mode : order) {
    if (mode->spread(measure).overlaps(order[0]->spread(measure))) names.push_back(mode->name);
  }
  return names;
}

/// What the best is set against: sync or else async, if that is not among the leaders; failing both, the
/// last.
const ModeRuns& foil(const Modes& order, const Measure& measure) {
  for (const char* name : {"sync", "async"}) {
    for (const ModeRuns* mode : order) {
      if (mode->name == name && !mode->spread(measure).overlaps(order[0]->spread(measure))) return *mode;
    }
  }
  return *order.back();
}

std::string told(const ModeRuns& mode, const Measure& measure, Unit unit) {
  return quantity(mode.spread(measure), unit);
}

std::string race(const Study& study, const Modes& order) {
  if (order.empty()) return "No mode converged.";
  const char* label = study.simulated ? " of simulated time" : "";
  const std::string time = told(*order[0], seconds_of, Unit::seconds) + label;
  if (order.size() == 1) {
    return fmt::format("Only {} {}. It took {}.", order[0]->name,
                       study.modes.size() == 1 ? "ran" : "converged", time);
  }
  const std::vector<std::string> best = leaders(order, seconds_of);
  const ModeRuns& other = foil(order, seconds_of);
  const std::string other_time = told(other, seconds_of, Unit::seconds);
  if (best.size() == order.size()) {
    return fmt::format("No mode was clearly the fastest: {} took {} and {} took {}, and the ranges overlap.",
                       order[0]->name, time, other.name, other_time);
  }
  const double ratio = other.spread(seconds_of).median / order[0]->spread(seconds_of).median;
  const std::string against =
      fmt::format("{} took {}{}", other.name, other_time,
                  std::isfinite(ratio) ? ", " + rounded(ratio) + " times as long" : "");
  if (best.size() > 1) {
    return fmt::format("{} were the fastest, too close to tell apart: {} took {}, while {}.", listed(best),
                       best[0], time, against);
  }
  return fmt::format("{} was the fastest{}: it took {}, while {}.", best[0],
                     study.repeats == 1 ? " in a single run" : "", time, against);
}

std::string headline(const Study& study) {
  const Modes order = by_time(study, study.modes);
  if (order.size() == ranked(study.modes, seconds_of).size()) return race(study, order);
  if (order.size() > 1) return race(study, order) + " block is not ranked.";
  return fmt::format("{} took {} of simulated time. block is not ranked.", order[0]->name,
                     told(*order[0], seconds_of, Unit::seconds));
}

void tell_blocks(const Study& study, Findings& findings) {
  const auto block = std::ranges::find(study.modes, false, &ModeRuns::measured);
  if (block == study.modes.end() || !block->converged()) return;
  std::string text = fmt::format("Supersteps: {} under block", told(*block, supersteps_of, Unit::count));
  const auto sync = std::ranges::find(study.modes, "sync", &ModeRuns::name);
  if (sync != study.modes.end() && sync->converged())
    text += fmt::format(", and {} under sync", told(*sync, supersteps_of, Unit::count));
  text += ". A block program's update is the run of a whole block, so its count is not comparable";
  if (study.simulated) text += "; nor is its simulated time, which only estimates the work inside blocks";
  findings.details.push_back(text + '.');
}

void tell_unfinished(const Study& study, Findings& findings) {
  for (const ModeRuns& mode : study.modes) {
    if (mode.converged()) continue;
    const auto stopped =
        std::ranges::count(mode.trials, false, [](const Trial& trial) { return trial.statistics.converged; });
    findings.details.push_back(
        mode.oscillation.empty()
            ? fmt::format("{} had not converged in {} of {}, at the limit that --max-supersteps sets.",
                          mode.name, stopped, counted(mode.trials.size(), "run"))
            : fmt::format("{} never settles, and was stopped after {} supersteps ({}).", mode.name,
                          told(mode, supersteps_of, Unit::count), mode.oscillation));
  }
}

/// "`best` VERB the least, X; `foil` Y", if the two can be told apart.
void tell_least(const Modes& order, const Measure& measure, Unit unit, std::string_view did_least,
                Findings& findings) {
  if (order.size() < 2) return;
  const ModeRuns& other = foil(order, measure);
  const Spread least = order[0]->spread(measure);
  if (least.overlaps(other.spread(measure))) return;
  findings.details.push_back(fmt::format(
      "{} {}: {}, which is {} below the {} of {}.", order[0]->name, did_least, quantity(least, unit),
      quantity(1 - least.median / other.spread(measure).median, Unit::share), told(other, measure, unit),
      other.name));
}

/// Of the two modes in the headline, since it is there to explain their times.
void tell_waiting(const Study& study, Findings& findings) {
  const Modes order = only_measured(ranked(study.modes, seconds_of));
  if (study.workers == 1 || order.empty()) return;
  std::string sentence = fmt::format("Under {}, workers waited for each other {} of the time", order[0]->name,
                                     told(*order[0], &Trial::waiting, Unit::share));
  if (order.size() > 1) {
    const ModeRuns& other = foil(order, seconds_of);
    sentence += fmt::format("; under {}, {}", other.name, told(other, &Trial::waiting, Unit::share));
  }
  findings.details.push_back(sentence + '.');
}

void tell_quality(const Study& study, Findings& findings) {
  const std::vector<Quality>& measures = study.modes[0].trials[0].quality;
  for (std::size_t index = 0; index < measures.size(); ++index) {
    const Measure value = [&](const Trial& trial) { return trial.quality.at(index).value; };
    Modes order = ranked(study.modes, value);
    if (order.size() < 2) continue;
    const bool higher = measures[index].better == Better::higher;
    if (higher) std::ranges::reverse(order);
    const std::vector<std::string> best = leaders(order, value);
    const ModeRuns& other = foil(order, value);
    findings.details.push_back(fmt::format(
        "On {}, where {} is better, {}: {} has {} and {} has {}.", measures[index].name,
        higher ? "higher" : "lower",
        best.size() == order.size() ? "no mode is clearly ahead" : listed(best) + " did best", order[0]->name,
        told(*order[0], value, Unit::plain), other.name, told(other, value, Unit::plain)));
  }
}

/// "a latency of 1 ms", "4 workers"
std::string setting_text(const Sweep& sweep, double value) {
  if (sweep.kind == Sweep::Kind::latency) return "a latency of " + quantity(value, Unit::seconds);
  return counted(static_cast<std::uint64_t>(value),
                 sweep.kind == Sweep::Kind::workers ? "worker" : "straggler");
}

void tell_answers(const Study& study, Findings& findings) {
  std::uint64_t compared = 0;
  std::uint64_t rows = 0;
  double largest = 0;
  std::string first;
  for_each_setting(study, [&](const Sweep* sweep, double value, const ModeRuns& mode) {
    for (const Trial& trial : mode.trials) {
      if (!trial.difference) continue;
      const Answer::Difference& difference = *trial.difference;
      ++compared;
      rows += difference.rows;
      largest = std::max(largest, difference.largest);
      if (difference.differing == 0 || !first.empty()) continue;
      first = fmt::format("{}{} differs from the first answer in {} of {}, first at {}, with {} for {}",
                          mode.name, sweep == nullptr ? "" : " with " + setting_text(*sweep, value),
                          with_commas(difference.differing), counted(difference.rows, "row"),
                          difference.place, difference.found, difference.expected);
    }
  });
  const Trial& any = study.modes[0].trials[0];
  if (compared == 0) return;
  if (rows == 0) {
    findings.details.emplace_back("The answers were not compared, since there are no rows and no results.");
  } else if (first.empty()) {
    findings.details.push_back(
        largest == 0 ? "All runs that converged give exactly the same answer."
                     : fmt::format("All runs that converged agree: the largest relative difference is {}, "
                                   "and {} is allowed.",
                                   rounded(largest), rounded(any.tolerance)));
  } else if (any.quality.empty()) {
    findings.disagreement = true;
    findings.details.insert(findings.details.begin(),
                            "The answers disagree: " + first + ". The command 'check' looks for the cause.");
  } else {
    findings.details.emplace_back("The answers differ, as this program's may, so their quality is compared.");
    tell_quality(study, findings);
  }
}

void tell_sweep(const Study& study, const Sweep& sweep, Findings& findings) {
  const Sweep::Step& first = sweep.steps.front();
  const Sweep::Step& last = sweep.steps.back();
  std::vector<std::string> changes;
  for (std::size_t index = 0; index < first.modes.size(); ++index) {
    const ModeRuns& before = first.modes[index];
    const ModeRuns& after = last.modes[index];
    if (!before.converged() || !after.converged()) continue;
    changes.push_back(fmt::format("from {} to {} under {}",
                                  quantity(before.spread(seconds_of).median, Unit::seconds),
                                  quantity(after.spread(seconds_of).median, Unit::seconds), before.name));
  }
  if (changes.empty()) return;
  const std::string end = setting_text(sweep, last.value);
  std::string text =
      fmt::format("From {} to {}, the median {}time goes {}.", setting_text(sweep, first.value), end,
                  study.simulated ? "simulated " : "", listed(changes));
  const Modes order = by_time(study, last.modes);
  if (order.size() > 1) {
    const std::vector<std::string> best = leaders(order, seconds_of);
    text += best.size() == order.size()
                ? fmt::format(" With {}, no mode is clearly the fastest.", end)
                : fmt::format(" With {}, {} {} the fastest, at {}.", end, listed(best),
                              best.size() == 1 ? "is" : "are", told(*order[0], seconds_of, Unit::seconds));
  }
  if (sweep.kind == Sweep::Kind::workers) {
    text += fmt::format(
        " {} {} sends {}, a vertex has {} replicas on average, and the fullest worker holds {} of graph.",
        order.size() > 1 ? "There" : "With " + end + ',', order[0]->name,
        told(*order[0], bytes_of, Unit::bytes), rounded(order[0]->trials[0].replication_factor),
        told(*order[0], graph_bytes_of, Unit::bytes));
  }
  findings.details.push_back(std::move(text));
}

}  // namespace

Findings findings_of(const Study& study) {
  Findings findings{headline(study)};
  tell_unfinished(study, findings);
  tell_blocks(study, findings);
  tell_least(only_measured(ranked(study.modes, updates_of)), updates_of, Unit::count,
             "needed the fewest updates", findings);
  tell_waiting(study, findings);
  tell_least(ranked(study.modes, bytes_of), bytes_of, Unit::bytes, "sent the least", findings);
  tell_answers(study, findings);
  for (const Sweep& sweep : study.sweeps) tell_sweep(study, sweep, findings);
  return findings;
}

}  // namespace gasworks::detail::study

// The table of modes and the setting, which the page and the terminal share.
#include <algorithm>
#include <sstream>

#include <fmt/format.h>

#include <gasworks/internal/command/text.hpp>
#include <gasworks/internal/study/report/report.hpp>

namespace gasworks::detail::study {
namespace {

std::string verdict_on(const ModeRuns& mode) {
  if (!mode.converged()) return mode.oscillation.empty() ? "not converged" : "never settles";
  std::optional<Answer::Difference> worst;
  for (const Trial& trial : mode.trials) {
    const auto badness = [](const Answer::Difference& difference) {
      return std::pair(difference.differing, difference.largest);
    };
    if (trial.difference && (!worst || badness(*trial.difference) > badness(*worst)))
      worst = trial.difference;
  }
  if (!worst) return "reference";
  if (worst->rows == 0) return "not compared";
  if (worst->differing == 0) return worst->largest == 0 ? "the same" : "agrees";
  return quantity(static_cast<double>(worst->differing) / static_cast<double>(worst->rows), Unit::share) +
         " of rows differ";
}

std::size_t letters_in(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; });
}

std::string wrapped(const std::string& paragraph, std::string line, const std::string& indent) {
  constexpr std::size_t width = 100;
  std::string text;
  std::istringstream words(paragraph);
  bool first = true;
  for (std::string word; words >> word; first = false) {
    if (!first && line.size() + word.size() >= width) {
      text += std::exchange(line, indent) + '\n';
    } else if (!first) {
      line += ' ';
    }
    line += word;
  }
  return text + line + '\n';
}

}  // namespace

std::vector<std::vector<std::string>> table_of(const Study& study) {
  std::vector<std::vector<std::string>> table(study.modes.size() + 1);
  const auto column = [&](const std::string& title, const std::function<std::string(const ModeRuns&)>& cell) {
    table[0].push_back(title);
    for (std::size_t row = 0; row < study.modes.size(); ++row)
      table[row + 1].push_back(cell(study.modes[row]));
  };
  const auto median = [&](const std::string& title, const Measure& measure, Unit unit) {
    column(title, [&](const ModeRuns& mode) { return quantity(mode.spread(measure).median, unit); });
  };
  const auto recorded_share = [&](const std::string& title, const Measure& measure) {
    column(title, [&](const ModeRuns& mode) {
      return mode.measured() ? quantity(mode.spread(measure).median, Unit::share) : "-";
    });
  };
  column("mode", &ModeRuns::name);
  column(study.simulated ? "simulated time" : "time",
         [](const ModeRuns& mode) { return quantity(mode.spread(seconds_of), Unit::seconds); });
  column("supersteps", [](const ModeRuns& mode) {
    const double supersteps = mode.spread(supersteps_of).median;
    return supersteps == 0 ? "-" : quantity(supersteps, Unit::count);
  });
  median("updates", updates_of, Unit::count);
  recorded_share("unchanged", [](const Trial& trial) {
    return static_cast<double>(trial.unchanged) / std::max(updates_of(trial), 1.0);
  });
  if (study.workers > 1) {
    median("sent", bytes_of, Unit::bytes);
    median("waiting", &Trial::waiting, Unit::share);
  }
  const std::vector<Quality>& measures = study.modes[0].trials[0].quality;
  for (std::size_t index = 0; index < measures.size(); ++index) {
    column(measures[index].name, [&](const ModeRuns& mode) -> std::string {
      if (!mode.converged()) return "-";  // an unfinished coloring has few colors
      return quantity(mode.spread([&](const Trial& trial) { return trial.quality.at(index).value; }),
                      Unit::plain);
    });
  }
  column("answer", verdict_on);
  return table;
}

std::vector<SummaryLine> setting_of(const Study& study) {
  std::vector<SummaryLine> lines{
      {"graph",
       fmt::format("{}: {}, {}, {}", study.graph_name, counted(study.graph.vertices, "vertex", "vertices"),
                   counted(study.graph.edges, "edge"), study.graph.directed ? "directed" : "undirected")},
      {"ran on", study.machine + (study.conditions.empty() ? "" : "; " + study.conditions)},
      {"figures",
       study.repeats == 1
           ? "of one run for each mode, so their spread is not known"
           : fmt::format("medians of {} runs for each mode, with the range in brackets", study.repeats)}};
  for (auto first = study.refusals.begin(); first != study.refusals.end();) {
    std::vector<std::string> modes;
    const std::string& reason = first->reason;
    for (; first != study.refusals.end() && first->reason == reason; ++first) modes.push_back(first->mode);
    lines.push_back({"left out", listed(modes) + ": " + reason});
  }
  return lines;
}

std::string terminal_text(const Study& study) {
  std::string text;
  for (const auto& [label, value] : setting_of(study))
    text += wrapped(value, fmt::format("{:10}", label), std::string(10, ' '));
  const auto table = table_of(study);
  std::vector<std::size_t> widths(table[0].size());
  for (const auto& row : table) {
    for (std::size_t cell = 0; cell < row.size(); ++cell)
      widths[cell] = std::max(widths[cell], letters_in(row[cell]));
  }
  for (const auto& row : table) {
    text += '\n';
    for (std::size_t cell = 0; cell < row.size(); ++cell) {
      const std::string padding(widths[cell] - letters_in(row[cell]), ' ');
      text += cell == 0 ? row[cell] + padding : "  " + padding + row[cell];
    }
  }
  const Findings findings = findings_of(study);
  text += "\n\n" + wrapped(findings.headline, "", "");
  for (const std::string& detail : findings.details) text += wrapped(detail, "- ", "  ");
  return harmless(text);
}

}  // namespace gasworks::detail::study

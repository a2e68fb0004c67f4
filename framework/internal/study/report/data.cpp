// A study's figures for other programs. docs/study.md lists the keys.
#include <cmath>

#include <fmt/format.h>

#include <gasworks/internal/command/finished_job.hpp>
#include <gasworks/internal/study/report/report.hpp>

namespace gasworks::detail::study {
namespace {

constexpr int data_version = 1;

/// Flat, so that it is also a row.
Figure trial_figure(const Study& study, const Sweep* sweep, double value, const ModeRuns& mode,
                    const Trial& trial) {
  const RunStatistics& run = trial.statistics;
  const bool compared = trial.difference && trial.difference->rows != 0;
  Figure figure = Figure::object({{"algorithm", study.algorithm},
                                  {"graph", study.graph_name},
                                  {"sweep", sweep != nullptr ? sweep->name() : Figure()},
                                  {"sweep_value", sweep != nullptr ? value : Figure()},
                                  {"mode", mode.name},
                                  {"seed", trial.seed},
                                  {"simulated", study.simulated},
                                  {"converged", run.converged},
                                  {"seconds", run.run_seconds},
                                  {"supersteps", run.supersteps},
                                  {"updates", run.updates},
                                  {"unchanged", trial.measured ? trial.unchanged : Figure()},
                                  {"messages", run.messages},
                                  {"bytes_sent", run.bytes_sent},
                                  {"waiting_share", trial.waiting},
                                  {"replication_factor", trial.replication_factor},
                                  {"graph_bytes", trial.graph_bytes},
                                  {"differing_rows", compared ? trial.difference->differing : Figure()},
                                  {"largest_difference", compared ? trial.difference->largest : Figure()}});
  for (const Quality& quality : trial.quality) figure.set("quality " + quality.name, quality.value);
  return figure;
}

std::vector<Figure> trial_figures(const Study& study) {
  std::vector<Figure> figures;
  for_each_setting(study, [&](const Sweep* sweep, double value, const ModeRuns& mode) {
    for (const Trial& trial : mode.trials) figures.push_back(trial_figure(study, sweep, value, mode, trial));
  });
  return figures;
}

Figure slice_figure(const Slice& slice) {
  const PhaseSeconds& seconds = slice.seconds;
  return Figure::object({{"run", slice.run},
                         {"worker", slice.worker},
                         {"start", slice.start},
                         {"end", slice.end},
                         {"rounds", slice.rounds},
                         {"active", slice.active},
                         {"updates", slice.updates},
                         {"unchanged", slice.unchanged},
                         {"edges", slice.edges},
                         {"messages", slice.messages},
                         {"bytes", slice.bytes},
                         {"gather", seconds.gather},
                         {"apply", seconds.apply},
                         {"scatter", seconds.scatter},
                         {"scheduling", seconds.scheduling},
                         {"communication", seconds.communication},
                         {"locks", seconds.locks},
                         {"barrier", seconds.barrier}});
}

Figure mode_figure(const ModeRuns& mode) {
  std::vector<Figure> slices;
  std::ranges::transform(mode.record.slices, std::back_inserter(slices), slice_figure);
  std::vector<Figure> errors;
  std::ranges::transform(mode.probe.errors, std::back_inserter(errors), [](const ErrorSample& sample) {
    return Figure::object({{"run", sample.run},
                           {"seconds", sample.seconds},
                           {"updates", sample.updates},
                           {"error", sample.error}});
  });
  return Figure::object({{"name", mode.name},
                         {"command", mode.command},
                         {"oscillates", !mode.oscillation.empty()},
                         {"errors", errors},
                         {"slices", slices}});
}

std::string cell_of(const Figure& figure) {
  const auto show = []<class T>(const T& value) -> std::string {
    if constexpr (std::is_same_v<T, std::string>) {
      return csv_cell(value);
    } else if constexpr (std::is_arithmetic_v<T>) {
      return fmt::format("{}", value);
    } else {
      return {};
    }
  };
  return std::visit(show, figure.value());
}

}  // namespace

std::string json_data(const Study& study) {
  Findings findings = findings_of(study);
  findings.details.insert(findings.details.begin(), findings.headline);
  std::vector<Figure> modes;
  std::ranges::transform(study.modes, std::back_inserter(modes), mode_figure);
  Figure left_out = Figure::object();
  for (const Refusal& refusal : study.refusals) left_out.set(refusal.mode, refusal.reason);
  return json_text(Figure::object({{"format", "gasworks study"},
                                   {"version", data_version},
                                   {"command", study.command},
                                   {"algorithm", study.algorithm},
                                   {"graph", study.graph_name},
                                   {"vertices", study.graph.vertices},
                                   {"edges", study.graph.edges},
                                   {"simulated", study.simulated},
                                   {"workers", study.workers},
                                   {"conditions", study.conditions},
                                   {"findings", findings.details},
                                   {"left_out", left_out},
                                   {"trials", trial_figures(study)},
                                   {"modes", modes}}));
}

std::string csv_data(const Study& study) {
  const std::vector<Figure> rows = trial_figures(study);
  std::vector<std::string> cells;
  std::ranges::transform(rows[0].keys(), std::back_inserter(cells), csv_cell);
  std::string text = joined(cells, ",") + '\n';
  for (const Figure& row : rows) {
    cells.clear();
    std::ranges::transform(row.items(), std::back_inserter(cells), cell_of);
    text += joined(cells, ",") + '\n';
  }
  return text;
}

}  // namespace gasworks::detail::study

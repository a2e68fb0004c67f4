#include <filesystem>
#include <sstream>

#include <gasworks/internal/command/console.hpp>
#include <gasworks/internal/study/conduct.hpp>
#include <gasworks/internal/study/report/report.hpp>
#include <gasworks/internal/study/tools.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/atomic_file.hpp>

namespace gasworks::detail::study {
namespace {

namespace fs = std::filesystem;

constexpr const char* workers_for_a_sweep = "8";

std::vector<std::string> items_of(const std::string& list) {
  std::vector<std::string> items;
  std::istringstream stream(list + ',');
  for (std::string item; std::getline(stream, item, ',');) items.push_back(item);
  return items;
}

std::vector<std::string> mode_names() {
  std::vector<std::string> names;
  std::ranges::transform(known_modes(), std::back_inserter(names), &Mode::name);
  return names;
}

std::vector<std::size_t> modes_in(const std::string& list) {
  const std::vector<std::string> names = mode_names();
  std::vector<std::size_t> modes;
  for (const std::string& item : items_of(list)) {
    const auto index = static_cast<std::size_t>(std::ranges::find(names, item) - names.begin());
    if (index == names.size())
      throw UsageError("there is no mode '" + item + "'; the modes are " + joined(names));
    if (std::ranges::count(modes, index) == 0) modes.push_back(index);
  }
  return modes;
}

std::vector<double> values_in(const std::string& list, const Sweep& sweep) {
  const std::string option = std::string("--sweep-") + sweep.name();
  const bool whole = sweep.unit() == Unit::count;
  std::vector<double> values;
  for (const std::string& item : items_of(list)) {
    unsigned count = 0;
    double value = 0;
    if (whole ? !parse_value(item, count) : !parse_value(item, value) || value < 0) {
      throw UsageError(std::string(option)
                           .append(whole ? " takes whole numbers" : " takes seconds")
                           .append(" between commas, not '" + item + "'"));
    }
    values.push_back(whole ? count : value);
  }
  std::ranges::sort(values);
  values.erase(std::ranges::unique(values).begin(), values.end());
  if (values.size() < 2) throw UsageError(option + " needs two different values at least");
  return values;
}

void write_whole(const std::string& path, const std::string& text) {
  AtomicFile file(path);
  file.write(text);
  file.commit();
}

struct StudyOptions {
  void declare(Options& options) {
    options.add("output", page, "write the report, as one HTML page").output_file();
    options.add("stats", json, "write every run's figures and the measurements as JSON").output_file();
    options.add("csv", csv, "write a row of figures for every run").output_file();
    options.add("figures", figures, "write each chart as an SVG file").value_name("DIR");
    options.detail().back().writes_in_folder = [](std::string_view name) { return name.ends_with(".svg"); };
    options
        .add("modes", modes,
             "which of " + joined(mode_names()) +
                 " to compare (default: the usual ones that the program takes)")
        .value_name("A,B,...");
    options.add("engine", engine, "the same as --modes sync,NAME").value_name("NAME").excludes("modes");
    options.add("repeats", repeats, "timed runs of each mode, each with the next seed")
        .at_least(1)
        .at_most(1000);
    options.add("sweep-workers", sweeps[0], "also run with each of these counts of workers")
        .value_name("N,N,...");
    options.add("sweep-latency", sweeps[1], "also run with each of these latencies, in seconds")
        .value_name("X,X,...");
    options.add("sweep-stragglers", sweeps[2], "also run with each of these counts of slow workers")
        .value_name("N,N,...");
  }

  Plan plan(const ToolCall& tool) const {
    Plan result{.insists = !modes.empty() || !engine.empty(), .repeats = repeats};
    if (result.insists) result.modes = modes_in(engine.empty() ? modes : "sync," + engine);
    for (std::size_t index = 0; !result.insists && index + 1 < known_modes().size(); ++index) {
      result.modes.push_back(index);
    }
    for (std::size_t index = 0; index < sweeps.size(); ++index) {
      const Sweep sweep{static_cast<Sweep::Kind>(index)};
      if (!sweeps[index].empty()) result.sweeps.emplace_back(sweep.kind, values_in(sweeps[index], sweep));
    }
    if (!result.sweeps.empty() && !tool.was_given("workers") && !tool.was_given("simulate")) {
      result.changes.emplace_back("simulate", workers_for_a_sweep);
    }
    const unsigned workers = tool.call.simulation ? tool.call.simulation->workers : tool.call.launch.workers;
    if (result.changes.empty() && workers == 1 && !(sweeps[1] + sweeps[2]).empty()) {
      throw UsageError("a sweep of latency or stragglers needs several workers");
    }
    return result;
  }

  /// So that no run is wasted.
  void check_outputs() const {
    if ((page == "-") + (json == "-") + (csv == "-") > 1)
      throw UsageError("only one output can be standard output");
    for (const std::string& path : {page, json, csv}) {
      if (!path.empty()) AtomicFile::check_writable(path);
    }
    if (figures.empty()) return;
    std::error_code failure;
    fs::create_directories(figures, failure);
    if (failure) throw Error("cannot keep figures in " + figures + ": " + failure.message());
    AtomicFile::check_writable(figures + "/time.svg");
  }

  void write(const Study& study) const {
    if (!page.empty()) write_whole(page, html_page(study));
    if (!json.empty()) write_whole(json, json_data(study));
    if (!csv.empty()) write_whole(csv, csv_data(study));
    if (figures.empty()) return;
    for (const Section& section : sections_of(study)) {
      for (const Chart& chart : section.charts) write_whole(figures + '/' + chart.name + ".svg", chart.svg);
    }
  }

  std::string page;
  std::string json;
  std::string csv;
  std::string figures;
  std::string modes;
  std::string engine;
  unsigned repeats = Plan().repeats;
  /// By Sweep::Kind.
  std::array<std::string, 3> sweeps;
};

}  // namespace

int study_tool(const Application& application, std::vector<std::string> arguments) {
  StudyOptions chosen;
  Options options;
  chosen.declare(options);
  const auto tool = ToolCall::parse(
      application, "study",
      "Run a program in each execution mode, and report which suits it on this graph and why.\n"
      "A sweep runs on 8 simulated workers, unless --simulate or --workers is given.",
      options, std::move(arguments));
  if (!tool) return 0;
  const Plan plan = chosen.plan(*tool);
  chosen.check_outputs();
  const Study study = conduct(*tool, plan);
  chosen.write(study);

  const bool displaced =
      std::ranges::any_of(std::array{chosen.page, chosen.json, chosen.csv},
                          [](const std::string& path) { return path == "-" || path == "/dev/stdout"; });
  const std::string where =
      chosen.page.empty() ? "-o FILE writes the report, with charts." : "The report is in " + chosen.page;
  if (!tool->call.quiet)
    print(displaced ? "/dev/stderr" : "-",
          terminal_text(study) + (displaced ? "" : '\n' + harmless(where) + '\n'));
  if (findings_of(study).disagreement) throw Error("the modes' answers disagree");
  return std::ranges::any_of(study.modes, &ModeRuns::converged) ? 0 : 3;
}

}  // namespace gasworks::detail::study

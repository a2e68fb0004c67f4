// Which charts a study gets, and how its records become their points.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include <gasworks/internal/study/chart/chart.hpp>
#include <gasworks/internal/study/report/report.hpp>

namespace gasworks::detail::study {
namespace {

/// More than these would not show, and would only swell the page.
constexpr std::size_t most_points = 150;
constexpr double most_slices = 90;
constexpr unsigned most_bands = 24;

enum Occupation : std::uint8_t { working, communicating, locking, waiting };

Point exactly(double x, double y) { return {x, {y, y, y}}; }

double duration_of(const Measurements& record) { return record.runs.empty() ? 0 : record.runs.back().end; }

/// `total(slice)` spread evenly over each slice's time, and added up in equal bins.
std::vector<double> binned(const Measurements& record, const std::function<double(const Slice&)>& total) {
  std::vector<double> bins(most_points);
  const double width = duration_of(record) / most_points;
  if (width <= 0) return {};
  for (const Slice& slice : record.slices) {
    const double begin = slice.start / width;
    const double end = std::max(slice.end / width, begin + 1e-6);
    for (auto bin = static_cast<std::size_t>(begin); static_cast<double>(bin) < end; ++bin) {
      const double overlap =
          std::min(end, static_cast<double>(bin + 1)) - std::max(begin, static_cast<double>(bin));
      bins[std::min(bin, most_points - 1)] += total(slice) * overlap / (end - begin);
    }
  }
  return bins;
}

/// When the first worker ended its last slice with updates.
double first_finish(const Measurements& record) {
  std::map<unsigned, double> ends;
  for (const Slice& slice : record.slices) {
    if (slice.updates > 0) ends[slice.worker] = slice.end;
  }
  double first = duration_of(record);
  for (const auto& [worker, end] : ends) first = std::min(first, end);
  return first;
}

std::vector<Point> activity_of(const ModeRuns& mode) {
  const Measurements& record = mode.record;
  const double width = duration_of(record) / most_points;
  std::vector<Point> points;
  for (const double area : binned(record, [](const Slice& slice) {
         return static_cast<double>(slice.active) * (slice.end - slice.start);
       })) {
    points.push_back(exactly((static_cast<double>(points.size()) + 0.5) * width, area / width));
  }
  if (!mode.converged()) {  // workers that leave at the limit would look like a run that settles
    const double end = first_finish(record);
    std::erase_if(points, [&](const Point& point) { return point.x + width / 2 > end; });
  }
  return points;
}

std::vector<Point> running_total(const Measurements& record, std::uint64_t Slice::* count) {
  std::vector<Point> points{exactly(0, 0)};
  for (const double part :
       binned(record, [&](const Slice& slice) { return static_cast<double>(slice.*count); })) {
    points.push_back(exactly(static_cast<double>(points.size()) * duration_of(record) / most_points,
                             points.back().y.median + part));
  }
  return points;
}

/// A command may run several programs, each with an error of its own. This is the one with most updates.
unsigned main_run(const Measurements& record) {
  const auto most = std::ranges::max_element(record.runs, {},
                                             [](const MeasuredRun& run) { return run.statistics.updates; });
  return static_cast<unsigned>(most - record.runs.begin());
}

std::vector<Point> errors_of(const Measurements& record, bool against_updates) {
  std::vector<Point> all;
  const unsigned run = main_run(record);
  for (const ErrorSample& sample : record.errors) {
    if (sample.run == run)
      all.push_back(
          exactly(against_updates ? static_cast<double>(sample.updates) : sample.seconds, sample.error));
  }
  if (all.size() <= most_points) return all;
  std::vector<Point> kept;
  kept.reserve(most_points);
  for (std::size_t index = 0; index < most_points; ++index)
    kept.push_back(all[index * (all.size() - 1) / (most_points - 1)]);
  return kept;
}

/// Adds a slice's time to what each occupation took.
void add_occupations(const PhaseSeconds& phases, std::array<double, 4>& seconds) {
  seconds[working] += phases.gather + phases.apply + phases.scatter + phases.scheduling;
  seconds[communicating] += phases.communication;
  seconds[locking] += phases.locks;
  seconds[waiting] += phases.barrier;
}

/// Slices shorter than `shortest` are joined. The order of occupations within one is not recorded.
Band timeline_of(const Measurements& record, unsigned worker, double shortest) {
  Band band{std::to_string(worker)};
  std::array<double, 4> seconds{};
  double begin = 0;
  double end = 0;
  const auto close = [&] {
    const double stretch =
        (end - begin) / std::max(seconds[0] + seconds[1] + seconds[2] + seconds[3], 1e-300);
    for (std::size_t shade = 0; shade < seconds.size(); ++shade) {
      band.stretches.push_back({begin, begin + std::exchange(seconds[shade], 0) * stretch, shade});
      begin = band.stretches.back().end;
    }
    begin = end;
  };
  for (const Slice& slice : record.slices) {
    if (slice.worker != worker) continue;
    add_occupations(slice.seconds, seconds);
    end = slice.end;
    if (end - begin >= shortest) close();
  }
  close();
  return band;
}

/// The lengths of the timelines' axes, rising. Modes share one, unless that would leave a run too short to
/// read.
std::vector<double> extents_of(const std::vector<ModeRuns>& modes) {
  std::vector<double> durations;
  for (const ModeRuns& mode : modes) {
    if (mode.measured()) durations.push_back(duration_of(mode.record));
  }
  std::ranges::sort(durations, std::greater());
  std::vector<double> extents;
  for (const double duration : durations) {
    if (extents.empty() || duration * 5 < extents.front()) extents.insert(extents.begin(), duration);
  }
  return extents;
}

class Illustrator {
 public:
  explicit Illustrator(const Study& study)
      : study_(study),
        subject_(study.algorithm + " on " + study.graph_name),
        time_{study.simulated ? "Simulated time" : "Time", Unit::seconds} {
    for (const ModeRuns& mode : study.modes) {
      all_.push_back(&mode);
      if (mode.measured()) measured_.push_back(&mode);
    }
  }

  Section comparison() const {
    Section section{"The modes side by side",
                    study_.repeats == 1 ? "Each bar is one run."
                                        : "A bar is the median of the runs, and its whisker their range."};
    // Blocks are compared by what is counted alike for them.
    const Modes& timed = study_.simulated ? measured_ : all_;
    if (!timed.empty())
      section.charts.push_back(bars("time", time_.title + " to converge", time_, seconds_of, timed));
    if (!measured_.empty()) {
      section.charts.push_back(
          bars("updates", "Updates to converge", {"Updates", Unit::count}, updates_of, measured_));
    }
    if (measured_.size() < all_.size()) {
      Modes stepping = all_;
      std::erase_if(stepping, [](const ModeRuns* mode) { return mode->measured() && mode->name != "sync"; });
      section.charts.push_back(
          bars("supersteps", "Supersteps to converge", {"Supersteps", Unit::count}, supersteps_of, stepping));
      section.guide += " The block engine does not see the work inside a block, so only some charts show it.";
    }
    const std::vector<Quality>& measures = study_.modes[0].trials[0].quality;
    Modes finished = all_;
    std::erase_if(finished, [](const ModeRuns* mode) { return !mode->converged(); });
    for (std::size_t index = 0; index < measures.size() && !finished.empty(); ++index) {
      const Quality& quality = measures[index];
      section.charts.push_back(bars(
          fmt::format("quality-{}", index + 1),
          fmt::format("Quality: {} ({} is better)", quality.name,
                      quality.better == Better::higher ? "higher" : "lower"),
          {quality.name}, [&](const Trial& trial) { return trial.quality.at(index).value; }, finished));
    }
    return section;
  }

  Section error() const {
    if (measured_.empty() || measured_[0]->probe.errors.empty()) return {};
    const Measurements& probe = measured_[0]->probe;
    const bool own = probe.runs[main_run(probe)].own_error;
    Section section{"How fast the error falls",
                    own ? "The error is the program's own measure. A line ends at its last error above 0."
                        : "The program has no measure of its error, so this counts the vertices and edges "
                          "that do not yet have the value that the run ends with."};
    if (probe.runs.size() > 1)
      section.guide +=
          " Of the programs that the command runs in turn, this is the one with the most updates.";
    if (!study_.simulated)
      section.guide += " It comes from a run of its own, which is not among the timed ones.";
    const Axis y = own ? Axis{"Error", Unit::plain, true} : Axis{"Values not yet final", Unit::count};
    section.charts = {lines("error-by-time", "Error against time", time_, y,
                            [](const ModeRuns& mode) { return errors_of(mode.probe, false); }),
                      lines("error-by-updates", "Error against updates", {"Updates", Unit::count}, y,
                            [](const ModeRuns& mode) { return errors_of(mode.probe, true); })};
    return section;
  }

  Section activity() const {
    if (measured_.empty()) return {};
    return {"Activity",
            "How much work was due, and how much was done, in each mode's run of median time.",
            {lines("activity", "Activity over time", time_, {"Active vertices and edges", Unit::count},
                   activity_of),
             lines("progress", "Updates over time", time_, {"Updates so far", Unit::count},
                   [](const ModeRuns& mode) { return running_total(mode.record, &Slice::updates); })}};
  }

  Section timelines() const {
    if (measured_.empty()) return {};
    Section section{"Where the time goes",
                    "A timeline has a row for each worker. Within a superstep or a slice of time, it shows "
                    "how long the worker did each thing, and not in what order."};
    if (study_.workers > most_bands)
      section.guide +=
          fmt::format(" It shows {} of the {} workers, evenly spaced.", most_bands, study_.workers);
    const std::vector<double> extents = extents_of(study_.modes);
    if (extents.size() > 1) section.guide += " Runs of very different lengths have different time axes.";
    const unsigned shown = std::min(study_.workers, most_bands);
    for (const ModeRuns& mode : study_.modes) {
      if (!mode.measured()) continue;
      const double extent = *std::ranges::lower_bound(extents, duration_of(mode.record));
      std::vector<Band> bands;
      bands.reserve(shown);
      for (unsigned row = 0; row < shown; ++row) {
        bands.push_back(timeline_of(mode.record, row * (study_.workers - 1) / std::max(shown - 1, 1U),
                                    extent / most_slices));
      }
      section.charts.push_back(
          {"timeline-" + mode.name, band_chart(heading("Each worker under " + mode.name), time_, "Worker",
                                               {{"working", "#0072b2"},
                                                {"communicating", "#e69f00"},
                                                {"locks", "#000000"},
                                                {"waiting", waiting_grey}},
                                               bands, extent)});
    }
    section.charts.push_back(phases());
    return section;
  }

  Section traffic() const {
    if (study_.workers == 1) return {};
    Section section{
        "Traffic",
        "What all workers sent to each other while the programs ran. Loading the graph is not counted."};
    if (!measured_.empty()) {
      section.charts.push_back(
          lines("traffic", "Traffic over time", time_, {"Sent so far", Unit::bytes},
                [](const ModeRuns& mode) { return running_total(mode.record, &Slice::bytes); }));
    }
    section.charts.push_back(bars("bytes", "Traffic in all", {"Sent", Unit::bytes}, bytes_of, all_));
    return section;
  }

  Section sweep(const Sweep& sweep) const {
    Section section{fmt::format("Sweep of {}", sweep.name()),
                    "A point is the median of the runs, and its whisker their range. Runs that did not "
                    "converge have none."};
    section.charts.push_back(swept(sweep, "time", time_, seconds_of, !study_.simulated));
    if (sweep.kind == Sweep::Kind::workers) {
      section.guide += " Memory is the graph and its indexes, without the program's own data and messages.";
      section.charts.push_back(swept(sweep, "traffic", {"Traffic", Unit::bytes}, bytes_of, true));
      section.charts.push_back(
          swept(sweep, "memory", {"Graph on the fullest worker", Unit::bytes}, graph_bytes_of, true));
    }
    section.charts.push_back(swept(sweep, "updates", {"Updates", Unit::count}, updates_of, false));
    return section;
  }

 private:
  using Modes = std::vector<const ModeRuns*>;

  static constexpr const char* waiting_grey = "#d3d7dc";

  Heading heading(std::string title) const { return {std::move(title), subject_ + ", " + study_.machine}; }

  Chart bars(std::string name, std::string title, const Axis& axis, const Measure& measure,
             const Modes& modes) const {
    std::vector<Bar> all;
    all.reserve(modes.size());
    for (const ModeRuns* mode : modes)
      all.push_back({mode->name, mode->style, mode->spread(measure), mode->converged() ? "" : ", stopped"});
    return {std::move(name), bar_chart(heading(std::move(title)), axis, all)};
  }

  Chart lines(std::string name, std::string title, const Axis& x, const Axis& y,
              const std::function<std::vector<Point>(const ModeRuns&)>& points) const {
    std::vector<Series> all;
    all.reserve(measured_.size());
    for (const ModeRuns* mode : measured_)
      all.push_back({mode->name + (mode->converged() ? "" : " (stopped)"), mode->style, points(*mode)});
    return {std::move(name), line_chart(heading(std::move(title)), x, y, all)};
  }

  Chart phases() const {
    using P = PhaseSeconds;
    constexpr std::array parts{&P::gather,        &P::apply, &P::scatter, &P::scheduling,
                               &P::communication, &P::locks, &P::barrier};
    std::vector<Band> bands;
    for (const ModeRuns& mode : study_.modes) {
      if (!mode.measured()) continue;
      Band& band = bands.emplace_back(Band{mode.name});
      double end = 0;
      for (std::size_t part = 0; part < parts.size(); ++part) {
        const double begin = end;
        for (const Slice& slice : mode.record.slices) end += slice.seconds.*parts[part] / study_.workers;
        band.stretches.push_back({begin, end, part});
      }
    }
    const std::vector<Shade> shades{{"gather", "#0072b2"},        {"apply", "#56b4e9"},
                                    {"scatter", "#009e73"},       {"scheduling", "#f0e442"},
                                    {"communicating", "#e69f00"}, {"locks", "#000000"},
                                    {"waiting", waiting_grey}};
    return {"phases",
            band_chart(heading("The mean worker's time, by phase"), time_, "Mode", shades, bands, 0)};
  }

  Chart swept(const Sweep& sweep, const std::string& what, Axis y, const Measure& measure,
              bool with_blocks) const {
    Axis x{sweep.name(), sweep.unit()};
    x.title[0] = static_cast<char>(std::toupper(x.title[0]));
    std::vector<Series> all;
    for (const ModeRuns& mode : sweep.steps[0].modes) all.push_back({mode.name, mode.style});
    std::vector<double> medians;
    for (const Sweep::Step& step : sweep.steps) {
      x.ticks.push_back(step.value);
      for (std::size_t index = 0; index < all.size(); ++index) {
        if (!step.modes[index].converged() || !(with_blocks || step.modes[index].measured())) continue;
        all[index].points.push_back({step.value, step.modes[index].spread(measure)});
        medians.push_back(all[index].points.back().y.median);
      }
    }
    std::erase_if(all, [](const Series& series) { return series.points.empty(); });
    const auto spans = [](const Spread& values, double factor) {
      return values.low > 0 && values.high >= factor * values.low;
    };
    x.logarithmic = spans(Spread::of(x.ticks), 8);
    y.logarithmic = spans(Spread::of(medians), 20);
    const std::string title = y.title + " against " + sweep.name();
    const bool of_workers = sweep.kind == Sweep::Kind::workers;
    return {fmt::format("{}-by-{}", what, sweep.name()),
            line_chart(of_workers ? Heading{title, subject_ + (study_.simulated ? ", simulated" : "")}
                                  : heading(title),
                       x, y, all)};
  }

  const Study& study_;
  std::string subject_;
  Axis time_;
  Modes all_;
  Modes measured_;
};

}  // namespace

std::vector<Section> sections_of(const Study& study) {
  const Illustrator draw(study);
  std::vector<Section> sections{draw.comparison(), draw.error(), draw.activity(), draw.timelines(),
                                draw.traffic()};
  for (const Sweep& sweep : study.sweeps) sections.push_back(draw.sweep(sweep));
  std::erase_if(sections, [](const Section& section) { return section.charts.empty(); });
  return sections;
}

}  // namespace gasworks::detail::study

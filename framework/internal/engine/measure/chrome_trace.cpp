#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <gasworks/internal/run_options/measurements.hpp>
#include <gasworks/runtime/files/atomic_file.hpp>

namespace gasworks {
namespace {

/// A worker is a process with two threads. Process 0 is the job.
constexpr unsigned rounds_track = 0;
constexpr unsigned phases_track = 1;

std::string json_string(const std::string& text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string title_of(const Slice& slice) {
  const char* round = slice.mode == Engine::sync || slice.mode == Engine::block ? "superstep"
                      : slice.mode == Engine::stale                             ? "stale sweep"
                                                                                : "async sweep";
  if (slice.rounds == 0) return "no work";
  if (slice.rounds == 1) return fmt::format("{} {}", round, slice.first_round);
  return fmt::format("{}s {} to {}", round, slice.first_round, slice.first_round + slice.rounds - 1);
}

class TraceWriter {
 public:
  std::string write(const Measurements& measurements) {
    const char* label = measurements.simulated ? " (simulated time)" : "";
    text_ = fmt::format(R"({{"displayTimeUnit":"ms","otherData":{{"time":"{}"}},"traceEvents":[)",
                        measurements.simulated ? "simulated" : "real");
    name("process", 0, 0, fmt::format("job{}", label));
    for (unsigned worker = 0; worker < measurements.workers; ++worker) {
      name("process", worker + 1, 0, fmt::format("worker {}{}", worker, label));
      name("thread", worker + 1, rounds_track, "rounds");
      name("thread", worker + 1, phases_track, "time by phase");
    }
    for (const MeasuredRun& run : measurements.runs) span(run.program, 0, 0, run.start, run.end, "");
    for (const ErrorSample& sample : measurements.errors) counter("error", 0, sample.seconds, sample.error);
    for (const Slice& slice : measurements.slices) add(slice);
    text_.back() = '\n';
    return std::move(text_) + "]}\n";
  }

 private:
  /// Whole nanoseconds, so that one span ends exactly where the next begins.
  static double microseconds(double seconds) { return std::round(seconds * 1e9) / 1e3; }

  void name(const char* kind, unsigned process, unsigned track, const std::string& text) {
    fmt::format_to(std::back_inserter(text_),
                   "\n"
                   R"({{"ph":"M","name":"{}_name","pid":{},"tid":{},"args":{{"name":{}}}}},)",
                   kind, process, track, json_string(text));
  }

  void span(const std::string& title, unsigned process, unsigned track, double start, double end,
            const std::string& arguments) {
    fmt::format_to(std::back_inserter(text_),
                   "\n"
                   R"({{"ph":"X","name":{},"pid":{},"tid":{},"ts":{:.3f},"dur":{:.3f},"args":{{{}}}}},)",
                   json_string(title), process, track, microseconds(start),
                   microseconds(end) - microseconds(start), arguments);
  }

  void counter(const char* title, unsigned process, double seconds, double value) {
    if (!std::isfinite(value)) return;
    fmt::format_to(std::back_inserter(text_),
                   "\n"
                   R"({{"ph":"C","name":"{}","pid":{},"ts":{:.3f},"args":{{"value":{}}}}},)",
                   title, process, microseconds(seconds), value);
  }

  void add(const Slice& slice) {
    const unsigned process = slice.worker + 1;
    span(title_of(slice), process, rounds_track, slice.start, slice.end,
         fmt::format(R"("active":{},"updates":{},"unchanged":{},"edges":{},"messages":{},"bytes":{})",
                     slice.active, slice.updates, slice.unchanged, slice.edges, slice.messages, slice.bytes));
    counter("active", process, slice.start, static_cast<double>(slice.active));
    const PhaseSeconds& seconds = slice.seconds;
    double start = slice.start;
    for (const auto& [phase, length] : {std::pair{"scheduling", seconds.scheduling},
                                        {"locks", seconds.locks},
                                        {"gather", seconds.gather},
                                        {"apply", seconds.apply},
                                        {"scatter", seconds.scatter},
                                        {"communication", seconds.communication},
                                        {"barrier", seconds.barrier}}) {
      const double end = std::min(slice.end, start + length);
      if (microseconds(end) > microseconds(start)) span(phase, process, phases_track, start, end, "");
      start = end;
    }
  }

  std::string text_;
};

}  // namespace

std::string chrome_trace(const Measurements& measurements) { return TraceWriter().write(measurements); }

void write_chrome_trace(const Measurements& measurements, const std::string& path) {
  detail::AtomicFile file(path);
  file.write(chrome_trace(measurements));
  file.commit();
}

}  // namespace gasworks

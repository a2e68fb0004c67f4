#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <gasworks/internal/command/figure.hpp>
#include <gasworks/internal/formats/common/read_options.hpp>
#include <gasworks/internal/formats/vertex_names.hpp>
#include <gasworks/internal/formats/write.hpp>
#include <gasworks/internal/graph/graph.hpp>
#include <gasworks/internal/run_options/options.hpp>

namespace gasworks {

enum class Better : std::uint8_t { higher, lower };

namespace detail {

/// All that one run of a command's body is given.
struct JobInput {
  Context context;
  /// Null for a command that takes no graph.
  const Graph<>* graph = nullptr;
  RunOptions run{};
  ReadOptions read{};
  std::string input{};
  /// Where `Job::write` writes; empty for nowhere.
  std::string output{};
  bool wants_rows = false;
  bool wants_quality = false;
  /// By default warnings are dropped.
  std::function<void(const std::string&)> on_warning{};
};

struct SummaryLine {
  /// Empty for a line that stands as it is.
  std::string label;
  std::string text;
};

struct Quality {
  std::string name;
  Better better;
  double value;
};

/// All that it gives back, on one worker. Nothing in it refers to the graph.
struct JobReport {
  std::optional<Table> rows{};
  std::optional<std::vector<std::vector<VertexId>>> sets{};
  std::vector<SummaryLine> summary{};
  Figure result = Figure::object();
  std::vector<Quality> quality{};
  double tolerance = 1e-4;
  RunStatistics statistics{};
  /// Whether the body gave any statistics.
  bool ran = false;
  double load_seconds = 0;
  double write_seconds = 0;
};

}  // namespace detail

/// What a command's body reads from and reports to. The body runs on every worker, and makes the same calls
/// on each: rows are that worker's share, and all else is taken from worker 0. It prints nothing itself.
class Job {
 public:
  Job(const detail::JobInput& input, detail::JobReport& report) : input_(&input), report_(&report) {}

  const Context& context() const { return input_->context; }
  const Graph<>& graph() const;
  const RunOptions& run_options() const { return input_->run; }
  /// The path of the graph or stream, and how to read it.
  const std::string& input() const { return input_->input; }
  const ReadOptions& read_options() const { return input_->read; }

  /// Gives the rows. `make` is called at once, or not at all if nobody wants them.
  void rows(const std::function<Table()>& make);
  /// The same for sets of vertices, written one a line.
  void sets(const std::function<std::vector<std::vector<VertexId>>()>& make);
  /// For an output of the command's own form: calls `write_to(path)` at once, if `-o` gave one.
  void write(const std::function<void(const std::string& path)>& write_to);

  /// Adds a line to the summary, such as "triangles", "2,224,385". See text.hpp.
  void say(std::string label, std::string text);
  /// Adds a line as it is.
  void say(std::string line);
  /// Adds a table with columns aligned to the right; the first row is its header.
  void say_table(const std::vector<std::vector<std::string>>& rows);
  /// Goes to standard error at once.
  void warn(const std::string& message) const;

  /// Sets a member of `result` in the statistics.
  void result(std::string key, Figure figure);
  /// Tells `study` that another schedule may rightly give another answer, and how good this one is.
  /// `measure` is called at once, or not at all if nobody compares.
  void quality(std::string name, Better better, const std::function<double()>& measure);
  /// The relative difference up to which `study` and `check` take floating-point values as equal; else 1e-4.
  void tolerance(double relative) { report_->tolerance = relative; }
  /// Counts a run. If one did not converge, the command exits with status 3.
  void add(const RunStatistics& statistics);
  /// For a command that reads its own input.
  void add_load_seconds(double seconds);

 private:
  const detail::JobInput* input_;
  detail::JobReport* report_;
};

}  // namespace gasworks

#include <algorithm>
#include <filesystem>

#include <gasworks/internal/command/console.hpp>
#include <gasworks/internal/command/execute.hpp>
#include <gasworks/internal/command/finished_job.hpp>
#include <gasworks/internal/run_options/measurements.hpp>
#include <gasworks/runtime/checkpoint/store.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/core/stopwatch.hpp>
#include <gasworks/runtime/core/system_files.hpp>
#include <gasworks/runtime/files/atomic_file.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {
namespace {

constexpr int stopped_status = 3;

void set_vertices(const Options& options, const GivenOptions& given, const Job& job) {
  for (const OptionSpec& spec : options.detail()) {
    const std::string* text = spec.set_vertex ? find_given(given, spec.name) : nullptr;
    if (text == nullptr) continue;
    const std::optional<VertexId> id = find_vertex(job.graph().names(), *text);
    if (!id || !job.graph().contains(*id)) {
      throw Error(spec.title() + ": the graph has no vertex '" + *text + "'");
    }
    spec.set_vertex(*id);
  }
}

void check_outputs(const Invocation& call) {
  const Output kind = call.command->info().output;
  if (!call.output.empty()) {
    if (kind == Output::vertex_sets && holds_graph(call.output)) {
      throw UsageError("sets of vertices are written as text, but the name " + call.output +
                       " asks for a graph");
    }
    if (kind == Output::file) {
      AtomicFile::check_writable(call.output);
    } else {
      check_output(call.output, kind == Output::vertex_rows ? 1 : 2);
    }
  }
  if (!call.stats.empty()) AtomicFile::check_writable(call.stats);
  if (!call.trace.empty()) AtomicFile::check_writable(call.trace);
  if (const std::string& directory = call.run.checkpoint.directory; !directory.empty()) {
    std::error_code failure;
    std::filesystem::create_directories(directory, failure);
    if (failure) throw Error("cannot keep checkpoints in " + directory + ": " + failure.message());
    AtomicFile::check_writable(directory + "/checkpoint");
  }
}

/// The high-water mark of this process. getrusage would count its parent's from before `exec`.
std::uint64_t peak_rss_bytes() { return read_figure("/proc/self/status", "VmHWM:").value_or(0) * 1024; }

/// One worker's way through a command.
class Execution {
 public:
  Execution(const std::string& application, const Invocation& call, const Context& context)
      : call_(call),
        context_(context),
        speaks_(context.rank() == 0),
        console_(application, speaks_ && !call.quiet && call.command->info().input != Input::none),
        job_{.call = &call, .workers = context.workers(), .threads = context.threads()} {}

  int run() {
    if (speaks_) check_outputs(call_);
    if (const CheckpointOptions& saving = call_.run.checkpoint;
        speaks_ && !saving.directory.empty() && !saving.resume && holds_checkpoints(saving.directory)) {
      warn("starting afresh without --resume; the checkpoints already in " + saving.directory + " are kept");
    }
    for (const std::string& warning : call_.warnings) warn(warning);
    load();
    job_.report = run_body(call_, job_input());
    write();
    job_.peak_rss_bytes = std::ranges::max(all_gather(context_, peak_rss_bytes()));
    if (speaks_) present();
    return job_.report.statistics.converged ? 0 : stopped_status;
  }

 private:
  void warn(const std::string& text) {
    if (speaks_) console_.warning(text);
  }

  void load() {
    console_.progress("reading");
    if (call_.command->info().input != Input::graph) return;
    graph_.emplace(load_graph(call_.input, call_.read, context_, call_.placement));
    job_.graph = graph_->info();
    console_.progress("running on " + counted(job_.graph->edges, "edge"));
  }

  JobInput job_input() {
    JobInput input{.context = context_,
                   .graph = graph_ ? &*graph_ : nullptr,
                   .run = call_.run,
                   .read = call_.read,
                   .input = call_.input,
                   .output = call_.output,
                   .wants_rows = !call_.output.empty(),
                   .on_warning = [this](const std::string& text) { warn(text); }};
    if (!call_.trace.empty()) input.run.measurements = &measurements_;
    input.run.on_notice = [this](const std::string& text) { console_.message(text); };
    if (console_.shows_progress()) {
      input.run.on_progress = [this](const Progress& progress) {
        const std::string superstep = "superstep " + with_commas(progress.supersteps) + ", ";
        console_.progress("running: " + (call_.run.engine == Engine::sync ? superstep : "") +
                          counted(progress.updates, "update") + ", " + with_decimals(progress.seconds, 0) +
                          " s");
      };
    }
    return input;
  }

  void write() {
    JobReport& report = job_.report;
    if (!report.rows && !report.sets) return;
    console_.progress(call_.output == "-" ? "" : "writing");
    const Stopwatch stopwatch;
    const Names names = graph_ ? graph_->names() : nullptr;
    std::optional<Table> rest_of_graph;
    WriteOptions options;
    if (report.rows && graph_ && holds_graph(call_.output)) {
      const bool of_edges = report.rows->key_columns() == 2;
      rest_of_graph = of_edges ? vertex_rows(*graph_).table() : structure_rows(*graph_);
      (of_edges ? options.vertices : options.edges) = &*rest_of_graph;
    }
    graph_.reset();  // sorting the rows takes memory of its own
    const WriteReport written = report.rows
                                    ? write_table(context_, *report.rows, names, call_.output, options)
                                    : write_vertex_sets(context_, *report.sets, names, call_.output);
    for (const std::string& note : written.notes) warn(note);
    job_.rows_written = written.rows;
    report.write_seconds += stopwatch.seconds();
  }

  void present() {
    console_.progress("");
    if (!call_.trace.empty()) write_chrome_trace(measurements_, call_.trace);
    if (!call_.stats.empty()) {
      AtomicFile file(call_.stats);
      file.write(json_text(statistics_of(job_)));
      file.commit();
    }
    const auto is_standard = [](const std::string& path) { return path == "-" || path == "/dev/stdout"; };
    const bool displaced = is_standard(call_.output) || is_standard(call_.stats);
    if (!call_.quiet) print(displaced ? "/dev/stderr" : "-", summary_of(job_));
    if (!job_.report.statistics.converged)
      warn("stopped at a limit before converging, so the result is not final");
  }

  const Invocation& call_;
  const Context& context_;
  bool speaks_;
  Console console_;
  std::optional<Graph<>> graph_;
  Measurements measurements_;
  FinishedJob job_;
};

std::unique_ptr<Body> make_body(const Invocation& call, Options& options) {
  std::unique_ptr<Body> body = call.command->make_body();
  body->options(options);
  set_options(options, call.given);
  return body;
}

}  // namespace

void check_body(const Invocation& call, const RunOptions& run) {
  Options options;
  make_body(call, options)->check(run);
}

JobReport run_body(const Invocation& call, const JobInput& input) {
  Options options;
  const std::unique_ptr<Body> body = make_body(call, options);
  body->check(input.run);
  JobReport report;
  Job job(input, report);
  set_vertices(options, call.given, job);
  body->run(job);
  return report;
}

int execute(const std::string& application, const Invocation& call) {
  const auto work = [&](const Context& context) { return Execution(application, call, context).run(); };
  if (call.simulation) {
    int status = 0;
    simulate(*call.simulation, [&](const Context& context) {
      const int own = work(context);
      status = std::max(status, own);
    });
    return status;
  }
  return call.command->info().input == Input::none ? work(Context(call.launch.threads))
                                                   : launch(call.launch, work);
}

}  // namespace gasworks::detail

// Runs a command, or a study of one, inside this process and without the GIL.
#include <algorithm>
#include <mutex>
#include <optional>
#include <string>

#include <gasworks/algorithms/python/module.hpp>
#include <gasworks/internal/command/execute.hpp>
#include <gasworks/internal/command/finished_job.hpp>
#include <gasworks/internal/loading/build_fragment.hpp>
#include <gasworks/internal/study/tools.hpp>

namespace gasworks::python {
namespace {

using Words = std::vector<std::string>;

/// A graph in NumPy's arrays.
class Arrays {
 public:
  Arrays(Numbers sources, Numbers targets, std::optional<py::array_t<double>> weights, Numbers vertices,
         bool directed, const std::optional<Words>& names)
      : sources_(std::move(sources)),
        targets_(std::move(targets)),
        weights_(std::move(weights)),
        vertices_(std::move(vertices)),
        directed_(directed) {
    if (targets_.size() != sources_.size() || (weights_ && weights_->size() != sources_.size()))
      throw py::value_error("the columns of the edges differ in length");
    if (names) {
      names_ =
          std::make_shared<detail::VertexNames>(std::vector<std::string_view>(names->begin(), names->end()));
    }
  }

  /// Collective. Unlike `make_graph`, it copies the edges only once, and on all threads.
  Graph<> build(const Context& context, Placement placement) const {
    // Whole huge pages, yet enough blocks for the threads to share.
    constexpr std::size_t block_edges = std::size_t{1} << 18U;
    detail::EdgeShare share;
    share.directed = directed_;
    share.weighted = weights_.has_value();
    share.names = names_;
    const auto vertices = vertices_.unchecked<1>();
    for (py::ssize_t row = context.rank(); row < vertices.size(); row += context.workers())
      share.vertices.push_back(vertices(row));

    const auto edges = static_cast<std::size_t>(sources_.size());
    const std::size_t first = edges * context.rank() / context.workers();
    const std::size_t count = edges * (context.rank() + 1) / context.workers() - first;
    for (std::size_t done = 0; done < count; done += block_edges)
      share.blocks.emplace_back(std::min(block_edges, count - done), share.weighted);
    context.detail().pool.for_chunks(count, block_edges, [&](unsigned, std::size_t begin, std::size_t end) {
      detail::EdgeBlock& block = share.blocks[begin / block_edges];
      const auto sources = sources_.unchecked<1>();
      const auto targets = targets_.unchecked<1>();
      for (std::size_t row = first + begin; row < first + end; ++row)
        block.add(sources(row), targets(row), weights_ ? weights_->unchecked<1>()(row) : 1);
    });
    return Graph<>(detail::build_fragment(context, std::move(share), placement));
  }

 private:
  Numbers sources_;
  Numbers targets_;
  std::optional<py::array_t<double>> weights_;
  Numbers vertices_;
  bool directed_;
  Names names_;
};

/// Where a graph comes from: arrays, or else the call's file. A lone worker's graph is kept for the next
/// call.
struct Source {
  std::optional<Arrays> arrays;
  std::optional<Graph<>> kept{};
  std::mutex in_use{};
};

/// Another command's body, for a command that declares other defaults.
struct Borrowed {
  void options(Options& options) {
    body = command->make_body();
    body->options(options);
  }
  void check(const RunOptions& run) const { body->check(run); }
  void run(Job& job) const {
    watch->throw_if_cancelled();
    body->run(job);
  }

  const Command* command;
  const Watch* watch;
  std::shared_ptr<detail::Body> body{};
};

/// The command, but it reports to the watch, and writes only where it is told to.
Command watched(const Command& command, Watch& watch) {
  CommandInfo info = command.info();
  info.needs_output = false;
  info.default_output.clear();
  info.defaults.on_progress = [&watch](const Progress& progress) {
    watch.throw_if_cancelled();
    watch.supersteps = progress.supersteps;
    watch.updates = progress.updates;
  };
  return {std::move(info), Borrowed{&command, &watch}};
}

class Call {
 public:
  Call(const Command& command, const Words& arguments, Source& source, Watch& watch)
      : command_(watched(command, watch)),
        call_(detail::parse_invocation(command_, arguments)),
        source_(source),
        reports_(call_.simulation ? call_.simulation->workers : call_.launch.workers),
        job_{.call = &call_, .workers = static_cast<unsigned>(reports_.size())},
        warnings_(call_.warnings) {}

  /// Workers are threads here: a fork would copy an interpreter in the middle of other threads' work.
  void run() {
    const auto work = [&](const Context& context) {
      std::optional<Graph<>> graph;
      work_on(context, graph);
    };
    const unsigned threads = call_.launch.threads;
    if (call_.simulation) {
      simulate(*call_.simulation, work);
    } else if (job_.workers > 1) {
      run_in_process(job_.workers, threads != 0 ? threads : std::max(Context().threads() / job_.workers, 1U),
                     work);
    } else if (const std::unique_lock lock(source_.in_use, std::try_to_lock); lock) {
      const bool prepared = source_.kept.has_value();
      work_on(prepared ? source_.kept->context() : Context(threads), source_.kept);
      if (prepared) job_.graph->load_seconds = job_.graph->prepare_seconds = 0;
    } else {
      work(Context(threads));
    }
    if (!call_.trace.empty()) write_chrome_trace(measurements_, call_.trace);
  }

  py::dict outcome(bool wants_names) {
    std::vector<Table> tables;
    std::vector<std::vector<VertexId>> sets;
    for (detail::JobReport& report : reports_) {
      if (report.rows) tables.push_back(std::move(*report.rows));
      if (report.sets) std::ranges::move(*report.sets, std::back_inserter(sets));
    }
    job_.report = std::move(reports_[0]);
    py::list names;
    for (VertexId id = 0; wants_names && names_ && id < names_->size(); ++id)
      names.append(py::bytes(names_->name(id)));
    py::list warnings;
    for (const std::string& warning : warnings_) warnings.append(py::bytes(warning));

    py::dict result;
    result["statistics"] = detail::json_text(detail::statistics_of(job_));
    result["columns"] = columns_of(tables, call_.launch.threads);
    result["sets"] = sets;
    result["names"] = names;
    result["warnings"] = warnings;
    return result;
  }

 private:
  void work_on(const Context& context, std::optional<Graph<>>& graph) {
    if (!graph && command_.info().input == Input::graph) {
      graph.emplace(source_.arrays ? source_.arrays->build(context, call_.placement)
                                   : load_graph(call_.input, call_.read, context, call_.placement));
    }
    const auto warn = [this](const std::string& text) { warnings_.push_back(text); };
    detail::JobInput input{.context = context,
                           .graph = graph ? &*graph : nullptr,
                           .run = call_.run,
                           .read = call_.read,
                           .input = call_.input,
                           .output = call_.output,
                           .wants_rows = true,
                           .on_warning = warn};
    input.run.on_notice = warn;
    if (!call_.trace.empty()) input.run.measurements = &measurements_;
    detail::JobReport& report = reports_[context.rank()] = detail::run_body(call_, input);
    if (graph && report.rows && !call_.output.empty()) write(*graph, *std::exchange(report.rows, {}));
    if (context.rank() != 0) return;
    job_.threads = context.threads();
    if (!graph) return;
    job_.graph = graph->info();
    names_ = graph->names();
  }

  void write(const Graph<>& graph, const Table& edges) {
    const Table vertices = vertex_rows(graph).table();
    const WriteReport written =
        write_table(graph.context(), edges, graph.names(), call_.output, {.vertices = &vertices});
    if (graph.context().rank() == 0) std::ranges::copy(written.notes, std::back_inserter(warnings_));
  }

  Command command_;
  detail::Invocation call_;
  Source& source_;
  std::vector<detail::JobReport> reports_;
  detail::FinishedJob job_;
  /// Only worker 0 adds to them.
  Words warnings_;
  Measurements measurements_;
  Names names_;
};

py::dict run_command(const Command& command, const Words& arguments, Source& source, Watch& watch,
                     bool wants_names) {
  Call call(command, arguments, source, watch);
  {
    const py::gil_scoped_release release;
    call.run();
  }
  return call.outcome(wants_names);
}

void study_command(const Command& command, Words arguments, Watch& watch) {
  const py::gil_scoped_release release;
  arguments.insert(arguments.begin(), command.info().name);
  detail::study::study_tool({.name = "gasworks", .commands = {watched(command, watch)}},
                            std::move(arguments));
}

}  // namespace

void bind_calls(py::module_& module) {
  py::class_<Arrays>(module, "Arrays")
      .def(py::init<Numbers, Numbers, std::optional<py::array_t<double>>, Numbers, bool,
                    const std::optional<Words>&>());
  py::class_<Source>(module, "Source").def(py::init([](std::optional<Arrays> arrays) {
    return new Source{std::move(arrays)};
  }));
  module.def("run", run_command);
  module.def("study", study_command);
}

}  // namespace gasworks::python

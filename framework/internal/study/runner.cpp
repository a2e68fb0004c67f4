#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>

#include <unistd.h>

#include <gasworks/internal/command/arguments.hpp>
#include <gasworks/internal/command/command_words.hpp>
#include <gasworks/internal/command/console.hpp>
#include <gasworks/internal/command/execute.hpp>
#include <gasworks/internal/study/runner.hpp>
#include <gasworks/runtime/core/descriptor.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/simulation/simulate.hpp>
#include <gasworks/runtime/transport/in_process.hpp>

namespace gasworks::detail::study {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t most_supersteps = 100'000;
constexpr std::uint64_t most_runs_of_a_vertex = 10'000;

bool can_be_studied(const Command& command) {
  return command.info().input == Input::graph && command.info().runs_programs;
}

std::vector<std::string> arguments_from(const GivenOptions& given) {
  std::vector<std::string> arguments;
  for (const auto& [name, value] : given) {
    const bool dashed = value.size() > 1 && value[0] == '-';
    if (std::isupper(static_cast<unsigned char>(name[0])) != 0) {
      arguments.push_back(dashed ? "./" + value : value);
    } else {
      arguments.push_back("--" + name + (dashed ? '=' + value : ""));
      if (!dashed && !value.empty()) arguments.push_back(value);
    }
  }
  return arguments;
}

std::string quoted(std::string start, const std::vector<std::string>& arguments) {
  for (const std::string& argument : arguments) start += ' ' + shell_word(argument);
  return start;
}

std::string copy_to_temporary_file(const std::string& input) {
  std::ifstream pipe;
  if (input != "-") pipe.open(input, std::ios::binary);
  std::istream& source = input == "-" ? std::cin : pipe;
  if (!source) throw Error("cannot read " + input);
  std::string path = fs::temp_directory_path() / "gasworks-input-XXXXXX";
  const Descriptor copy(mkstemp(path.data()));
  if (!copy) throw_errno("cannot keep a copy of the input in " + fs::temp_directory_path().string());
  std::string block(1 << 20, '\0');
  bool written = true;
  while (written && source.read(block.data(), std::ssize(block)).gcount() > 0)
    written =
        copy.write_all(std::as_bytes(std::span(block).first(static_cast<std::size_t>(source.gcount()))));
  if (!written || source.bad()) {
    const std::string cause = describe_errno(errno);
    fs::remove(path);
    throw Error("cannot copy the input to " + path + ": " + cause);
  }
  return path;
}

void take_record(const Measurements& record, Trial& trial) {
  trial.measured =
      std::ranges::none_of(record.runs, [](const MeasuredRun& run) { return run.engine == Engine::block; });
  double total = 0;
  for (const Slice& slice : record.slices) {
    trial.unchanged += slice.unchanged;
    trial.waiting += slice.seconds.barrier;
    total += slice.end - slice.start;
  }
  if (total > 0) trial.waiting /= total;
}

}  // namespace

const std::vector<Mode>& known_modes() {
  const auto mode = [](const char* name, const std::string& engine, Changes changes = {}) {
    changes.emplace_back("engine", engine);
    if (engine == "sync" || engine == "block")
      changes.insert(changes.end(), {{"scheduler", {}}, {"consistency", {}}});
    if (engine != "stale") changes.emplace_back("staleness", std::nullopt);
    if (engine != "block") changes.emplace_back("partition", std::nullopt);
    std::ranges::reverse(changes);  // the engine is typed first
    return Mode{name, std::move(changes)};
  };
  static const std::vector<Mode> modes{mode("sync", "sync"),
                                       mode("async", "async"),
                                       mode("stale", "stale"),
                                       mode("adaptive", "adaptive"),
                                       mode("async-edge", "async", {{"consistency", "edge"}}),
                                       mode("block", "block"),
                                       mode("async-priority", "async", {{"scheduler", "priority"}})};
  return modes;
}

std::optional<ToolCall> ToolCall::parse(const Application& application, const std::string& tool,
                                        const std::string& about, const Options& options,
                                        std::vector<std::string> arguments) {
  const std::string start = shell_word(application.name) + ' ' + tool;
  const std::string typed = quoted(start, arguments);
  const bool lone = application.commands.size() == 1 && application.commands[0].info().name.empty();
  if (!lone && (arguments.empty() || arguments[0].starts_with('-'))) {
    std::vector<std::string> names;
    for (const Command& command : application.commands) {
      if (can_be_studied(command)) names.push_back(command.info().name);
    }
    if (!asks_for_help(arguments))
      throw UsageError("the algorithm comes first; it is one of " + joined(names));
    print("-", help_text(start + " ALGORITHM GRAPH", about, options) + "\nALGORITHM is one of " +
                   joined(names) + ".\n'" + start +
                   " ALGORITHM --help' also lists its own options, and those of workers and reading.\n");
    return std::nullopt;
  }
  const Command& command = take_command(application, arguments);
  const std::string& name = command.info().name;
  if (!can_be_studied(command))
    throw UsageError("'" + name + "' runs no program under an engine, so there is nothing to " + tool);
  const std::string suffix = lone ? "" : ' ' + name;
  if (asks_for_help(arguments)) {
    print("-", about + "\n\n" + command_help(start + suffix, command, options));
    return std::nullopt;
  }
  Invocation call = parse_invocation(command, arguments, options);
  GivenOptions passed_on = call.given;
  std::erase_if(passed_on, [&](const auto& given) {
    return std::ranges::count(options.detail(), given.first, &OptionSpec::name) != 0;
  });
  return ToolCall{shell_word(application.name) + suffix, lone ? application.name : name, typed,
                  std::move(call), std::move(passed_on)};
}

unsigned threads_for(const Invocation& call) {
  return call.launch.threads != 0 ? call.launch.threads
                                  : std::max(Context().threads() / call.launch.workers, 1U);
}

std::uint64_t limit_for(const Invocation& call) {
  if (call.run.max_supersteps != 0) return call.run.max_supersteps;
  const bool has_supersteps = call.run.engine != Engine::async && call.run.engine != Engine::stale;
  return has_supersteps ? most_supersteps : most_runs_of_a_vertex;
}

Runner::Runner(const ToolCall& tool) : tool_(tool) {
  std::error_code ignored;
  if (tool.call.input == "-" || fs::is_fifo(tool.call.input, ignored))
    copy_ = copy_to_temporary_file(tool.call.input);
}

Runner::~Runner() {
  std::error_code ignored;
  if (!copy_.empty()) fs::remove(copy_, ignored);
}

Invocation Runner::with(const Changes& changes) const {
  GivenOptions given = tool_.passed_on;
  for (const auto& change : changes) {
    std::erase_if(given, [&](const auto& option) { return option.first == change.first; });
    if (change.second) given.emplace_back(change.first, *change.second);
  }
  return parse_invocation(*tool_.call.command, arguments_from(given));
}

std::string Runner::command_line(const Invocation& call) const {
  GivenOptions given = call.given;
  // Even a limit that is not met adds messages, and so changes an asynchronous schedule.
  if (call.simulation && call.run.engine != Engine::sync && call.run.max_supersteps == 0) {
    std::erase_if(given, [](const auto& option) { return option.first == "max-supersteps"; });
    given.emplace_back("max-supersteps", std::to_string(limit_for(call)));
  }
  return quoted(tool_.program, arguments_from(given));
}

RunResult Runner::run(Invocation call) {
  call.run.max_supersteps = limit_for(call);
  if (!copy_.empty()) call.input = copy_;

  const unsigned workers = call.simulation ? call.simulation->workers : call.launch.workers;
  std::vector<JobReport> reports(workers);
  std::vector<std::uint64_t> graph_bytes(workers);
  RunResult result;
  Names names;
  const auto load = [&](const Context& context) {
    return load_graph(call.input, call.read, context, call.placement);
  };
  const auto run_on = [&](const Graph<>& graph) {
    const Fragment& fragment = *graph.detail().fragment;
    const unsigned rank = fragment.context.rank();
    reports[rank] = run_body(call, {.context = fragment.context,
                                    .graph = &graph,
                                    .run = call.run,
                                    .read = call.read,
                                    .input = call.input,
                                    .wants_rows = true,
                                    .wants_quality = true});
    graph_bytes[rank] = fragment.bytes();
    if (rank != 0) return;
    result.graph = graph.info();
    names = graph.names();
  };
  const auto work = [&](const Context& context) { run_on(load(context)); };
  if (call.simulation) {
    simulate(*call.simulation, work);
  } else if (workers > 1) {
    run_in_process(workers, threads_for(call), work);
  } else {
    if (!kept_) kept_.emplace(load(Context(call.launch.threads)));
    run_on(*kept_);
  }

  result.trial = {.seed = call.run.seed,
                  .statistics = reports[0].statistics,
                  .quality = reports[0].quality,
                  .tolerance = reports[0].tolerance,
                  .replication_factor = result.graph.replication_factor,
                  .graph_bytes = std::ranges::max(graph_bytes)};
  if (call.run.measurements != nullptr) take_record(*call.run.measurements, result.trial);
  result.answer = Answer(reports, names);
  return result;
}

}  // namespace gasworks::detail::study

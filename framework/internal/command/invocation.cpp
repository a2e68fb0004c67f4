#include <algorithm>
#include <filesystem>

#include <gasworks/internal/command/arguments.hpp>
#include <gasworks/internal/command/invocation.hpp>
#include <gasworks/internal/command/mode_options.hpp>
#include <gasworks/internal/command/protect_files.hpp>
#include <gasworks/internal/formats/read.hpp>
#include <gasworks/runtime/checkpoint/store.hpp>
#include <gasworks/runtime/core/error.hpp>

namespace gasworks::detail {
namespace {

namespace fs = std::filesystem;

/// Puts the options from `first` on under a heading.
void set_group(Options& options, std::size_t first, const char* heading) {
  for (std::size_t index = first; index < options.detail().size(); ++index)
    options.detail()[index].group = heading;
}

/// For the tables of the reader and the launcher, whose setters throw their own errors.
template <class Flag, class Target>
Option add_flag(Options& options, const Flag& flag, std::string_view value_name, Target& target) {
  return Option(options.detail().emplace_back(
      OptionSpec{.kind = value_name.empty() ? OptionSpec::Kind::flag : OptionSpec::Kind::value,
                 .name = std::string(flag.name),
                 .help = std::string(flag.help),
                 .value_name = std::string(value_name),
                 .set = [&flag, &target](std::string_view text) { return flag.set(target, text), true; }}));
}

void declare_outputs(Options& options, Invocation& call) {
  const CommandInfo& info = call.command->info();
  if (info.output != Output::none) {
    const bool rows = info.output == Output::vertex_rows || info.output == Output::edge_rows;
    const Option output =
        options.add("output", call.output,
                    rows ? "where the rows go, in the format that the name asks for; - is standard output"
                         : "where the result goes; - is standard output");
    output.output_file().incidental();
    if (info.needs_output) output.required();
  }
  options.add("stats", call.stats, "write the run's statistics as JSON").output_file().incidental();
  options.add("quiet", call.quiet, "print no summary and no progress").incidental();
}

void declare_running(Options& options, Invocation& call) {
  const CommandInfo& info = call.command->info();
  RunOptions& run = call.run;
  if (info.input == Input::graph && info.runs_programs) {
    options.choice("engine", run.engine, engine_names(), "how vertices are run");
    options.choice("scheduler", run.scheduler, scheduler_names(), "their order, without supersteps");
    options.choice("consistency", run.consistency, consistency_names(),
                   "what an update has to itself, without supersteps");
    options.add("staleness", run.staleness, "how many sweeps a stale worker may be ahead of the slowest");
    options.add("max-supersteps", run.max_supersteps, "stop after so many, with status 3; 0 is no limit");
    options.add("checkpoint", run.checkpoint.directory, "save the run's state here").value_name("DIR");
    options.detail().back().writes_in_folder = is_checkpoint_file;
    options.add("checkpoint-every", run.checkpoint.every_seconds, "the time between checkpoints")
        .value_name("SECONDS")
        .at_least(0);
    options.add("resume", run.checkpoint.resume, "continue from the newest checkpoint, if there is one");
    if (info.runs_blocks) {
      options.add("partition", run.partition, "for --engine block: the output of `partition`, or of METIS")
          .value_name("FILE")
          .incidental();
    }
  }
  options.add("seed", run.seed, "the seed of all randomness");
}

void declare_workers(Options& options, Invocation& call) {
  const Input input = call.command->info().input;
  for (const LaunchFlag& flag : launch_flags().first(input == Input::none ? 1 : launch_flags().size())) {
    add_flag(options, flag, flag.value_name, call.launch).incidental();
  }
  if (input == Input::graph) options.choice("placement", call.placement, placement_names(), "the vertex cut");
}

void declare_reading(Options& options, Invocation& call) {
  const Input input = call.command->info().input;
  if (input == Input::none) return;
  for (const ReadFlag& flag : read_flags()) {
    const bool for_graphs = flag.name.ends_with("directed") || flag.name == "vertices" ||
                            flag.name == "bipartite" || flag.name == "weight-column";
    if (input == Input::stream && for_graphs) continue;
    const Option option = add_flag(options, flag, flag.value_hint, call.read);
    if (flag.value_hint == "FILE") option.incidental();  // each machine may keep it elsewhere
  }
}

/// A tool makes many runs within one process, and keeps nothing of any one.
bool serves_tools(std::string_view name) {
  constexpr std::array<std::string_view, 6> for_one_run{"output", "stats",      "trace",
                                                        "resume", "checkpoint", "checkpoint-every"};
  const auto for_machines = launch_flags().subspan(2);
  return std::ranges::count(for_one_run, name) + std::ranges::count(for_machines, name, &LaunchFlag::name) ==
         0;
}

/// Every option of the command line, bound to `call` and to a body that is only used for checking.
struct Declared {
  Declared(Invocation& call, const Options& tool) : body(call.command->make_body()) {
    const CommandInfo& info = call.command->info();
    call.run = info.defaults;
    call.output = info.default_output;
    call.read.weights = info.weights;
    if (info.input != Input::none) {
      all.argument(info.input == Input::graph ? "GRAPH" : "STREAM", call.input,
                   "a file, a folder of part files, or - for standard input")
          .value_name("FILE")
          .incidental();
    }
    body->options(own);
    std::ranges::copy(own.detail(), std::back_inserter(all.detail()));
    std::ranges::copy(tool.detail(), std::back_inserter(all.detail()));

    Options common;
    for (const auto& [heading, declare] : {std::pair{"Output", &declare_outputs},
                                           {"Running", &declare_running},
                                           {"Threads and workers", &declare_workers},
                                           {"Tracing and simulation", &declare_modes},
                                           {"Reading", &declare_reading}}) {
      const std::size_t first = common.detail().size();
      declare(common, call);
      set_group(common, first, heading);
    }
    for (OptionSpec& spec : common.detail()) {
      if (!tool.detail().empty() && !serves_tools(spec.name)) continue;
      // Programs that are older than this flag may have one of that name.
      if (spec.name == "bipartite" && std::ranges::count(own.detail(), spec.name, &OptionSpec::name) != 0)
        continue;
      if (std::ranges::count(tool.detail(), spec.name, &OptionSpec::name) == 0)
        all.detail().push_back(std::move(spec));
    }
  }

  std::unique_ptr<Body> body;
  Options own;
  Options all;
};

void check_common(Invocation& call) {
  const auto given = [&](const char* name) { return find_given(call.given, name) != nullptr; };
  for (const char* name : {"resume", "checkpoint-every"}) {
    if (given(name) && !given("checkpoint"))
      throw UsageError(std::string("--") + name + " needs --checkpoint DIR");
  }
  if (call.run.engine == Engine::sync) {
    if (given("consistency") && call.run.consistency == Consistency::edge) {
      throw UsageError("--consistency edge needs --engine async: in a superstep, neighbours run together");
    }
    if (given("scheduler")) call.warnings.emplace_back("--scheduler has no effect with --engine sync");
  }
  if (call.run.engine == Engine::block) {
    if (!call.command->info().runs_blocks)
      throw UsageError("--engine block needs a block program, and this command has none");
    if (call.run.consistency == Consistency::edge)
      throw UsageError("--consistency edge needs --engine async: the ends of a cut edge run together");
    if (given("scheduler")) call.warnings.emplace_back("--scheduler has no effect with --engine block");
  } else if (!call.run.partition.empty()) {
    throw UsageError("--partition needs --engine block");
  }
  if (call.command->info().undirected) {
    if (call.read.direction == ReadOptions::Direction::directed) {
      call.warnings.emplace_back("--directed has no effect: this command takes every graph as undirected");
    }
    call.read.direction = ReadOptions::Direction::undirected;
  }
}

/// All that shapes the workers' collective steps. That is more than shapes a checkpoint: the rows and their
/// format count too. Each machine may keep a side file in another place.
std::string job_fingerprint(const Invocation& call, const Declared& declared) {
  std::string text = call.command->info().name + describe_options(declared.all, call.given);
  for (const OptionSpec& spec : declared.own.detail()) {
    const std::string* value = spec.incidental ? find_given(call.given, spec.name) : nullptr;
    if (value != nullptr)
      text += ' ' + spec.title() + ' ' + (spec.value_name == "FILE" ? spec.value_name : *value);
  }
  // All workers open the path that worker 0 was given, so another would be ignored.
  text += ' ' + fs::path(call.input).lexically_normal().string();
  if (!call.read.vertices.empty()) text += " --vertices FILE";
  if (!call.output.empty()) text += " -o " + fs::path(call.output).filename().string();
  return text;
}

}  // namespace

const Options::Choices<Engine>& engine_names() {
  static const Options::Choices<Engine> names{{"sync", Engine::sync},
                                              {"async", Engine::async},
                                              {"stale", Engine::stale},
                                              {"adaptive", Engine::adaptive},
                                              {"block", Engine::block}};
  return names;
}

const Options::Choices<Scheduler>& scheduler_names() {
  using enum Scheduler;
  static const Options::Choices<Scheduler> names{{"fifo", fifo}, {"sweep", sweep}, {"priority", priority}};
  return names;
}

const Options::Choices<Consistency>& consistency_names() {
  static const Options::Choices<Consistency> names{{"vertex", Consistency::vertex},
                                                   {"edge", Consistency::edge}};
  return names;
}

const Options::Choices<Placement>& placement_names() {
  using enum Placement;
  static const Options::Choices<Placement> names{{"hash", hash}, {"grid", grid},     {"greedy", greedy},
                                                 {"hdrf", hdrf}, {"hybrid", hybrid}, {"locality", locality}};
  return names;
}

Invocation parse_invocation(const Command& command, const std::vector<std::string>& arguments,
                            const Options& tool) {
  Invocation call{.command = &command};
  const Declared declared(call, tool);
  call.given = split_arguments(declared.all, arguments);
  set_options(declared.all, call.given);
  check_common(call);
  check_modes(call);
  protect_files(call, declared.all);
  // A tool chooses the engines itself.
  if (tool.detail().empty()) declared.body->check(call.run);

  const std::string& name = command.info().name;
  call.run.checkpoint.fingerprint = name + describe_options(declared.own, call.given);
  call.launch.fingerprint = job_fingerprint(call, declared);
  return call;
}

std::vector<OptionSpec> declared_options(const Command& command) {
  Invocation call{.command = &command};
  const Declared declared(call, {});
  std::vector<OptionSpec> specs(declared.all.detail().begin(), declared.all.detail().end());
  for (OptionSpec& spec : specs) {
    spec.set = nullptr;
    spec.show = nullptr;
    spec.set_vertex = nullptr;
  }
  return specs;
}

std::string command_help(const std::string& name, const Command& command, const Options& tool) {
  Invocation call{.command = &command};
  const Declared declared(call, tool);
  const CommandInfo& info = command.info();
  const char* gap = info.summary.empty() || info.details.empty() ? "" : "\n";
  return help_text(name, info.summary + (info.summary.empty() ? "" : ".") + gap + info.details, declared.all);
}

}  // namespace gasworks::detail

#pragma once

#include <string>
#include <vector>

#include <gasworks/internal/command/command.hpp>
#include <gasworks/internal/loading/make_graph.hpp>
#include <gasworks/runtime/launch/launch.hpp>
#include <gasworks/runtime/simulation/simulate.hpp>

// The first step of a command: from arguments to checked options.
namespace gasworks::detail {

// The names on the command line and in the statistics.
const Options::Choices<Engine>& engine_names();
const Options::Choices<Scheduler>& scheduler_names();
const Options::Choices<Consistency>& consistency_names();
const Options::Choices<Placement>& placement_names();

template <class T>
std::string name_of(const Options::Choices<T>& names, T value) {
  for (const auto& [name, named] : names) {
    if (named == value) return name;
  }
  return {};
}

struct Invocation {
  const Command* command = nullptr;
  /// Each body takes its own options from these.
  GivenOptions given{};
  std::string input{};
  std::string output{};
  std::string stats{};
  std::string trace{};
  bool quiet = false;
  ReadOptions read{};
  Placement placement = default_placement;
  LaunchOptions launch{};
  RunOptions run{};
  std::optional<unsigned> simulated_workers{};
  /// If set, it takes the place of `launch`.
  std::optional<SimulationOptions> simulation{};
  /// On options that have no effect.
  std::vector<std::string> warnings{};
};

/// Throws a UsageError for anything that is wrong whatever the input. `tool` has the options of a tool that
/// runs the command, such as `study`; they are set too, and hide common options of the same name.
Invocation parse_invocation(const Command& command, const std::vector<std::string>& arguments,
                            const Options& tool = {});

/// Every option that the command takes, to be read only: none is bound to a variable.
std::vector<OptionSpec> declared_options(const Command& command);

/// `name` is all that is typed before the arguments.
std::string command_help(const std::string& name, const Command& command, const Options& tool = {});

}  // namespace gasworks::detail

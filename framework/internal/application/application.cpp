#include <algorithm>
#include <filesystem>
#include <new>

#include <gasworks/internal/application/application.hpp>
#include <gasworks/internal/application/tools.hpp>
#include <gasworks/internal/command/arguments.hpp>
#include <gasworks/internal/command/command_words.hpp>
#include <gasworks/internal/command/console.hpp>
#include <gasworks/internal/command/execute.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/launch/process_one.hpp>
#include <gasworks/version.hpp>

namespace gasworks {
namespace {

using Arguments = std::vector<std::string>;

std::string list_entry(std::string_view name, std::string_view summary) {
  std::string entry = "  " + std::string(name);
  entry.resize(std::max<std::size_t>(entry.size() + 2, 26), ' ');
  return entry.append(summary) + '\n';
}

std::string list_tools() {
  std::string list;
  for (const detail::Tool& tool : detail::tools()) list += list_entry(tool.name, tool.summary);
  return list;
}

/// Of the commands whose names start with `prefix`.
std::string overview(const Application& application, const std::string& prefix) {
  std::string on_graphs;
  std::string others;
  for (const Command& command : application.commands) {
    const CommandInfo& info = command.info();
    if (info.name.starts_with(prefix))
      (info.input == Input::graph ? on_graphs : others) += list_entry(info.name, info.summary);
  }
  const std::string typed = application.name + ' ' + prefix + "COMMAND";
  std::string text = "Usage: " + typed + (prefix.empty() ? " GRAPH" : "") + " [options]\n";
  if (prefix.empty() && !application.summary.empty()) text += '\n' + application.summary + '\n';
  if (prefix.empty()) others += list_tools();
  if (!on_graphs.empty()) text += "\nCommands on a graph:\n" + on_graphs;
  if (!others.empty()) text += (on_graphs.empty() ? "\nCommands:\n" : "\nOther commands:\n") + others;
  return text + "\n'" + typed + " --help' lists a command's options.\n" +
         "Exit status: 0 done, 1 bad input or a failed run, 2 wrong usage, 3 stopped before converging.\n";
}

/// `typed` grows to the words that name the command, for a hint after wrong usage.
int dispatch(const Application& application, Arguments arguments, std::string& typed) {
  const bool lone = detail::has_lone_command(application);
  if (!lone && !arguments.empty() && arguments[0] == "help") {
    arguments.erase(arguments.begin());
    arguments.emplace_back("--help");
  }
  if (std::any_of(arguments.begin(), std::ranges::find(arguments, "--"),
                  [](const std::string& argument) { return argument == "--version"; })) {
    detail::print("-", application.name == "gasworks"
                           ? "gasworks " GASWORKS_VERSION_STRING "\n"
                           : application.name + ", built with Gasworks " GASWORKS_VERSION_STRING "\n");
    return 0;
  }
  const std::string first = arguments.empty() ? "" : arguments[0];
  Arguments tool_names;
  for (const detail::Tool& tool : detail::tools()) {
    tool_names.emplace_back(tool.name);
    if (tool.name != first) continue;
    typed += ' ' + first;
    return tool.run(application, {arguments.begin() + 1, arguments.end()});
  }

  const bool help = detail::asks_for_help(arguments);
  const std::string family = detail::words_after(application, first + ' ').empty() ? "" : first + ' ';
  const Arguments rest(arguments.begin() + (family.empty() ? 0 : 1), arguments.end());
  if (!lone && (rest.empty() || detail::asks_for_help({rest[0]}))) {
    detail::print(help ? "-" : "/dev/stderr", overview(application, family));
    return help ? 0 : 2;
  }

  const Command& command = detail::take_command(application, arguments, tool_names);
  if (!lone) typed += ' ' + command.info().name;
  if (!help) return detail::execute(application.name, detail::parse_invocation(command, arguments));
  detail::print("-",
                detail::command_help(typed, command) + (lone ? "\nOther commands:\n" + list_tools() : ""));
  return 0;
}

}  // namespace

int run_command_line(Application application, int argc, const char* const* argv) {
  if (application.name.empty() && argc > 0) application.name = std::filesystem::path(argv[0]).filename();
  std::ranges::sort(application.commands, {},
                    [](const Command& command) -> const std::string& { return command.info().name; });
  const detail::StopsAsProcessOne stops;
  detail::Console console(application.name, false);
  std::string typed = application.name;
  try {
    return dispatch(application, Arguments(argv + std::min(argc, 1), argv + argc), typed);
  } catch (const UsageError& error) {
    console.message(error.what() + ("\nSee '" + typed + " --help'."));
    return 2;
  } catch (const std::bad_alloc&) {
    console.message("out of memory");
  } catch (const std::exception& error) {
    console.message(error.what());
  } catch (...) {
    console.message("an exception that is not a std::exception");
  }
  return 1;
}

}  // namespace gasworks

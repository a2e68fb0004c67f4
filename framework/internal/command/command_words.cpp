#include <algorithm>

#include <gasworks/internal/command/command_words.hpp>
#include <gasworks/runtime/core/error.hpp>

namespace gasworks::detail {

bool has_lone_command(const Application& application) {
  return application.commands.size() == 1 && application.commands[0].info().name.empty();
}

std::vector<std::string> words_after(const Application& application, const std::string& prefix) {
  std::vector<std::string> words;
  for (const Command& command : application.commands) {
    const std::string& name = command.info().name;
    if (name.starts_with(prefix))
      words.push_back(name.substr(prefix.size(), name.find(' ', prefix.size()) - prefix.size()));
  }
  return words;
}

const Command& take_command(const Application& application, std::vector<std::string>& arguments,
                            const std::vector<std::string>& tools) {
  if (has_lone_command(application)) return application.commands[0];
  for (std::string prefix;; prefix += ' ') {
    std::vector<std::string> known = words_after(application, prefix);
    if (arguments.empty() || arguments[0].starts_with('-')) {
      const auto repeats = std::ranges::unique(known);
      known.erase(repeats.begin(), repeats.end());
      throw UsageError("the command comes before any option; it is one of " + joined(known));
    }
    if (std::ranges::count(known, arguments[0]) == 0) {
      if (prefix.empty()) known.insert(known.end(), tools.begin(), tools.end());
      throw UsageError("there is no command '" + prefix + arguments[0] + "'" +
                       suggestion(arguments[0], known));
    }
    prefix += arguments[0];
    arguments.erase(arguments.begin());
    for (const Command& command : application.commands) {
      if (command.info().name == prefix) return command;
    }
  }
}

}  // namespace gasworks::detail

#include <array>

#include <gasworks/internal/application/tools.hpp>
#include <gasworks/internal/command/arguments.hpp>
#include <gasworks/internal/command/console.hpp>
#include <gasworks/internal/study/tools.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/launch/launch.hpp>

namespace gasworks::detail {
namespace {

int keygen(const Application& application, std::vector<std::string> arguments) {
  std::string path;
  Options options;
  options.add("output", path, "where the key goes; it must not exist").value_name("FILE").required();
  if (asks_for_help(arguments)) {
    print("-", help_text(application.name + " keygen", "Make a key for --key-file, readable by you alone.",
                         options));
    return 0;
  }
  set_options(options, split_arguments(options, arguments));
  if (path == "-") throw UsageError("a key is written to a file, never to standard output");
  generate_key_file(path);
  print("-", "wrote " + path + "; copy it to each machine, and give it as --key-file\n");
  return 0;
}

constexpr std::array all_tools{
    Tool{"study", "Compare a program's execution modes on a graph", study::study_tool},
    Tool{"check", "Look for a program's dependence on schedule or placement", study::check_tool},
    Tool{"keygen", "Make the key for a job over TCP", keygen},
};

}  // namespace

std::span<const Tool> tools() { return all_tools; }

}  // namespace gasworks::detail

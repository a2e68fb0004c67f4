#include <gasworks/algorithms/cli/bundled.hpp>
#include <gasworks/algorithms/cli/run_bundled.hpp>

int gasworks::cli::run_bundled(int argc, const char* const* argv) {
  return run_command_line(
      {.name = "gasworks",
       .summary = "Graph algorithms as vertex programs, on threads, processes or machines.",
       .commands = bundled_commands()},
      argc, argv);
}

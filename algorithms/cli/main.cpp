#include <gasworks/algorithms/cli/bundled.hpp>

int main(int argc, char** argv) {
  return gasworks::run_command_line(
      {.name = "gasworks",
       .summary = "Graph algorithms as vertex programs, on threads, processes or machines.",
       .commands = gasworks::cli::bundled_commands()},
      argc, argv);
}

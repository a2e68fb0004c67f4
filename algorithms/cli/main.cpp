#include <gasworks/algorithms/cli/bundled.hpp>

std::vector<gasworks::Command>& gasworks::cli::bundled_commands() {
  static std::vector<Command> commands;
  return commands;
}

int main(int argc, char** argv) {
  return gasworks::run_command_line(
      {.name = "gasworks",
       .summary = "Graph algorithms as vertex programs, on threads, processes or machines.",
       .commands = gasworks::cli::bundled_commands()},
      argc, argv);
}

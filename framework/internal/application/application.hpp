#pragma once

#include <gasworks/internal/command/command.hpp>

namespace gasworks {

/// Runs the command line, and returns the exit status: 0 done, 1 bad input or a failed run, 2 wrong usage,
/// 3 stopped at a limit. It throws nothing. Call it before the program starts a thread or makes a Context.
int run_command_line(Application application, int argc, const char* const* argv);

}  // namespace gasworks

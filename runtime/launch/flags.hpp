#pragma once

#include <string_view>

#include <gasworks/runtime/launch/launch.hpp>

namespace gasworks::detail {

/// Fills the unset members for TCP from the environment, and throws a UsageError if the whole is unsound.
LaunchOptions complete_options(LaunchOptions options);

/// Reads a whole number from `least` to `most`, or throws a UsageError that names `source`.
unsigned parse_count(std::string_view source, std::string_view text, unsigned least, unsigned most);

/// The variable's value; empty if it is not set.
std::string_view environment(const char* name);

/// Whether mpirun or srun started this process as one of several.
bool started_by_mpi_launcher();

/// Fills in the rank and size from the variables of mpirun or srun.
LaunchOptions with_place_from_launcher(LaunchOptions options);

}  // namespace gasworks::detail

#pragma once

#include <string>
#include <vector>

#include <gasworks/internal/command/options.hpp>

// The syntax of a command line, and of its help.
namespace gasworks::detail {

/// Pairs each argument with the name of its option, and sets nothing. Throws a UsageError for an unknown or
/// repeated option, a missing value, or an argument too many.
GivenOptions split_arguments(const Options& options, const std::vector<std::string>& arguments);

/// Whether `--help` or `-h` is among the options.
bool asks_for_help(const std::vector<std::string>& arguments);

/// A line of usage that starts with `name`, then `about`, then the options in their groups.
std::string help_text(const std::string& name, const std::string& about, const Options& options);

}  // namespace gasworks::detail

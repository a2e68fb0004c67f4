#pragma once

#include <string>
#include <vector>

#include <gasworks/internal/command/command.hpp>

// Finds the command that the first words of a command line name.
namespace gasworks::detail {

/// Whether the application is one command with no name.
bool has_lone_command(const Application& application);

/// What follows `prefix` in each name that starts with it, up to a space.
std::vector<std::string> words_after(const Application& application, const std::string& prefix);

/// Takes a command's name from the front of the arguments; nothing where the only command has none.
/// Throws a UsageError if there is no such command, which may suggest one of the `tools`.
const Command& take_command(const Application& application, std::vector<std::string>& arguments,
                            const std::vector<std::string>& tools = {});

}  // namespace gasworks::detail

#pragma once

#include <string>
#include <vector>

#include <gasworks/internal/command/command.hpp>

// The commands `study` and `check`, which every application has. Each gets the arguments after its name.
namespace gasworks::detail::study {

int study_tool(const Application& application, std::vector<std::string> arguments);
int check_tool(const Application& application, std::vector<std::string> arguments);

}  // namespace gasworks::detail::study

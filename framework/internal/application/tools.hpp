#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <gasworks/internal/command/command.hpp>

namespace gasworks::detail {

/// A word that every application understands beside its own commands.
struct Tool {
  std::string_view name;
  std::string_view summary;
  /// Gets the arguments after the word. Returns the exit status, or throws.
  int (*run)(const Application& application, std::vector<std::string> arguments);
};

std::span<const Tool> tools();

}  // namespace gasworks::detail

#pragma once

#include <utility>
#include <vector>

#include <gasworks/command.hpp>

namespace gasworks::cli {

inline std::vector<Command>& bundled_commands() {
  static std::vector<Command> commands;
  return commands;
}

/// A constant of this type, in any file of this folder, adds a command to `gasworks`, and a function to the
/// Python module.
struct Bundled {
  template <class Body>
  Bundled(CommandInfo info, Body body) {
    bundled_commands().emplace_back(std::move(info), std::move(body));
  }
};

}  // namespace gasworks::cli

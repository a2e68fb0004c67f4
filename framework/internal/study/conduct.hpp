#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <gasworks/internal/study/runner.hpp>

namespace gasworks::detail::study {

struct Plan {
  /// Indexes into `known_modes`.
  std::vector<std::size_t> modes{};
  /// Whether a mode that the program refuses is an error, and not just left out.
  bool insists = false;
  unsigned repeats = 5;
  /// For every run.
  Changes changes{};
  /// The values rise.
  std::vector<std::pair<Sweep::Kind, std::vector<double>>> sweeps{};
};

/// Makes all the runs of a study. Throws a UsageError if the program takes none of the modes.
Study conduct(const ToolCall& tool, const Plan& plan);

}  // namespace gasworks::detail::study

#pragma once

#include <cstdint>
#include <limits>
#include <string>

namespace gasworks::detail {

/// The tightest limits of this process's control group and those above it, under cgroups v1 or v2.
/// Containers, Slurm and systemd set them.
struct ControlGroupLimits {
  /// Bytes that may still be taken. The file cache counts as free, since the kernel gives it up.
  std::uint64_t memory_room = std::numeric_limits<std::uint64_t>::max();
  /// The CPU quota, rounded up.
  unsigned cores = std::numeric_limits<unsigned>::max();
  /// The same for the processes of a machine that share that quota.
  std::uint64_t quota_group = 0;
};

/// `root` is put before /proc and the groups' folders, for tests.
ControlGroupLimits control_group_limits(const std::string& root = "");

}  // namespace gasworks::detail

#include <filesystem>
#include <map>

#include <gasworks/runtime/core/control_group.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"

namespace gasworks::detail {
namespace {

using Files = std::map<std::string, std::string>;

ControlGroupLimits limits_with(const Files& files) {
  const test::TemporaryFolder root;
  for (const auto& [name, content] : files) {
    std::filesystem::create_directories(std::filesystem::path(root.file(name)).parent_path());
    root.write(name, content);
  }
  return control_group_limits(root.path());
}

void check_limits(const Files& files, std::uint64_t memory_room, unsigned cores) {
  const ControlGroupLimits limits = limits_with(files);
  CHECK(limits.memory_room == memory_room);
  CHECK(limits.cores == cores);
}

constexpr std::uint64_t any_memory = UINT64_MAX;
constexpr unsigned any_cores = UINT32_MAX;

TEST_CASE("under cgroups v2, the tightest limit at or above the process's group counts") {
  Files files{{"proc/self/cgroup", "0::/slurm/job:7/task\n"},
              {"proc/self/mountinfo",
               "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
               "30 22 0:26 / /my\\040groups rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"},
              {"my groups/other/memory.max", "1\n"},
              {"my groups/slurm/job:7/task/memory.max", "max\n"},
              {"my groups/slurm/job:7/task/cpu.max", "max 100000\n"}};
  check_limits(files, any_memory, any_cores);
  files["my groups/slurm/job:7/memory.max"] = "5000\n";
  files["my groups/slurm/job:7/memory.stat"] = "anon 1000\nfile 3000\n";
  files["my groups/slurm/job:7/cpu.max"] = "250000 100000\n";
  check_limits(files, 4000, 3);
  files["my groups/slurm/memory.max"] = "9000\n";
  files["my groups/slurm/memory.stat"] = "anon 8500\n";
  files["my groups/slurm/cpu.max"] = "800000 100000\n";
  check_limits(files, 500, 3);
  files["my groups/slurm/job:7/task/memory.max"] = "100\n";
  files["my groups/slurm/job:7/task/memory.stat"] = "anon 200\n";
  files["my groups/slurm/job:7/task/cpu.max"] = "1000 100000\n";
  check_limits(files, 0, 1);
}

TEST_CASE("a container with a namespace of its own has its limits at the top") {
  Files files{{"proc/self/cgroup", "0::/\n"},
              {"proc/self/mountinfo", "30 22 0:26 / /sys/fs/cgroup ro - cgroup2 cgroup rw\n"},
              {"sys/fs/cgroup/memory.max", "5000\n"},
              {"sys/fs/cgroup/cpu.max", "200000 100000\n"}};
  check_limits(files, 5000, 2);
  files["proc/self/cgroup"] = "0::/../outside\n";
  check_limits(files, any_memory, any_cores);
}

TEST_CASE("under cgroups v1, each controller has its own tree, of which a container mounts a part") {
  Files files{{"proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/docker/a/b\n3:memory:/docker/a\n0::/\n"},
              {"proc/self/mountinfo",
               "31 22 0:27 / /cg/unified rw - cgroup2 cgroup2 rw\n"
               "32 22 0:28 / /cg/cpuset rw - cgroup cgroup rw,cpuset\n"
               "33 22 0:29 /docker/a /cg/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
               "34 22 0:30 /docker/a /cg/memory rw - cgroup cgroup rw,memory\n"},
              {"cg/cpu,cpuacct/b/cpu.cfs_quota_us", "-1\n"},
              {"cg/cpu,cpuacct/b/cpu.cfs_period_us", "100000\n"},
              {"cg/memory/memory.limit_in_bytes", "7000\n"},
              {"cg/memory/memory.stat", "rss 1\ntotal_rss 2000\n"}};
  check_limits(files, 5000, any_cores);
  files["cg/cpu,cpuacct/cpu.cfs_quota_us"] = "200000\n";
  files["cg/cpu,cpuacct/cpu.cfs_period_us"] = "50000\n";
  files["cg/memory/memory.stat"] += "hierarchical_memory_limit 6000\n";
  check_limits(files, 4000, 4);
}

TEST_CASE("without control groups there are no limits") { check_limits({}, any_memory, any_cores); }

}  // namespace
}  // namespace gasworks::detail

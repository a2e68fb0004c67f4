#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <sstream>
#include <vector>

#include <sys/stat.h>

#include <gasworks/runtime/core/control_group.hpp>
#include <gasworks/runtime/core/system_files.hpp>

namespace gasworks::detail {
namespace {

bool lists(const std::string& list, const std::string& item) {
  return (',' + list + ',').find(',' + item + ',') != std::string::npos;
}

/// mountinfo writes a space as \040.
std::string unescaped(std::string text) {
  for (std::size_t at = text.find('\\'); at != std::string::npos && at + 3 < text.size();
       at = text.find('\\', at + 1))
    text.replace(at, 4, 1, static_cast<char>(std::strtol(text.substr(at + 1, 3).c_str(), nullptr, 8)));
  return text;
}

/// The process's group under a controller of v1, or with none, under v2. Empty if it has none.
std::filesystem::path own_group(const std::string& root, const std::string& controller) {
  std::ifstream file(root + "/proc/self/cgroup");
  for (std::string number, controllers, path;
       std::getline(file, number, ':') && std::getline(file, controllers, ':') && std::getline(file, path);) {
    if (lists(controllers, controller)) return path;
  }
  return {};
}

/// The folders of that group and those above it. A container's mount shows only part of the tree.
std::vector<std::string> group_folders(const std::string& root, const std::string& controller) {
  const std::filesystem::path group = own_group(root, controller);
  std::vector<std::string> folders;
  std::ifstream mounts(root + "/proc/self/mountinfo");
  for (std::string line; !group.empty() && std::getline(mounts, line);) {
    if (line.find(controller.empty() ? " - cgroup2 " : " - cgroup ") == std::string::npos) continue;
    std::istringstream words(line);
    // ID, parent, device, the group that is mounted, where, ..., the controllers.
    const std::vector<std::string> fields(std::istream_iterator<std::string>(words), {});
    if (fields.size() < 5 || !(controller.empty() || lists(fields.back(), controller))) continue;
    const std::filesystem::path below = group.lexically_relative(unescaped(fields[3]));
    if (below.empty() || *below.begin() == "..") continue;
    folders.push_back(root + unescaped(fields[4]));
    for (const auto& name : below) folders.push_back(folders.back() + '/' + name.string());
  }
  return folders;
}

void limit_memory(ControlGroupLimits& limits, std::optional<std::uint64_t> limit,
                  std::optional<std::uint64_t> used) {
  if (limit) limits.memory_room = std::min(limits.memory_room, *limit - std::min(*limit, used.value_or(0)));
}

/// The group may run for `quota` microseconds in each `period`.
void limit_cores(ControlGroupLimits& limits, const std::string& folder, std::int64_t quota,
                 std::int64_t period) {
  if (quota <= 0 || period <= 0 || (quota - 1) / period + 1 >= limits.cores) return;
  limits.cores = static_cast<unsigned>((quota - 1) / period + 1);
  struct stat status{};
  if (stat(folder.c_str(), &status) == 0) limits.quota_group = status.st_ino;
}

}  // namespace

ControlGroupLimits control_group_limits(const std::string& root) {
  ControlGroupLimits limits;
  for (const std::string& folder : group_folders(root, "")) {
    limit_memory(limits, read_figure(folder + "/memory.max"), read_figure(folder + "/memory.stat", "anon"));
    std::int64_t quota = 0;
    std::int64_t period = 0;
    std::ifstream(folder + "/cpu.max") >> quota >> period;
    limit_cores(limits, folder, quota, period);
  }
  for (const std::string& folder : group_folders(root, "memory")) {
    const auto used = read_figure(folder + "/memory.stat", "total_rss");
    limit_memory(limits, read_figure(folder + "/memory.limit_in_bytes"), used);
    // This one also covers the groups above the mount.
    limit_memory(limits, read_figure(folder + "/memory.stat", "hierarchical_memory_limit"), used);
  }
  for (const std::string& folder : group_folders(root, "cpu")) {
    std::int64_t quota = 0;
    std::int64_t period = 0;
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
    limit_cores(limits, folder, quota, period);
  }
  return limits;
}

}  // namespace gasworks::detail

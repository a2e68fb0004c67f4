#include <algorithm>
#include <array>
#include <cstdio>
#include <fstream>
#include <limits>
#include <string_view>

#include <sys/resource.h>
#include <unistd.h>

#include <gasworks/runtime/core/memory_room.hpp>
#include <gasworks/runtime/core/pages.hpp>

namespace gasworks {
namespace {

constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

/// The number after the word `key`, or with no key, the file's first word.
std::uint64_t read_figure(const char* path, std::string_view key, std::uint64_t unit,
                          std::uint64_t otherwise) {
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;) {
  }
  std::uint64_t figure = 0;
  return file >> figure ? figure * unit : otherwise;
}

std::uint64_t left_of(std::uint64_t limit, std::uint64_t used) { return limit - std::min(limit, used); }

}  // namespace

std::string describe_bytes(std::uint64_t bytes) {
  if (bytes < 1024) return std::to_string(bytes) + " bytes";
  const char* prefix = "KMGTPE";
  double amount = static_cast<double>(bytes) / 1024;
  for (; amount >= 1024; amount /= 1024) ++prefix;
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.1f %ciB", amount, *prefix);
  return text.data();
}

detail::MemoryRoom detail::memory_room() {
  drop_spare_pages();
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  rlimit address_space{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &address_space);
  const std::uint64_t container = left_of(read_figure("/sys/fs/cgroup/memory.max", "", 1, unlimited),
                                          read_figure("/sys/fs/cgroup/memory.stat", "anon", 1, 0));
  return {
      .machine = std::hash<std::string_view>{}(host.data()),
      .for_machine = std::min(container, read_figure("/proc/meminfo", "MemAvailable:", 1024, unlimited)),
      .for_process = left_of(address_space.rlim_cur, read_figure("/proc/self/status", "VmSize:", 1024, 0))};
}

}  // namespace gasworks

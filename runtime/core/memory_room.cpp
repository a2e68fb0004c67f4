#include <algorithm>
#include <array>
#include <cstdio>
#include <limits>
#include <string_view>

#include <sys/resource.h>
#include <unistd.h>

#include <gasworks/runtime/core/control_group.hpp>
#include <gasworks/runtime/core/memory_room.hpp>
#include <gasworks/runtime/core/pages.hpp>
#include <gasworks/runtime/core/system_files.hpp>

namespace gasworks {
namespace {

constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

std::uint64_t read_kibibytes(const char* path, std::string_view key, std::uint64_t otherwise) {
  const auto figure = detail::read_figure(path, key);
  return figure ? *figure * 1024 : otherwise;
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
  const std::uint64_t container = control_group_limits().memory_room;
  return {.machine = std::hash<std::string_view>{}(host.data()),
          .for_machine = std::min(container, read_kibibytes("/proc/meminfo", "MemAvailable:", unlimited)),
          .for_process = left_of(address_space.rlim_cur, read_kibibytes("/proc/self/status", "VmSize:", 0))};
}

}  // namespace gasworks

#pragma once

#include <cstdint>
#include <string>

namespace gasworks {

/// Such as "312 bytes" or "1.5 GiB".
std::string describe_bytes(std::uint64_t bytes);

namespace detail {

/// How many more bytes may be taken; the largest number where the system does not say.
struct MemoryRoom {
  /// The same for processes on one machine.
  std::uint64_t machine;
  /// Without swapping, and within the container's limit.
  std::uint64_t for_machine;
  /// Within this process's limit on its address space.
  std::uint64_t for_process;
};

MemoryRoom memory_room();

}  // namespace detail
}  // namespace gasworks

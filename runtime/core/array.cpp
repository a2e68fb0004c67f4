#include <algorithm>
#include <cstdint>
#include <cstring>
#include <new>

#include <sys/mman.h>

#include <gasworks/runtime/core/array.hpp>

namespace gasworks::detail {
namespace {

constexpr std::align_val_t cache_line{64};
constexpr std::size_t page = std::size_t{1} << 16U;  // the largest base page size in use
constexpr std::size_t huge_page = std::size_t{1} << 21U;

bool is_mapped([[maybe_unused]] std::size_t bytes) {
#if defined(__SANITIZE_ADDRESS__)
  return false;  // the sanitizer guards only the heap
#else
  return bytes >= huge_page / 8;
#endif
}

std::size_t round_up(std::size_t value, std::size_t unit) { return (value + unit - 1) / unit * unit; }

}  // namespace

void* allocate_zeroed(std::size_t bytes) {
  if (!is_mapped(bytes))
    return std::memset(operator new(bytes + overshoot, cache_line), 0, bytes + overshoot);

  const std::size_t length = round_up(bytes + overshoot, page);
  void* mapping =
      mmap(nullptr, length + huge_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(mapping);
  const std::size_t lead = round_up(address, huge_page) - address;
  char* aligned = static_cast<char*>(mapping) + lead;
  if (lead != 0) munmap(mapping, lead);
  munmap(aligned + length, huge_page - lead);
  madvise(aligned, length, MADV_HUGEPAGE);
  return aligned;
}

bool is_zero(const void* memory, std::size_t bytes) noexcept {
  const auto* first = static_cast<const unsigned char*>(memory);
  return std::all_of(first, first + bytes, [](unsigned char byte) { return byte == 0; });
}

void release(void* memory, std::size_t bytes) noexcept {
  if (is_mapped(bytes)) {
    munmap(memory, round_up(bytes + overshoot, page));
  } else {
    operator delete(memory, cache_line);
  }
}

}  // namespace gasworks::detail

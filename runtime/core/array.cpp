#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstring>
#include <new>

#include <gasworks/runtime/core/array.hpp>
#include <gasworks/runtime/core/pages.hpp>

namespace gasworks::detail {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t least_page = 4096;

bool is_mapped([[maybe_unused]] std::size_t bytes) {
#if defined(__SANITIZE_ADDRESS__)
  return false;  // the sanitizer guards only the heap
#else
  return bytes >= 4 * page_size;
#endif
}

/// Arrays that are indexed alike would otherwise compete for the same few places in the cache.
std::size_t next_stagger() {
  static std::atomic<std::size_t> count{0};
  return count.fetch_add(1, std::memory_order_relaxed) * 7 * cache_line % least_page;
}

}  // namespace

void* allocate(std::size_t bytes, Content content) {
  char* memory = nullptr;
  if (is_mapped(bytes)) {
    const std::size_t length = (bytes + overshoot + least_page + page_size - 1) / page_size * page_size;
    memory = static_cast<char*>(take_pages(length, content)) + next_stagger();
    if (content != Content::unset) return memory;
  } else {
    memory = static_cast<char*>(operator new(bytes + overshoot, std::align_val_t{cache_line}));
    // A pattern, so that small graphs too show up a read of what is unset.
    std::memset(memory, content == Content::unset ? 0xa5 : 0, bytes);
  }
  std::memset(memory + bytes, 0, overshoot);
  return memory;
}

bool is_zero(const void* memory, std::size_t bytes) noexcept {
  const auto* first = static_cast<const unsigned char*>(memory);
  return std::all_of(first, first + bytes, [](unsigned char byte) { return byte == 0; });
}

void release(void* memory, std::size_t bytes) noexcept {
  if (is_mapped(bytes)) {
    give_back_pages(static_cast<char*>(memory) - reinterpret_cast<std::uintptr_t>(memory) % least_page);
  } else {
    operator delete(memory, std::align_val_t{cache_line});
  }
}

}  // namespace gasworks::detail

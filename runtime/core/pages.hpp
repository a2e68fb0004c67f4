#pragma once

#include <cstddef>
#include <cstdint>

// Memory straight from the system. A fresh page costs a fault, which takes several times as long as clearing
// a used one, so during a MemoryReuse pages that are given back serve the next request, whatever its size.
namespace gasworks::detail {

/// The largest base page size in use. Lengths are multiples of it.
inline constexpr std::size_t page_size = std::size_t{1} << 16U;

enum class Content : std::uint8_t {
  zeroes,
  /// Zeroes, of which much may never be touched, and then costs nothing.
  sparse,
  /// Anything: the caller writes before it reads.
  unset
};

/// Huge pages, as far as they go.
void* take_pages(std::size_t length, Content content);
void give_back_pages(void* start) noexcept;

/// Returns the spare pages to the system, before much memory is taken in another way.
void drop_spare_pages() noexcept;
std::size_t spare_page_bytes() noexcept;

}  // namespace gasworks::detail

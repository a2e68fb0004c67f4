#pragma once

#include <cstddef>
#include <vector>

#include <gasworks/runtime/core/array.hpp>

namespace gasworks {

/// A standard allocator that puts large blocks on huge pages, which makes random access to them faster.
template <class T>
struct HugePageAllocator {
  using value_type = T;

  HugePageAllocator() = default;
  template <class Other>
  HugePageAllocator(const HugePageAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    return static_cast<T*>(detail::allocate(count * sizeof(T), detail::Content::unset));
  }
  void deallocate(T* values, std::size_t count) noexcept { detail::release(values, count * sizeof(T)); }
  bool operator==(const HugePageAllocator&) const = default;
};

template <class T>
using LargeVector = std::vector<T, HugePageAllocator<T>>;

}  // namespace gasworks

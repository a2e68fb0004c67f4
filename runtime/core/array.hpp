#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <new>
#include <span>
#include <type_traits>
#include <utility>

#include <gasworks/runtime/core/pages.hpp>

namespace gasworks::detail {

/// The bytes that may be read behind an array: by a vector kernel, or by a loop that looks ahead to prefetch.
inline constexpr std::size_t overshoot = 512;

/// Memory with `overshoot` bytes of zeroes behind it.
void* allocate(std::size_t bytes, Content content);
void release(void* memory, std::size_t bytes) noexcept;
bool is_zero(const void* memory, std::size_t bytes) noexcept;

/// A fixed-size array of value-initialised elements. Large ones have pages of their own, which keeps peak
/// memory close to what is in use.
template <class T>
class Array {
 public:
  Array() = default;
  explicit Array(std::size_t size, Content content = std::is_empty_v<T> ? Content::sparse : Content::zeroes) {
    if (size == 0) return;
    if (size > std::numeric_limits<std::size_t>::max() / 2 / sizeof(T)) throw std::bad_alloc();
    data_ = static_cast<T*>(allocate(size * sizeof(T), content));
    size_ = capacity_ = size;
    if constexpr (!std::is_trivially_default_constructible_v<T>) {
      try {
        if constexpr (std::is_trivially_copyable_v<T>) {
          if (is_zero(std::construct_at(data_), sizeof(T))) return;
        }
        std::uninitialized_value_construct_n(data_, size);
      } catch (...) {
        release(data_, size * sizeof(T));
        throw;
      }
    }
  }
  Array(const Array&) = delete;
  Array(Array&& other) noexcept { swap(other); }
  Array& operator=(const Array&) = delete;
  Array& operator=(Array&& other) noexcept {
    Array(std::move(other)).swap(*this);
    return *this;
  }
  ~Array() {
    std::destroy_n(data_, size_);
    if (data_ != nullptr) release(data_, capacity_ * sizeof(T));
  }

  void swap(Array& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  /// Keeps the first `size` elements.
  void truncate(std::size_t size) {
    std::destroy(data_ + size, data_ + size_);
    size_ = size;
  }

  std::size_t size() const { return size_; }
  std::size_t bytes() const { return capacity_ * sizeof(T); }
  bool empty() const { return size_ == 0; }
  T* data() { return data_; }
  const T* data() const { return data_; }
  T* begin() { return data_; }
  const T* begin() const { return data_; }
  T* end() { return data_ + size_; }
  const T* end() const { return data_ + size_; }
  T& operator[](std::size_t index) { return data_[index]; }
  const T& operator[](std::size_t index) const { return data_[index]; }

 private:
  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace gasworks::detail

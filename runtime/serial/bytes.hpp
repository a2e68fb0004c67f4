#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>

#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/core/pages.hpp>

namespace gasworks::detail {

/// A growing buffer whose appends are cheap enough to use once for each vertex.
class Bytes {
 public:
  Bytes() = default;
  explicit Bytes(std::span<const std::byte> content) { append(content.data(), content.size()); }
  Bytes(const Bytes& other) : Bytes(other.view()) {}
  Bytes(Bytes&& other) noexcept { swap(other); }
  Bytes& operator=(Bytes other) noexcept {
    swap(other);
    return *this;
  }
  ~Bytes() { operator delete(data_); }

  void swap(Bytes& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  /// Adds `count` bytes for the caller to fill.
  std::byte* extend(std::size_t count) {
    if (count > capacity_ - size_) [[unlikely]] {
      reserve(2 * size_ + count);
    }
    return data_ + std::exchange(size_, size_ + count);
  }

  void append(const void* source, std::size_t count) {
    if (count != 0) std::memcpy(extend(count), source, count);
  }

  [[gnu::noinline]] void reserve(std::size_t capacity) {
    if (capacity <= capacity_) return;
    if (capacity >= std::size_t{1} << 21U) drop_spare_pages();
    auto* larger = static_cast<std::byte*>(operator new(capacity));
    if (size_ != 0) std::memcpy(larger, data_, size_);
    operator delete(std::exchange(data_, larger));
    capacity_ = capacity;
  }

  void clear() { size_ = 0; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  std::byte* data() { return data_; }
  const std::byte* data() const { return data_; }
  std::span<const std::byte> view() const { return {data_, size_}; }

 private:
  std::byte* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

/// Reads bytes that came from elsewhere, and never past their end.
class ByteReader {
 public:
  explicit ByteReader(std::span<const std::byte> bytes) : rest_(bytes) {}
  explicit ByteReader(const Bytes& bytes) : rest_(bytes.view()) {}

  std::span<const std::byte> take(std::size_t count) {
    expect(count);
    return std::exchange(rest_, rest_.subspan(count)).first(count);
  }

  void copy_to(void* target, std::size_t count) {
    if (count != 0) std::memcpy(target, take(count).data(), count);
  }

  void expect(std::uint64_t count) const {
    if (count > rest_.size()) [[unlikely]] {
      fail();
    }
  }

  std::size_t remaining() const { return rest_.size(); }
  bool done() const { return rest_.empty(); }

 private:
  [[noreturn, gnu::noinline]] static void fail() {
    throw Error("malformed data: a value reaches past the end of its message or file");
  }

  std::span<const std::byte> rest_;
};

}  // namespace gasworks::detail

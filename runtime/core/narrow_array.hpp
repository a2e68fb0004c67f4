#pragma once

#include <cstddef>
#include <cstdint>

#include <gasworks/runtime/core/array.hpp>

namespace gasworks::detail {

/// 64-bit numbers that take four bytes each unless the largest needs eight.
class NarrowArray {
 public:
  struct View {
    std::uint32_t* low = nullptr;
    std::uint32_t* high = nullptr;

    std::uint64_t operator[](std::size_t index) const {
      return high == nullptr ? low[index] : (std::uint64_t{high[index]} << 32U) | low[index];
    }
    void set(std::size_t index, std::uint64_t value) const {
      low[index] = static_cast<std::uint32_t>(value);
      if (high != nullptr) high[index] = static_cast<std::uint32_t>(value >> 32U);
    }
  };

  NarrowArray() = default;
  NarrowArray(std::size_t size, std::uint64_t largest, Content content = Content::zeroes)
      : low_(size, content),
        high_((largest >> 32U) != 0 ? size : 0, content),
        view_{low_.data(), high_.data()} {}

  std::uint64_t operator[](std::size_t index) const { return view_[index]; }
  void set(std::size_t index, std::uint64_t value) { view_.set(index, value); }
  View view() const { return empty() ? View{} : view_; }
  std::size_t bytes() const { return low_.bytes() + high_.bytes(); }
  bool empty() const { return low_.empty(); }

 private:
  Array<std::uint32_t> low_;
  Array<std::uint32_t> high_;
  View view_;
};

}  // namespace gasworks::detail

#pragma once

#include <compare>
#include <cstddef>
#include <iterator>
#include <ranges>
#include <type_traits>

namespace gasworks::detail {

/// The handles `Handle(lane, number)` for a run of numbers: those that `Cursor` counts through, or points at.
/// It is a random-access view. `std::views::transform` would serve, but Clang 14 cannot compile libstdc++'s.
template <class Handle, class Lane, class Cursor>
class HandleRange : public std::ranges::view_base {
 public:
  class Iterator {
   public:
    using value_type = Handle;
    using reference = Handle;
    using difference_type = std::ptrdiff_t;
    using iterator_category = std::input_iterator_tag;
    using iterator_concept = std::random_access_iterator_tag;  // NOLINT(readability-identifier-naming)

    Iterator() = default;
    Iterator(Lane* lane, Cursor at) : at_(at), lane_(lane) {}

    Handle operator*() const {
      if constexpr (std::is_pointer_v<Cursor>) {
        return {*lane_, *at_};
      } else {
        return {*lane_, at_};
      }
    }
    Handle operator[](difference_type steps) const { return *(*this + steps); }

    Iterator& operator+=(difference_type steps) {
      at_ += steps;
      return *this;
    }
    Iterator& operator-=(difference_type steps) { return *this += -steps; }
    Iterator& operator++() { return *this += 1; }
    Iterator& operator--() { return *this -= 1; }
    Iterator operator++(int) { return {lane_, at_++}; }
    Iterator operator--(int) { return {lane_, at_--}; }
    friend Iterator operator+(Iterator from, difference_type steps) { return from += steps; }
    friend Iterator operator+(difference_type steps, Iterator from) { return from += steps; }
    friend Iterator operator-(Iterator from, difference_type steps) { return from -= steps; }
    difference_type operator-(const Iterator& other) const {
      return at_ < other.at_ ? -(other - *this) : static_cast<difference_type>(at_ - other.at_);
    }
    bool operator==(const Iterator& other) const { return at_ == other.at_; }
    std::strong_ordering operator<=>(const Iterator& other) const { return at_ <=> other.at_; }

   private:
    Cursor at_{};
    Lane* lane_ = nullptr;
  };

  HandleRange(Lane& lane, Cursor first, Cursor last) : lane_(&lane), first_(first), last_(last) {}

  Iterator begin() const { return {lane_, first_}; }
  Iterator end() const { return {lane_, last_}; }
  std::size_t size() const { return static_cast<std::size_t>(last_ - first_); }
  bool empty() const { return first_ == last_; }
  explicit operator bool() const { return !empty(); }
  Handle operator[](std::ptrdiff_t index) const { return begin()[index]; }
  Handle front() const { return *begin(); }
  Handle back() const { return end()[-1]; }

 private:
  Lane* lane_;
  Cursor first_;
  Cursor last_;
};

}  // namespace gasworks::detail

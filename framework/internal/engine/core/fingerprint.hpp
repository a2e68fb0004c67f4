#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>

#include <gasworks/runtime/core/hash.hpp>
#include <gasworks/runtime/serial/serialise.hpp>

namespace gasworks::detail {

[[gnu::always_inline]] inline std::uint64_t hash_bytes(const void* bytes, std::size_t size) {
  std::uint64_t hash = size;
  for (std::size_t offset = 0; offset < size; offset += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, static_cast<const char*>(bytes) + offset, std::min<std::size_t>(8, size - offset));
    hash = size <= 8 ? hash + word : hash * 0x9e3779b97f4a7c15U + (word ^ (word >> 32U)) + (hash >> 29U);
  }
  return hash;
}

/// Sets to zero the bytes that belong to no member, where the compiler can tell which they are.
template <class T>
[[gnu::always_inline]] inline void clear_padding([[maybe_unused]] T& value) {
#if __has_builtin(__builtin_clear_padding)
  __builtin_clear_padding(&value);
#endif
}

template <class T>
[[gnu::noinline]] std::uint64_t fingerprint_of_written(const T& value) {
  const Bytes bytes = to_bytes(value);
  return hash_bytes(bytes.data(), bytes.size());
}

/// Equal for equal values, and almost never for others.
template <class T>
[[gnu::always_inline]] inline std::uint64_t fingerprint([[maybe_unused]] const T& value) {
  if constexpr (std::is_empty_v<T> || !Serialisable<T>) {
    return 0;
  } else if constexpr (std::is_trivially_copyable_v<T>) {
    T copy = value;
    clear_padding(copy);
    return hash_bytes(&copy, sizeof copy);
  } else {
    return fingerprint_of_written(value);
  }
}

/// Counts an update that leaves its data as it was, if there is a counter.
template <class Data>
class ChangeWatch {
 public:
  [[gnu::always_inline]] ChangeWatch(std::uint64_t* unchanged, const Data& data) : unchanged_(unchanged) {
    if constexpr (copies) {
      before_ = data;
    } else if (unchanged != nullptr) [[unlikely]] {
      before_ = fingerprint(data);
    }
  }

  [[gnu::always_inline]] void compare(const Data& data) const {
    if (unchanged_ == nullptr) [[likely]] {
      return;
    }
    if constexpr (copies) {
      Data before = before_;
      Data after = data;
      clear_padding(before);
      clear_padding(after);
      // Bytes, not values: a NaN that stays is unchanged.
      const auto bytes = [](const Data& value) { return std::as_bytes(std::span(&value, 1)).data(); };
      if (std::is_empty_v<Data> || std::memcmp(bytes(before), bytes(after), sizeof(Data)) == 0) ++*unchanged_;
    } else {
      *unchanged_ += before_ == fingerprint(data) ? 1 : 0;
    }
  }

 private:
  /// A copy in registers is cheaper than a branch.
  static constexpr bool copies = std::is_trivially_copyable_v<Data> && sizeof(Data) <= 16;

  std::uint64_t* unchanged_;
  std::conditional_t<copies, Data, std::uint64_t> before_{};
};

}  // namespace gasworks::detail

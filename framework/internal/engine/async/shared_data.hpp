#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <type_traits>
#include <utility>

#include <gasworks/runtime/threads/atomics.hpp>

namespace gasworks::detail {

/// Holds a lock for a scope, if there is one.
class LockedIfAny {
 public:
  explicit LockedIfAny(SpinLock* lock) : lock_(lock) {
    if (lock_ != nullptr) lock_->lock();
  }
  LockedIfAny(const LockedIfAny&) = delete;
  LockedIfAny& operator=(const LockedIfAny&) = delete;
  ~LockedIfAny() {
    if (lock_ != nullptr) lock_->unlock();
  }

 private:
  SpinLock* lock_;
};

/// Data of which each item has one writer at a time, while other lanes read it. A word is read and written
/// whole. A few words have a version, and are read again if that changed. Anything else takes a lock.
template <class Data>
class SharedData {
 public:
  /// Copying more than a cache line, perhaps twice, costs more than a lock.
  static constexpr std::size_t largest_versioned = 64;
  static constexpr bool needs_lock =
      !std::is_empty_v<Data> && (!std::is_trivially_copyable_v<Data> || sizeof(Data) > largest_versioned);

  /// The pointers, to be copied into a hot loop. With one lane, there are no versions and no locks.
  struct Access {
    SpinLock* lock_of(std::size_t item) const {
      return locks == nullptr ? nullptr : locks + item % lock_count;
    }

    [[gnu::always_inline]] Data copy([[maybe_unused]] std::size_t item) const {
      if constexpr (std::is_empty_v<Data>) {
        return {};
      } else if constexpr (FitsOneWord<Data>) {
        return load_relaxed(data[item]);
      } else if constexpr (needs_lock) {
        const LockedIfAny locked(lock_of(item));
        return data[item];
      } else {
        return versions == nullptr ? data[item] : copy_one_version(item);
      }
    }

    [[gnu::always_inline]] void store([[maybe_unused]] std::size_t item, [[maybe_unused]] Data value) const {
      if constexpr (needs_lock) {
        const LockedIfAny locked(lock_of(item));
        data[item] = std::move(value);
      } else if constexpr (has_versions) {
        versions == nullptr ? void(data[item] = value) : store_next_version(item, value);
      } else if constexpr (!std::is_empty_v<Data>) {
        store_relaxed(data[item], value);
      }
    }

    Data* data;
    std::uint32_t* versions;
    SpinLock* locks;

   private:
    using Word = WordOf<alignof(Data) < 8 ? alignof(Data) : 8>;
    using Place [[gnu::may_alias]] = Word;
    using Words = std::array<Word, sizeof(Data) / sizeof(Word)>;  // NOLINT(bugprone-sizeof-expression)

    [[gnu::always_inline]] Data copy_one_version(std::size_t item) const {
      const auto* place = reinterpret_cast<const Place*>(data + item);
      for (unsigned attempts = 0;; back_off(attempts)) {
        const std::uint32_t version = __atomic_load_n(versions + item, __ATOMIC_ACQUIRE);
        Words words{};
        for (std::size_t word = 0; word < words.size(); ++word)
          words[word] = __atomic_load_n(place + word, __ATOMIC_ACQUIRE);
        if (version % 2 == 0 && version == load_relaxed(versions[item])) return std::bit_cast<Data>(words);
      }
    }

    [[gnu::always_inline]] void store_next_version(std::size_t item, const Data& value) const {
      auto* place = reinterpret_cast<Place*>(data + item);
      const auto words = std::bit_cast<Words>(value);
      const std::uint32_t version = versions[item];
      store_relaxed(versions[item], version + 1);
      for (std::size_t word = 0; word < words.size(); ++word)
        __atomic_store_n(place + word, words[word], __ATOMIC_RELEASE);
      __atomic_store_n(versions + item, version + 2, __ATOMIC_RELEASE);
    }
  };

  SharedData(Data* data, std::size_t size, unsigned lanes)
      : data_(data), versions_(has_versions && lanes > 1 ? size : 0), locks_(lanes > 1 ? lock_count : 0) {}

  Access access() { return {data_, versions_.data(), locks_.data()}; }

 private:
  static constexpr bool has_versions = !std::is_empty_v<Data> && !FitsOneWord<Data> && !needs_lock;
  /// Enough that two lanes seldom want the same, and few enough to stay in the cache.
  static constexpr std::size_t lock_count = 16384;

  Data* data_;
  Array<std::uint32_t> versions_;
  Array<SpinLock> locks_;
};

}  // namespace gasworks::detail

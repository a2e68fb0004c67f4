#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include <sched.h>

#include <gasworks/runtime/core/array.hpp>

namespace gasworks::detail {

/// Types that the processor reads and writes in one piece, when they stand in an Array.
template <class T>
concept FitsOneWord = std::is_trivially_copyable_v<T> && sizeof(T) <= 8 && std::has_single_bit(sizeof(T));

template <std::size_t size>
using WordOf =
    std::conditional_t<size == 1, std::uint8_t,
                       std::conditional_t<size == 2, std::uint16_t,
                                          std::conditional_t<size == 4, std::uint32_t, std::uint64_t>>>;

template <FitsOneWord T>
T load_relaxed(const T& place) {
  using Word [[gnu::may_alias]] = WordOf<sizeof(T)>;
  return std::bit_cast<T>(__atomic_load_n(reinterpret_cast<const Word*>(&place), __ATOMIC_RELAXED));
}

template <FitsOneWord T>
void store_relaxed(T& place, const std::type_identity_t<T>& value) {
  using Word [[gnu::may_alias]] = WordOf<sizeof(T)>;
  __atomic_store_n(reinterpret_cast<Word*>(&place), std::bit_cast<WordOf<sizeof(T)>>(value),
                   __ATOMIC_RELAXED);
}

/// Calls `change(value)` on a copy and stores it; again, if another thread came in between.
template <FitsOneWord T, class Change>
[[gnu::always_inline]] inline void change_atomically(T& place, const Change& change) {
  using Word [[gnu::may_alias]] = WordOf<sizeof(T)>;
  Word* const word = reinterpret_cast<Word*>(&place);
  for (Word old = __atomic_load_n(word, __ATOMIC_RELAXED);;) {
    auto value = std::bit_cast<T>(old);
    change(value);
    if (__atomic_compare_exchange_n(word, &old, std::bit_cast<WordOf<sizeof(T)>>(value), true,
                                    __ATOMIC_RELAXED, __ATOMIC_RELAXED))
      return;
  }
}

/// Call it in a loop that waits for another thread. It gives the core away if the wait is not short.
inline void back_off(unsigned& attempts) {
  if (++attempts > 64) sched_yield();
}

/// For sections of a few instructions. All zeroes is unlocked.
class SpinLock {
 public:
  bool try_lock() { return !__atomic_exchange_n(&held_, true, __ATOMIC_ACQUIRE); }
  void lock() {
    if (!try_lock()) [[unlikely]] {
      lock_slowly();
    }
  }
  void unlock() { __atomic_store_n(&held_, false, __ATOMIC_RELEASE); }

 private:
  [[gnu::noinline]] void lock_slowly() {
    for (unsigned attempts = 0; __atomic_load_n(&held_, __ATOMIC_RELAXED) || !try_lock();) back_off(attempts);
  }

  bool held_;
};

/// Holds a lock for a scope.
class Locked {
 public:
  explicit Locked(SpinLock& lock) : lock_(lock) { lock_.lock(); }
  Locked(const Locked&) = delete;
  Locked& operator=(const Locked&) = delete;
  ~Locked() { lock_.unlock(); }

 private:
  SpinLock& lock_;
};

/// Takes the place of Locked where no lock is needed.
struct Unlocked {
  explicit Unlocked(SpinLock& /*lock*/) {}
};

/// Keeps one thread's value off the cache lines of the others.
template <class T>
struct alignas(64) Padded {
  T value{};
};

}  // namespace gasworks::detail

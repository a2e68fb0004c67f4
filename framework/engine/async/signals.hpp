#pragma once

#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>

#include <gasworks/engine/core/run_state.hpp>

namespace gasworks::detail {

/// Whether each vertex, or each edge, is signalled and whether it is running, with its combined messages.
/// One byte holds both flags and locks the item. An item is in the queue if it is signalled and not running.
template <class Mail>
class Signals {
 public:
  /// With `ranked`, every signal may move an item forward in the queue.
  Signals(Mailbox<Mail>& mailbox, bool ranked)
      : mail_(mailbox.mail()), flags_(mailbox.size()), queued_at_(ranked ? mailbox.size() : 0) {
    std::fill(queued_at_.begin(), queued_at_.end(), no_level);
  }

  bool ranked() const { return !queued_at_.empty(); }

  /// Returns whether the item must be queued.
  template <class Combine>
  [[gnu::always_inline]] bool send(std::size_t item, const Combine& combine) {
    if constexpr (std::is_empty_v<Mail>) {
      const auto seen = static_cast<unsigned>(load_relaxed(flags_[item]));
      if (seen != locked && (seen & signalled) != 0) return false;
    }
    Guard guard(flags_[item]);
    combine(mail_[item]);
    const unsigned before = std::exchange(guard.flags, guard.flags | signalled);
    return before == 0 || (before == signalled && ranked());
  }

  /// Starts a run. False for a stale entry of the queue.
  bool claim(std::size_t item) {
    Guard guard(flags_[item]);
    if (guard.flags != signalled) return false;
    guard.flags |= running;
    if (ranked()) queued_at_[item] = no_level;
    return true;
  }

  /// Takes the messages of a claimed item. A signal after this makes it run again.
  Mail take(std::size_t item) {
    Mail mail;
    {
      Guard guard(flags_[item]);
      guard.flags = running;
      mail = std::exchange(mail_[item], Mail{});
    }
    // A sender that saw the flag still set has skipped its signal, so its data must be seen from here on.
    __sync_synchronize();
    return mail;
  }

  Mail peek(std::size_t item) {
    const Guard guard(flags_[item]);
    return mail_[item];
  }

  /// Ends a run. Returns whether the item must be queued.
  bool finish(std::size_t item) {
    Guard guard(flags_[item]);
    return (guard.flags &= ~running) != 0;
  }

  /// Takes a queued item out, and leaves its messages. False for a stale entry.
  bool withdraw(std::size_t item) {
    if (ranked()) queued_at_[item] = no_level;
    return std::exchange(flags_[item], Flags{}) == Flags{signalled};
  }

  /// The level at which to queue the item, unless it needs no further entry.
  template <class LevelOf>
  std::optional<std::int64_t> rank(std::size_t item, const LevelOf& level_of) {
    Guard guard(flags_[item]);
    if (guard.flags != signalled) return std::nullopt;
    const std::int64_t level = std::min<std::int64_t>(level_of(mail_[item]), no_level - 1);
    if (level >= queued_at_[item]) return std::nullopt;
    return queued_at_[item] = level;
  }

 private:
  enum class Flags : std::uint8_t {};
  static constexpr unsigned signalled = 1;
  static constexpr unsigned running = 2;
  static constexpr unsigned locked = 255;

  struct Guard {
    explicit Guard(Flags& held) : place(reinterpret_cast<std::uint8_t*>(&held)) {
      for (unsigned attempts = 0; (flags = __atomic_exchange_n(place, locked, __ATOMIC_ACQUIRE)) == locked;)
        back_off(attempts);
    }
    Guard(const Guard&) = delete;
    Guard& operator=(const Guard&) = delete;
    ~Guard() { __atomic_store_n(place, static_cast<std::uint8_t>(flags), __ATOMIC_RELEASE); }

    std::uint8_t* place;
    unsigned flags = 0;
  };

  Mail* mail_;
  Array<Flags> flags_;
  Array<std::int64_t> queued_at_;
};

}  // namespace gasworks::detail

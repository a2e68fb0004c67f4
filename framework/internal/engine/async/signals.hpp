#pragma once

#include <cstdint>
#include <type_traits>
#include <unordered_map>
#include <utility>
#include <vector>

#include <gasworks/internal/engine/core/run_state.hpp>

namespace gasworks::detail {

/// The signals that lanes send to vertices, or to edges, during a sweep. An atomic instruction for each would
/// make every cache miss wait for the one before, so a few lanes each keep their own: what a lane sent, it
/// finds if it runs that item later in the sweep, and the rest is merged into the mailbox after the sweep.
/// Many lanes, or large messages, write straight into the mailbox, under locks.
template <class Mail>
class Signals {
 public:
  /// One lane's way in and out.
  struct Slot {
    template <class Combine>
    [[gnu::always_inline]] void send(std::size_t item, const Combine& combine) const {
      if (locks != nullptr) [[unlikely]] {
        const Locked locked(locks[item % mailbox_locks]);
        combine(merged[item]);
        signalled.insert_shared(item);
      } else {
        combine(own[item]);
        signalled.insert(item);
      }
    }

    /// All that this lane can see for an item that it is about to run. Counts in `fresh` a signal of this
    /// sweep.
    [[gnu::always_inline]] Mail take(std::size_t item, std::uint64_t& fresh) const {
      std::uint64_t& word = signalled.words[item / 64];
      if (locks != nullptr) [[unlikely]] {
        const Locked locked(locks[item % mailbox_locks]);
        fresh += (__atomic_fetch_and(&word, ~bit_of(item), __ATOMIC_RELAXED) >> (item % 64)) & 1U;
        return std::exchange(merged[item], Mail{});
      }
      fresh += (word >> (item % 64)) & 1U;
      word &= ~bit_of(item);
      Mail mail = std::exchange(merged[item], Mail{});
      if (own != merged) mail += std::exchange(own[item], Mail{});
      return mail;
    }

    std::uint64_t sent_to(std::size_t word) const { return load_relaxed(signalled.words[word]); }

    Mail* own;
    Mail* merged;
    IndexSet::Writer signalled;
    SpinLock* locks;
  };

  Signals(Mailbox<Mail>& mailbox, unsigned lanes) : mailbox_(mailbox) {
    const bool apart = lanes <= most_mailbox_copies<Mail>;
    for (unsigned copy = 0; copy < (apart ? lanes : 1); ++copy)
      copies_.push_back({Array<Mail>(apart && lanes > 1 ? mailbox.size() : 0), IndexSet(mailbox.size())});
    if (!apart && lanes > 1) locks_ = Array<SpinLock>(mailbox_locks);
  }

  Slot slot(unsigned lane) {
    Copy& copy = copies_[locks_.empty() ? lane : 0];
    return {copy.mail.empty() ? mailbox_.mail() : copy.mail.data(), mailbox_.mail(), copy.signalled.writer(),
            locks_.data()};
  }

  /// Keeps the mail of an item that may not run again, so that a checkpoint at the limit has it. Any lane.
  [[gnu::noinline, gnu::cold]] void hold_back(std::size_t item, Mail mail) {
    const Locked locked(held_lock_);
    held_[item] += mail;
  }

  /// Returns those to the mailbox. No lane may be running.
  void release_held() {
    for (const auto& [item, mail] : std::exchange(held_, {})) {
      mailbox_.mail()[item] += mail;
      mailbox_.signalled().insert(item);
    }
  }

  /// Lists where there are signals, the mailbox's own included. The caller must `take_word` each word there.
  void take_lines(Lines& lines) {
    for (Copy& copy : copies_) mailbox_.signalled().take_flags_from(copy.signalled);
    mailbox_.signalled().take_lines(lines);
  }

  /// Merges the messages for 64 items, and returns and clears their signals. Counts in `sent` the lanes'.
  [[gnu::always_inline]] std::uint64_t take_word(std::size_t word, std::uint64_t& sent) {
    std::uint64_t all = 0;
    Mail* merged = mailbox_.mail();
    for (Copy& copy : copies_) {
      const std::uint64_t bits = copy.signalled.word(word);
      if (bits == 0) continue;
      copy.signalled.word(word) = 0;
      all |= bits;
      if (Mail* own = copy.mail.data(); !std::is_empty_v<Mail> && own != nullptr)
        for_bits(word, bits, [&](std::size_t item) { merged[item] += std::exchange(own[item], Mail{}); });
    }
    if (all != 0) sent += count_bits(all);
    if (std::uint64_t& waiting = mailbox_.signalled().word(word); waiting != 0)
      all |= std::exchange(waiting, 0);
    return all;
  }

 private:
  struct Copy {
    Array<Mail> mail;
    IndexSet signalled;
  };

  Mailbox<Mail>& mailbox_;
  std::vector<Copy> copies_;
  Array<SpinLock> locks_;
  SpinLock held_lock_{};
  std::unordered_map<std::size_t, Mail> held_;
};

}  // namespace gasworks::detail

#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include <gasworks/internal/engine/core/workload.hpp>
#include <gasworks/runtime/threads/index_set.hpp>

namespace gasworks::detail {

/// The most lanes that each get a copy of a mailbox. Beyond that, merging the copies and their memory would
/// cost more than the atomic instructions that they save; a signal with no message is only a bit.
template <class Mail>
inline constexpr unsigned most_mailbox_copies =
    std::is_empty_v<Mail>                                      ? 16
    : std::is_trivially_copyable_v<Mail> && sizeof(Mail) <= 16 ? 4
                                                               : 1;

/// The locks of a shared mailbox: enough that two lanes seldom want the same, and few enough to stay in the
/// cache.
inline constexpr std::size_t mailbox_locks = 65536;

/// How a program signals.
enum class Signalling : std::uint8_t {
  singly,
  /// Also through `send_scattered` and `send_rising`.
  in_bulk,
  /// The same, but often with so few signals that merging the lanes' copies would cost more than it saves.
  thinly
};

/// The signals of a worker's vertices, or of its edges, with their combined messages. A few lanes each write
/// to a copy of their own, which needs no atomic instruction. Many lanes, or large messages, share one.
template <class Mail>
class Mailbox {
  /// With `mail`, each lane still has its own set of the signalled.
  enum class Sharing : std::uint8_t { nothing, mail, all };

 public:
  /// Signals whose memory has been asked for, and that are sent a little later.
  struct alignas(64) Deferred {
    /// By the time that so many are noted, the first one's memory has come.
    static constexpr std::size_t capacity = 128;
    std::size_t count = 0;
    /// Not only these, but all that the lane has sent to a shared copy.
    std::uint64_t sent = 0;
    std::array<std::size_t, capacity> items;
    std::array<Mail, capacity> mail;
  };

  /// Where one lane sends.
  struct Slot {
    template <class Combine>
    [[gnu::always_inline]] void send(std::size_t item, const Combine& combine) const {
      if (sharing == Sharing::nothing) [[likely]] {
        combine(mail[item]);
        signalled.insert(item);
        return;
      }
      if constexpr (one_word) {
        change_atomically(mail[item], combine);
        if (sharing == Sharing::mail) {
          ++deferred->sent;
          return signalled.insert(item);
        }
      } else if constexpr (!std::is_empty_v<Mail>) {
        const Locked locked(locks[item % mailbox_locks]);
        combine(mail[item]);
      }
      signalled.insert_shared(item);
    }

    /// Sends one message to items that lie anywhere, without waiting for their memory.
    template <class Offset>
    void send_scattered(std::size_t base, const Offset* offsets, std::size_t count,
                        const Mail& message) const {
      std::size_t held = deferred->count;
      for (std::size_t index = 0; index < count; ++index) {
        const std::size_t item = base + offsets[index];
        prefetch_to_write(&mail[item]);
        prefetch(&signalled.words[item / 64]);
        deferred->items[held] = item;
        deferred->mail[held] = message;
        if (++held == Deferred::capacity) send_deferred(*this, std::exchange(held, 0));
      }
      deferred->count = held;
    }

    /// Sends one message to items that lie close together, at rising offsets.
    void send_rising(std::size_t base, const std::uint32_t* offsets, std::size_t count,
                     const Mail& message) const {
      if (sharing != Sharing::nothing) return send_scattered(base, offsets, count, message);
      const Mail copy = message;
      if (count == 0) return;
      Mail* const own = mail;
      std::uint64_t* const words = signalled.words;
      std::size_t index = 0;
      // Setting bits in memory one by one makes each wait for the one before.
      for (; index + 8 <= count && offsets[index + 7] - offsets[index] < 64; index += 8) {
        const std::uint32_t first = offsets[index];
        std::uint64_t bits = 0;
#pragma GCC unroll 8
        for (const std::uint32_t offset : std::span<const std::uint32_t, 8>(offsets + index, 8)) {
          own[base + offset] += copy;
          bits |= std::uint64_t{1} << (offset - first);
        }
        const std::size_t shift = (base + first) % 64;
        words[(base + first) / 64] |= bits << shift;
        words[(base + offsets[index + 7]) / 64] |= bits >> 1U >> (63 - shift);
      }
      for (; index < count; ++index) {
        const std::size_t item = base + offsets[index];
        own[item] += copy;
        words[item / 64] |= bit_of(item);
      }
      signalled.flag_between(base + offsets[0], base + offsets[count - 1]);
    }

    Mail* mail = nullptr;
    IndexSet::Writer signalled;
    Sharing sharing = Sharing::nothing;
    SpinLock* locks = nullptr;
    Deferred* deferred = nullptr;
  };

  Mailbox(std::size_t size, unsigned lanes, Signalling signalling = Signalling::singly)
      : deferred_(signalling != Signalling::singly ? lanes : 0) {
    if (lanes > most_mailbox_copies<Mail>) {
      sharing_ = Sharing::all;
      if (!one_word) locks_ = Array<SpinLock>(mailbox_locks);
    } else if (one_word && lanes > 1 && signalling == Signalling::thinly) {
      sharing_ = Sharing::mail;
    }
    for (unsigned copy = 0; copy < (sharing_ == Sharing::all ? 1 : lanes); ++copy)
      copies_.push_back({Array<Mail>(copy == 0 || sharing_ == Sharing::nothing ? size : 0), IndexSet(size)});
  }

  std::size_t size() const { return copies_[0].mail.size(); }
  Slot slot(unsigned lane) {
    return {copies_[sharing_ == Sharing::nothing ? lane : 0].mail.data(),
            copies_[sharing_ == Sharing::all ? 0 : lane].signalled.writer(), sharing_, locks_.data(),
            deferred_.empty() ? nullptr : &deferred_[lane]};
  }

  /// Merged messages gather here until their item runs.
  Mail* mail() { return copies_[0].mail.data(); }
  /// The first lane's signals; after `settle`, everyone's.
  IndexSet& signalled() { return copies_[0].signalled; }

  /// Lists where there are signals. The caller must `take_word` each word there.
  void take_lines(Lines& lines) {
    std::uint64_t shared_signals = 0;
    for (unsigned lane = 0; lane < deferred_.size(); ++lane) {
      if (deferred_[lane].count != 0) send_deferred(slot(lane), std::exchange(deferred_[lane].count, 0));
      shared_signals += deferred_[lane].sent;
    }
    // By now the atomic instructions have cost as much as the copies will.
    if (sharing_ == Sharing::mail && shared_signals > 2 * size()) {
      sharing_ = Sharing::nothing;
      for (Copy& copy : std::span(copies_).subspan(1)) copy.mail = Array<Mail>(size());
    }
    for (std::size_t copy = 1; copy < copies_.size(); ++copy)
      signalled().take_flags_from(copies_[copy].signalled);
    signalled().take_lines(lines);
  }

  /// The signals of 64 items, from all lanes.
  [[gnu::always_inline]] std::uint64_t peek_word(std::size_t word) const {
    std::uint64_t all = 0;
    for (const Copy& copy : copies_) all |= copy.signalled.word(word);
    return all;
  }

  [[gnu::always_inline]] void prefetch_item(std::size_t item) const {
    if constexpr (!std::is_empty_v<Mail>) {
      if (sharing_ != Sharing::nothing) return prefetch(&copies_[0].mail[item]);
      for (const Copy& copy : copies_) prefetch(&copy.mail[item]);
    }
  }

  /// Merges the lanes' messages for 64 items, and returns and clears their signals.
  [[gnu::always_inline]] std::uint64_t take_word(std::size_t word) {
    std::uint64_t all = signalled().word(word);
    if (all != 0) signalled().word(word) = 0;
    Mail* merged = mail();
    for (auto copy = copies_.begin() + 1; copy != copies_.end(); ++copy) {
      const std::uint64_t bits = copy->signalled.word(word);
      if (bits == 0) continue;
      copy->signalled.word(word) = 0;
      all |= bits;
      if constexpr (!std::is_empty_v<Mail>) {
        if (sharing_ != Sharing::nothing) continue;
        Mail* own = copy->mail.data();
        for_bits(word, bits, [&](std::size_t item) { merged[item] += std::exchange(own[item], Mail{}); });
      }
    }
    return all;
  }

  /// Collective. Brings every signal to its master, and there into `signalled()`. `master_of(item)` gives a
  /// worker and an address, from which `read_item(reader)` finds the item there. `slabs` is as for
  /// `for_slabs`.
  template <class MasterOf, class ReadItem>
  void settle(const Context& context, const Replicas& replicas, Outbox& outbox, std::size_t slabs,
              const MasterOf& master_of, const ReadItem& read_item) {
    take_lines(lines_);
    const auto send = [&](unsigned lane, Words words) {
      words.for_each_filled([&](std::size_t word) { return peek_word(word); },
                            [&](std::size_t item) {
                              prefetch_item(item);
                              if (!replicas.peers.empty()) prefetch(&replicas.offsets.view().low[item]);
                            },
                            [&](std::size_t word) {
                              const std::uint64_t bits = take_word(word);
                              signalled().insert_word(word, bits & replicas.owned_word(word));
                              for_bits(word, bits & ~replicas.owned_word(word), [&](std::size_t item) {
                                const auto [worker, address] = master_of(item);
                                write(outbox.to(lane, worker), address, std::exchange(mail()[item], Mail{}));
                              });
                            });
    };
    const Slot first{mail(), signalled().writer()};
    for_slabs(context.detail().pool, outbox, replicas.lone() ? 0 : slabs, lines_,
              work_per_line * lines_.size(), send, [&] {
                outbox.deliver([first, read_item](ByteReader& reader) {
                  const auto item = read_item(reader);
                  first.send(item, [&](Mail& held) { held += read<Mail>(reader); });
                });
              });
  }

  /// Signals every master, with no message.
  void signal_all(const Replicas& replicas) {
    signalled().fill();
    for (std::size_t word = 0; !replicas.lone() && word * 64 < size(); ++word)
      signalled().word(word) &= replicas.owned[word];
  }

 private:
  /// Merging a line of signals, in edges touched.
  static constexpr std::uint64_t work_per_line = 32;
  static constexpr bool one_word = FitsOneWord<Mail> && !std::is_empty_v<Mail>;

  struct Copy {
    Array<Mail> mail;
    IndexSet signalled;
  };

  [[gnu::noinline]] static void send_deferred(Slot slot, std::size_t count) {
    const Deferred& held = *slot.deferred;
    for (std::size_t index = 0; index < count; ++index)
      slot.send(held.items[index], [&](Mail& mail) { mail += held.mail[index]; });
  }

  std::vector<Copy> copies_;
  std::vector<Deferred> deferred_;
  Sharing sharing_ = Sharing::nothing;
  Array<SpinLock> locks_;
  Lines lines_;
};

}  // namespace gasworks::detail

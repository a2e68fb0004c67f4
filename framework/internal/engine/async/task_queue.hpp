#pragma once

#include <bit>
#include <cstdint>
#include <type_traits>
#include <vector>

#include <gasworks/internal/engine/async/async_lane.hpp>
#include <gasworks/internal/engine/core/bucket_queue.hpp>

namespace gasworks::detail {

/// Chooses the vertices, or with `of_edges` the edges, of each sweep. No lane may be running.
template <class Run, bool of_edges>
class TaskQueue {
  using Traits = typename Run::Traits;
  using Lane = typename Run::Lane;
  using Mail = std::conditional_t<of_edges, typename Traits::EdgeMessage, typename Traits::Mail>;
  static constexpr bool has_ranks =
      of_edges ? Traits::has_edge_level : Traits::has_level || Traits::has_priority;

 public:
  TaskQueue(AsyncShared<Run>& shared, Mailbox<Mail>& mailbox, Signals<Mail>& signals,
            const Replicas& replicas, bool by_rank)
      : run_(shared.run),
        messenger_(shared.messenger),
        mailbox_(mailbox),
        signals_(signals),
        replicas_(replicas),
        ranked_(has_ranks && by_rank),
        queue_(mailbox.size(), ranked_, run_.threads.count()),
        sent_(run_.threads.count()) {}

  Active& due() { return queue_.due; }
  bool ranked() const { return ranked_; }
  std::int64_t lowest_waiting() const { return queue_.lowest(); }

  /// Forwards the signals of mirrors and ghosts. The others become due, or wait if they rank above `level`.
  [[gnu::noinline]] void collect(std::int64_t level) {
    signals_.take_lines(lines_);
    if (lines_.empty()) return;
    for_words(run_.threads, lines_, BucketQueue::work_of_filing(lines_, ranked_),
              [&](unsigned number, Words words) {
                std::uint64_t sent = 0;
                words.for_each([&](std::size_t word) {
                  const std::uint64_t bits = signals_.take_word(word, sent);
                  if (bits == 0) return;
                  const std::uint64_t owned = bits & replicas_.owned_word(word);
                  if (owned != bits) sent -= forward(word, bits & ~owned);
                  if (has_ranks && ranked_) {
                    file(number, word, owned & ~queue_.due.set.word(word), level);
                  } else {
                    queue_.due.set.insert_word(word, owned);
                  }
                });
                sent_[number].value += sent;
              });
    for (auto& sent : sent_) run_.position.messages += std::exchange(sent.value, 0);
    queue_.due.list();
  }

  /// Makes due what waits for `level`.
  void rise([[maybe_unused]] std::int64_t level) {
    if constexpr (has_ranks) {
      if (!ranked_) return;
      queue_.rise_to(level, run_.threads,
                     [&](unsigned number, Words words, const BucketQueue::Search& search) {
                       words.for_each([&](std::size_t word) {
                         if (const std::uint64_t bits = search.bits(word); bits != 0)
                           file(number, word, bits, level);
                       });
                     });
      queue_.due.list();
    }
  }

  /// Leaves all that remains to do in the mailbox. Mirrors keep their signals.
  [[gnu::cold]] void hand_over() {
    signals_.take_lines(lines_);
    Words{lines_.data(), 0, lines_.size() * IndexSet::line_words}.for_each([&](std::size_t word) {
      mailbox_.signalled().insert_word(word, signals_.take_word(word, run_.position.messages));
    });
    queue_.hand_over(mailbox_.signalled());
    signals_.release_held();
  }

 private:
  [[gnu::noinline]] unsigned forward(std::size_t word, std::uint64_t bits) {
    for_bits(word, bits, [&](std::size_t item) {
      const Remote master = replicas_.master(item);
      messenger_.write_record(master.worker, of_edges ? Record::edge_signal : Record::signal,
                              static_cast<std::conditional_t<of_edges, LocalEdge, LocalVertex>>(master.index),
                              std::exchange(mailbox_.mail()[item], Mail{}));
    });
    return count_bits(bits);
  }

  [[gnu::noinline, gnu::flatten]] void file([[maybe_unused]] unsigned number,
                                            [[maybe_unused]] std::size_t word,
                                            [[maybe_unused]] std::uint64_t bits,
                                            [[maybe_unused]] std::int64_t level) {
    if constexpr (has_ranks) {
      Lane lane = run_.lane(number);
      Mail* mail = mailbox_.mail();
      queue_.file(number, word, bits, level,
                  [&](std::size_t item) { return rank_of(lane, item, mail[item]); });
    }
  }

  std::int64_t rank_of(Lane& lane, std::size_t item, Mail& mail) const {
    if constexpr (of_edges) {
      return call_edge_level(run_.program, lane, item, mail);
    } else if constexpr (Traits::has_priority) {
      // Priorities within a factor of two share a bucket: that of their sign and exponent, the highest first.
      constexpr unsigned mantissa_bits = 52;
      constexpr std::int64_t after_positives = 2049;
      const auto bits = std::bit_cast<std::int64_t>(
          call_priority(run_.program, lane, static_cast<LocalVertex>(item), mail));
      return bits < 0 ? (bits >> mantissa_bits) + after_positives : -(bits >> mantissa_bits);
    } else {
      return call_level(run_.program, lane, static_cast<LocalVertex>(item), mail);
    }
  }

  Run& run_;
  Messenger& messenger_;
  Mailbox<Mail>& mailbox_;
  Signals<Mail>& signals_;
  const Replicas& replicas_;
  bool ranked_;
  BucketQueue queue_;
  Lines lines_;
  std::vector<Padded<std::uint64_t>> sent_;
};

}  // namespace gasworks::detail

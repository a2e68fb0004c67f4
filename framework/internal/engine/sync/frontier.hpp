#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/internal/engine/core/bucket_queue.hpp>
#include <gasworks/internal/engine/core/run_state.hpp>

namespace gasworks::detail {

/// The vertices, or with `of_edges` the edges, that run in the next superstep. It takes the signals from
/// their mailbox, and keeps those for later levels in a bucket queue.
template <class Run, bool of_edges>
class Frontier {
  using Traits = typename Run::Traits;
  using Lane = typename Run::Lane;
  static constexpr bool has_levels = of_edges ? Traits::has_edge_level : Traits::has_level;

 public:
  explicit Frontier(Run& run)
      : run_(run), queue_(mailbox().size(), has_levels, run.threads.count()), counts_(run.threads.count()) {}

  Active& due() { return queue_.due; }
  std::int64_t lowest_waiting() const { return queue_.lowest(); }
  void hand_over() { queue_.hand_over(mailbox().signalled()); }

  /// Files the signals, which must be at their masters, and returns their count.
  std::uint64_t collect() {
    mailbox().take_lines(lines_);
    if (lines_.empty()) return 0;
    for_words(run_.threads, lines_, BucketQueue::work_of_filing(lines_, has_levels),
              [&](unsigned number, Words words) {
                Lane lane = run_.lane(number);
                std::uint64_t count = 0;
                words.for_each_filled([&](std::size_t word) { return mailbox().peek_word(word); },
                                      [&](std::size_t item) {
                                        mailbox().prefetch_item(item);
                                        prefetch_item(lane, item);
                                      },
                                      [&](std::size_t word) {
                                        const std::uint64_t bits = mailbox().take_word(word);
                                        count += count_bits(bits);
                                        file(number, lane, word, bits);
                                      });
                counts_[number].value += count;
              });
    queue_.list_due();
    std::uint64_t total = 0;
    for (auto& count : counts_) total += std::exchange(count.value, 0);
    return total;
  }

  /// Makes due what waits for the run's level.
  void rise() {
    if constexpr (has_levels) {
      queue_.rise_to(run_.position.level, run_.threads,
                     [&](unsigned number, Words words, const BucketQueue::Search& search) {
                       Lane lane = run_.lane(number);
                       words.for_each_filled(
                           [&](std::size_t word) { return search.bits(word); },
                           [&](std::size_t item) {
                             prefetch(&mailbox().mail()[item]);
                             prefetch_item(lane, item);
                           },
                           [&](std::size_t word) { file(number, lane, word, search.set.word(word)); });
                     });
      queue_.list_due();
    }
  }

 private:
  auto& mailbox() const {
    if constexpr (of_edges) {
      return run_.edge_mail;
    } else {
      return run_.vertex_mail;
    }
  }

  [[gnu::always_inline]] void prefetch_item([[maybe_unused]] const Lane& lane,
                                            [[maybe_unused]] std::size_t item) const {
    if constexpr (has_levels && of_edges) prefetch(&lane.edge_data[item]);
    if constexpr (has_levels && !of_edges) prefetch(&lane.vertex_data[item]);
  }

  [[gnu::always_inline]] void file([[maybe_unused]] unsigned number, Lane& lane, std::size_t word,
                                   std::uint64_t bits) {
    const State* states = of_edges ? lane.edge_states : lane.vertex_states;
    // What waits was live when it was filed, and only a vertex can have removed it since.
    constexpr bool waiting_are_live = has_levels && !(of_edges && Traits::has_apply);
    if (states != nullptr && !(waiting_are_live && queue_.all_wait(word, bits))) {
      const std::uint64_t removed = bits & removed_bits(states, word);
      if constexpr (has_levels) {
        if (removed != 0) queue_.forget(word, removed);
      }
      bits &= ~removed;
    }
    if constexpr (!has_levels) {
      queue_.make_due(number, word, bits);
    } else {
      const auto& program = run_.program;
      auto* mail = mailbox().mail();
      queue_.file(number, word, bits, lane.level, [&](std::size_t item) -> std::int64_t {
        if constexpr (of_edges) {
          return call_edge_level(program, lane, item, mail[item]);
        } else {
          return call_level(program, lane, static_cast<LocalVertex>(item), mail[item]);
        }
      });
    }
  }

  Run& run_;
  BucketQueue queue_;
  Lines lines_;
  std::vector<Padded<std::uint64_t>> counts_;
};

}  // namespace gasworks::detail

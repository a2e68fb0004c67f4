#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/internal/engine/sync/agenda.hpp>

namespace gasworks::detail {

/// Takes the signals of a superstep from a mailbox to an agenda: the vertices', or with `of_edges`, the
/// edges'.
template <class Run, bool of_edges>
class Inbox {
  using Traits = typename Run::Traits;
  using Lane = typename Run::Lane;
  static constexpr bool has_levels = of_edges ? Traits::has_edge_level : Traits::has_level;

 public:
  explicit Inbox(Run& run)
      : run_(run), agenda_(mailbox().size(), has_levels, run.threads.count()), counts_(run.threads.count()) {}

  Active& due() { return agenda_.due; }
  std::int64_t lowest_waiting() const { return agenda_.lowest(); }
  void hand_over() { agenda_.hand_over(mailbox().signalled()); }

  /// Files the signals, which must be at their masters, and returns their count.
  std::uint64_t collect() {
    mailbox().take_lines(lines_);
    if (lines_.empty()) return 0;
    for_words(run_.threads, lines_, (has_levels ? 48 : 16) * lines_.size(),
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
    agenda_.list_due();
    std::uint64_t total = 0;
    for (auto& count : counts_) total += std::exchange(count.value, 0);
    return total;
  }

  /// Makes due what waits for the run's level.
  void rise() {
    if constexpr (has_levels) {
      agenda_.rise_to(
          run_.position.level, run_.threads, [&](unsigned number, Words words, const Agenda::Search& search) {
            Lane lane = run_.lane(number);
            words.for_each_filled([&](std::size_t word) { return search.bits(word); },
                                  [&](std::size_t item) {
                                    prefetch(&mailbox().mail()[item]);
                                    prefetch_item(lane, item);
                                  },
                                  [&](std::size_t word) { file(number, lane, word, search.set.word(word)); });
          });
      agenda_.list_due();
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
    if (states != nullptr && !(waiting_are_live && agenda_.all_wait(word, bits))) {
      const std::uint64_t removed = bits & removed_bits(states, word);
      if constexpr (has_levels) {
        if (removed != 0) agenda_.forget(word, removed);
      }
      bits &= ~removed;
    }
    if constexpr (!has_levels) {
      agenda_.make_due(number, word, bits);
    } else {
      const auto& program = std::as_const(run_.program);
      auto* mail = mailbox().mail();
      agenda_.file(number, word, bits, lane.level, [&](std::size_t item) -> std::int64_t {
        if constexpr (of_edges) {
          return at_edge("edge_level", lane, item, [&] {
            finish(mail[item]);
            return program.edge_level(
                OwnEdge<Lane, Hook::ask>(lane, item, lane.edge_data[item], &mail[item]));
          });
        } else {
          const auto vertex = static_cast<LocalVertex>(item);
          return at_vertex("level", *lane.fragment, vertex, [&] {
            finish(mail[item].message);
            return program.level(
                OwnVertex<Lane, Hook::ask>(lane, vertex, lane.vertex_data[item], mail[item]));
          });
        }
      });
    }
  }

  Run& run_;
  Agenda agenda_;
  Lines lines_;
  std::vector<Padded<std::uint64_t>> counts_;
};

}  // namespace gasworks::detail

#pragma once

#include <bit>
#include <cstdint>
#include <type_traits>
#include <vector>

#include <gasworks/internal/engine/async/shared.hpp>
#include <gasworks/internal/engine/sync/agenda.hpp>

namespace gasworks::detail {

/// Chooses the vertices, or with `of_edges` the edges, of each sweep. No lane may be running.
template <class Run, bool of_edges>
class Schedule {
  using Traits = typename Run::Traits;
  using Lane = typename Run::Lane;
  using Mail = std::conditional_t<of_edges, typename Traits::EdgeMessage, typename Traits::Mail>;
  static constexpr bool has_ranks =
      of_edges ? Traits::has_edge_level : Traits::has_level || Traits::has_priority;

 public:
  Schedule(AsyncShared<Run>& shared, Mailbox<Mail>& mailbox, Signals<Mail>& signals, const Replicas& replicas,
           bool by_rank)
      : run_(shared.run),
        post_(shared.post),
        mailbox_(mailbox),
        signals_(signals),
        replicas_(replicas),
        ranked_(has_ranks && by_rank),
        agenda_(mailbox.size(), ranked_, run_.threads.count()),
        sent_(run_.threads.count()) {}

  Active& due() { return agenda_.due; }
  bool ranked() const { return ranked_; }
  std::int64_t lowest_waiting() const { return agenda_.lowest(); }

  /// Forwards the signals of mirrors and ghosts. The others become due, or wait if they rank above `level`.
  [[gnu::noinline]] void collect(std::int64_t level) {
    signals_.take_lines(lines_);
    if (lines_.empty()) return;
    for_words(run_.threads, lines_, (ranked_ ? 48 : 16) * lines_.size(), [&](unsigned number, Words words) {
      std::uint64_t sent = 0;
      words.for_each([&](std::size_t word) {
        const std::uint64_t bits = signals_.take_word(word, sent);
        if (bits == 0) return;
        const std::uint64_t owned = bits & replicas_.owned_word(word);
        if (owned != bits) sent -= forward(word, bits & ~owned);
        if (has_ranks && ranked_) {
          file(number, word, owned & ~agenda_.due.set.word(word), level);
        } else {
          agenda_.due.set.insert_word(word, owned);
        }
      });
      sent_[number].value += sent;
    });
    for (auto& sent : sent_) run_.position.messages += std::exchange(sent.value, 0);
    agenda_.due.list();
  }

  /// Makes due what waits for `level`.
  void rise([[maybe_unused]] std::int64_t level) {
    if constexpr (has_ranks) {
      if (!ranked_) return;
      agenda_.rise_to(level, run_.threads, [&](unsigned number, Words words, const Agenda::Search& search) {
        words.for_each([&](std::size_t word) {
          if (const std::uint64_t bits = search.bits(word); bits != 0) file(number, word, bits, level);
        });
      });
      agenda_.due.list();
    }
  }

  /// Leaves all that remains to do in the mailbox. Mirrors keep their signals.
  [[gnu::cold]] void hand_over() {
    signals_.take_lines(lines_);
    Words{lines_.data(), 0, lines_.size() * IndexSet::line_words}.for_each([&](std::size_t word) {
      mailbox_.signalled().insert_word(word, signals_.take_word(word, run_.position.messages));
    });
    agenda_.hand_over(mailbox_.signalled());
  }

 private:
  [[gnu::noinline]] unsigned forward(std::size_t word, std::uint64_t bits) {
    for_bits(word, bits, [&](std::size_t item) {
      const Remote master = replicas_.master(item);
      post_.write_record(master.worker, of_edges ? Record::edge_signal : Record::signal,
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
      agenda_.file(number, word, bits, level,
                   [&](std::size_t item) { return rank_of(lane, item, mail[item]); });
    }
  }

  std::int64_t rank_of(Lane& lane, std::size_t item, Mail& mail) const {
    const auto& program = std::as_const(run_.program);
    if constexpr (of_edges) {
      return at_edge("edge_level", lane, item, [&] {
        finish(mail);
        return program.edge_level(OwnEdge<Lane, Hook::ask>(lane, item, lane.edge_data[item], &mail));
      });
    } else {
      const auto vertex = static_cast<LocalVertex>(item);
      return at_vertex(
          Traits::has_priority ? "priority" : "level", run_.fragment, vertex, [&]() -> std::int64_t {
            finish(mail.message);
            const OwnVertex<Lane, Hook::ask> asked(lane, vertex, lane.vertex_data[vertex], mail);
            if constexpr (Traits::has_priority) {
              // Priorities within a factor of two share a bucket.
              const auto bits = std::bit_cast<std::int64_t>(static_cast<double>(program.priority(asked)));
              return bits < 0 ? (bits >> 52U) + 2049 : -(bits >> 52U);
            } else {
              return program.level(asked);
            }
          });
    }
  }

  Run& run_;
  Post& post_;
  Mailbox<Mail>& mailbox_;
  Signals<Mail>& signals_;
  const Replicas& replicas_;
  bool ranked_;
  Agenda agenda_;
  Lines lines_;
  std::vector<Padded<std::uint64_t>> sent_;
};

}  // namespace gasworks::detail

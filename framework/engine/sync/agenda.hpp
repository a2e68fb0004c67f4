#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include <gasworks/engine/core/run_state.hpp>
#include <gasworks/engine/sync/workload.hpp>

namespace gasworks::detail {

/// The signalled vertices, or edges, of a worker: those due in the next superstep, and those that wait for a
/// later level. The waiting ones below a horizon form a bucket of their own, and only that is searched when
/// the level rises. The horizon moves so that those searches cost about as much as one pass over all that
/// wait.
class Agenda {
 public:
  Agenda(std::size_t size, bool has_levels, unsigned lanes)
      : due(size), waiting_(has_levels ? size : 0), near_(has_levels ? size : 0), lanes_(lanes) {}

  /// Files the items `bits` of a word, each under `level_of(item)`.
  template <class LevelOf>
  [[gnu::always_inline]] void file(unsigned lane, std::size_t word, std::uint64_t bits, std::int64_t current,
                                   const LevelOf& level_of) {
    const std::int64_t horizon = std::max(horizon_, current + 1);
    std::uint64_t now = 0;
    std::uint64_t soon = 0;
    std::int64_t lowest = lanes_[lane].lowest;
    std::int64_t lowest_far = no_level - 1;
    for (std::uint64_t rest = bits; rest != 0; rest &= rest - 1) {
      const std::int64_t level =
          std::min(level_of(word * 64 + static_cast<unsigned>(__builtin_ctzll(rest))), no_level - 1);
      if (level >= horizon) {
        lowest_far = std::min(lowest_far, level);
        continue;
      }
      const std::uint64_t bit = rest & -rest;
      soon |= bit;
      now |= bit & -static_cast<std::uint64_t>(level <= current);
      lowest = std::min(lowest, level > current ? level : no_level);
    }
    lanes_[lane].lowest = soon != bits ? std::min(lowest, lowest_far) : lowest;
    waiting_.word(word) &= ~now;
    near_.word(word) &= ~bits;
    due.set.insert_word(word, now);
    waiting_.insert_word(word, bits & ~now);
    near_.insert_word(word, soon & ~now);
  }

  bool all_wait(std::size_t word, std::uint64_t bits) const { return (bits & ~waiting_.word(word)) == 0; }

  void forget(std::size_t word, std::uint64_t bits) {
    waiting_.word(word) &= ~bits;
    near_.word(word) &= ~bits;
  }

  /// No waiting item has a lower level; `no_level` only if none waits.
  std::int64_t lowest() const {
    std::int64_t result = no_level;
    for (const LaneFigures& lane : lanes_) result = std::min(result, lane.lowest);
    return result;
  }

  /// Has those filed again that may be due at `level`, through `refile(lane, words, set)`.
  void rise_to(std::int64_t level, const Threads& threads,
               FunctionRef<void(unsigned, Words, IndexSet&)> refile) {
    if (level < lowest()) return;
    const bool past_horizon = level >= horizon_;
    IndexSet& searched = past_horizon ? waiting_ : near_;
    searched.take_lines(lines_);
    const std::uint64_t cost = searched.count(lines_) + lines_.size();
    if (past_horizon) {
      if (near_cost_ < cost && width_ < (std::int64_t{1} << 40U)) width_ *= 2;
      if (near_cost_ > 4 * cost && width_ > 2) width_ /= 2;
      horizon_ = level > no_level - width_ ? no_level : level + width_;
    }
    near_cost_ = past_horizon ? 0 : near_cost_ + cost;
    for (LaneFigures& lane : lanes_) lane.lowest = past_horizon ? no_level : horizon_;
    for_words(threads, lines_, cost, [&](unsigned lane, Words words) { refile(lane, words, searched); });
  }

  /// Moves all items into `signalled`, for another engine or a checkpoint.
  void hand_over(IndexSet& signalled) {
    for (IndexSet* set : {&due.set, &waiting_}) {
      set->list_lines(lines_);
      Words{lines_.data(), 0, lines_.size() * IndexSet::line_words}.for_each(
          [&](std::size_t word) { signalled.insert_word(word, set->word(word)); });
      set->clear(lines_);
    }
    near_.clear(lines_);
    due.list();
    for (LaneFigures& lane : lanes_) lane.lowest = no_level;
  }

  Active due;

 private:
  struct alignas(64) LaneFigures {
    std::int64_t lowest = no_level;
  };

  IndexSet waiting_;
  IndexSet near_;
  std::int64_t horizon_ = lowest_level;
  std::int64_t width_ = 2;
  std::uint64_t near_cost_ = 0;
  std::vector<LaneFigures> lanes_;
  Lines lines_;
};

}  // namespace gasworks::detail

#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include <gasworks/internal/engine/core/position.hpp>
#include <gasworks/internal/engine/core/workload.hpp>

namespace gasworks::detail {

/// The signalled vertices, or edges, of a worker: those due in the next superstep, and those that wait for a
/// later level. The waiting ones below a horizon form a bucket of their own, and only that is searched when
/// the level rises. The horizon moves so that those searches cost about as much as one pass over all that
/// wait. A search passes over each word of 64 items that is known to have only later ones.
class BucketQueue {
 public:
  BucketQueue(std::size_t size, bool has_levels, unsigned lanes)
      : due(size),
        waiting_(has_levels ? size : 0),
        near_(has_levels ? size : 0),
        floors_(has_levels ? size / 64 + IndexSet::line_words : 0),
        lanes_(lanes) {}

  /// What filing the signals in these lines costs, in edges touched: mostly a cache miss or two for each
  /// line.
  static std::uint64_t work_of_filing(const Lines& lines, bool has_levels) {
    return (has_levels ? 48 : 16) * lines.size();
  }

  /// Files the items `bits` of a word, each under `level_of(item)`.
  template <class LevelOf>
  [[gnu::always_inline]] void file(unsigned lane, std::size_t word, std::uint64_t bits, std::int64_t current,
                                   const LevelOf& level_of) {
    const std::int64_t horizon = std::max(horizon_, current + 1);
    std::uint64_t now = 0;
    std::uint64_t soon = 0;
    std::int64_t lowest = no_level;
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
    if (soon != bits) lowest = std::min(lowest, lowest_far);
    lanes_[lane].lowest = std::min(lanes_[lane].lowest, lowest);
    // Those that are not filed now keep their floor, which is the horizon at least if none is near.
    std::int64_t others = floors_[word];
    if ((near_.word(word) & ~bits) == 0) others = std::max(others, horizon_);
    floors_[word] = (waiting_.word(word) & ~bits) == 0 ? lowest : std::min(lowest, others);
    waiting_.word(word) &= ~now;
    near_.word(word) &= ~bits;
    make_due(lane, word, now);
    waiting_.insert_word(word, bits & ~now);
    near_.insert_word(word, soon & ~now);
  }

  [[gnu::always_inline]] void make_due(unsigned lane, std::size_t word, std::uint64_t bits) {
    if (bits == 0) return;
    lanes_[lane].newly_due += count_bits(bits & ~due.set.word(word));
    due.set.insert_word(word, bits);
  }

  /// To be called when items have been filed.
  void list_due() {
    std::uint64_t count = due.count;
    for (LaneFigures& lane : lanes_) count += std::exchange(lane.newly_due, 0);
    due.list(count);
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

  /// What `rise_to` wants filed again.
  struct Search {
    std::uint64_t bits(std::size_t word) const {
      return set.word(word) & -static_cast<std::uint64_t>(floors[word] < bound);
    }

    IndexSet& set;
    const std::int64_t* floors;
    std::int64_t bound;
  };

  /// Has those filed again that may be due at `level`, through `refile(lane, words, search)`.
  void rise_to(std::int64_t level, const Threads& threads,
               FunctionRef<void(unsigned, Words, const Search&)> refile) {
    if (level < lowest()) return;
    const bool past_horizon = level >= horizon_;
    if (past_horizon) {
      if (near_cost_ < far_cost_ && width_ < greatest_width) width_ *= 2;
      if (near_cost_ > slack * far_cost_ && width_ > 2) width_ /= 2;
      horizon_ = level > no_level - width_ ? no_level : level + width_;
      near_cost_ = far_cost_ = 0;
    }
    const Search search{past_horizon ? waiting_ : near_, floors_.data(), past_horizon ? horizon_ : level + 1};
    search.set.take_lines(lines_);
    for (LaneFigures& lane : lanes_) lane.lowest = past_horizon ? no_level : horizon_;
    for_words(threads, lines_, work_per_line * lines_.size(), [&](unsigned lane, Words words) {
      pass_over(lanes_[lane], words, search);
      refile(lane, words, search);
    });
    for (LaneFigures& lane : lanes_) (past_horizon ? far_cost_ : near_cost_) += std::exchange(lane.cost, 0);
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
  /// Far from overflow, and wider than any range of levels that is worth dividing.
  static constexpr std::int64_t greatest_width = std::int64_t{1} << 40U;
  /// The bucket narrows only when its searches cost so many times the far ones, so that it does not swing.
  static constexpr std::uint64_t slack = 4;
  // In edges touched: a search reads each line's floors, and misses the cache at each word that it files.
  static constexpr std::uint64_t work_per_line = 32;
  static constexpr std::uint64_t work_per_filled_word = 8;

  struct alignas(64) LaneFigures {
    std::int64_t lowest = no_level;
    std::uint64_t newly_due = 0;
    std::uint64_t cost = 0;
  };

  /// Keeps the words that the search leaves out, and counts the cost of the others.
  static void pass_over(LaneFigures& lane, Words words, const Search& search) {
    const IndexSet::Writer kept = search.set.writer();
    std::int64_t lowest = lane.lowest;
    std::uint64_t cost = (words.last - words.first) / 2;
    std::int64_t in_line = no_level;
    for (std::size_t step = words.first; step < words.last; ++step) {
      const std::size_t word = words.at(step);
      const std::uint64_t bits = search.bits(word);
      in_line = std::min(in_line, bits != kept.words[word] ? search.floors[word] : no_level);
      cost += count_bits(bits) + (bits != 0 ? work_per_filled_word : 0);
      if ((step + 1) % IndexSet::line_words != 0 && step + 1 != words.last) continue;
      if (in_line != no_level) kept.raise_flags(word / IndexSet::line_words);
      lowest = std::min(lowest, std::exchange(in_line, no_level));
    }
    lane.lowest = lowest;
    lane.cost += cost;
  }

  IndexSet waiting_;
  IndexSet near_;
  /// No item that waits in a word has a lower level.
  Array<std::int64_t> floors_;
  std::int64_t horizon_ = lowest_level;
  std::int64_t width_ = 2;
  std::uint64_t near_cost_ = 0;
  std::uint64_t far_cost_ = 0;
  std::vector<LaneFigures> lanes_;
  Lines lines_;
};

}  // namespace gasworks::detail

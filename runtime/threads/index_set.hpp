#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <gasworks/runtime/core/array.hpp>
#include <gasworks/runtime/core/prefetch.hpp>
#include <gasworks/runtime/threads/atomics.hpp>
#include <gasworks/runtime/threads/threads.hpp>

namespace gasworks::detail {

constexpr std::uint64_t bit_of(std::size_t index) { return std::uint64_t{1} << (index % 64); }

/// Calls `body(index)` for each set bit of the word numbered `word`.
template <class Body>
[[gnu::always_inline]] inline void for_bits(std::size_t word, std::uint64_t bits, const Body& body) {
  for (; bits != 0; bits &= bits - 1) body(word * 64 + static_cast<unsigned>(std::countr_zero(bits)));
}

/// Counts bits without a call into the compiler's library, where the instruction may not be assumed.
constexpr unsigned count_bits(std::uint64_t bits) {
  bits -= (bits >> 1U) & 0x5555555555555555U;
  bits = (bits & 0x3333333333333333U) + ((bits >> 2U) & 0x3333333333333333U);
  return static_cast<unsigned>((((bits + (bits >> 4U)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U) >> 56U);
}

/// Numbers of the lines of an IndexSet that may hold a member, rising.
using Lines = std::vector<std::uint32_t>;

/// A bitmap that is as cheap to walk when nearly empty as a list, and as cheap when full as an array.
/// Above the words stands a flag for each line of 512 bits, and above those one for each page of 64 lines.
class IndexSet {
 public:
  static constexpr std::size_t line_words = 8;
  static constexpr std::size_t line_bits = 64 * line_words;
  static constexpr std::size_t page_lines = 64;

  // Not a character type, so that a store to it does not force the compiler to reload every pointer.
  enum class Flag : std::uint8_t { clear, set };

  /// The pointers of a set, to be copied into a hot loop.
  struct Writer {
    std::uint64_t* words = nullptr;
    Flag* lines = nullptr;
    Flag* pages = nullptr;

    /// For the only thread that writes to the set.
    [[gnu::always_inline]] void insert(std::size_t index) const {
      words[index / 64] |= bit_of(index);
      flag(index / line_bits);
    }
    /// The same, for members from `first` to `last` that the caller has put into `words`.
    void flag_between(std::size_t first, std::size_t last) const {
      flag(last / line_bits);
      for (std::size_t line = first / line_bits; line < last / line_bits; ++line) flag(line);
    }
    void flag(std::size_t line) const { lines[line] = pages[line / page_lines] = Flag::set; }
    /// For the only thread that writes to this word.
    void insert_word(std::size_t word, std::uint64_t bits) const {
      if (bits == 0) return;
      words[word] |= bits;
      raise_flags(word / line_words);
    }
    /// For any thread.
    void insert_shared(std::size_t index) const {
      if (contains(index)) return;
      __atomic_fetch_or(&words[index / 64], bit_of(index), __ATOMIC_RELAXED);
      raise_flags(index / line_bits);
    }
    bool contains(std::size_t index) const { return (load_relaxed(words[index / 64]) & bit_of(index)) != 0; }

    void raise_flags(std::size_t line) const {
      // Looking first keeps the cache lines shared between the cores.
      if (load_relaxed(lines[line]) == Flag::set) return;
      store_relaxed(lines[line], Flag::set);
      if (load_relaxed(pages[line / page_lines]) != Flag::set)
        store_relaxed(pages[line / page_lines], Flag::set);
    }
  };

  IndexSet() = default;
  explicit IndexSet(std::size_t size);

  std::size_t capacity() const { return size_; }
  Writer writer() { return {words_.data(), lines_.data(), pages_.data()}; }
  bool contains(std::size_t index) const { return (words_[index / 64] & bit_of(index)) != 0; }
  void insert(std::size_t index) { writer().insert(index); }
  void insert_word(std::size_t word, std::uint64_t bits) { writer().insert_word(word, bits); }
  /// Bits may be cleared through this, but not set.
  std::uint64_t& word(std::size_t word) { return words_[word]; }
  std::uint64_t word(std::size_t word) const { return words_[word]; }

  void fill();
  /// Lists the flagged lines.
  void list_lines(Lines& lines) const;
  /// Lists the flagged lines and clears their flags. The caller clears or inserts again each of their words.
  void take_lines(Lines& lines);
  /// Moves the flags of another set, but not its words, into this one.
  void take_flags_from(IndexSet& other);
  /// Empties the set; `lines` is scratch.
  void clear(Lines& lines);
  void clear_flags(const Lines& lines);
  std::uint64_t count(const Lines& lines) const;
  unsigned count(std::size_t line) const;

  /// Calls `body(index)` for each member in `lines`, rising.
  template <class Body>
  void for_each(const Lines& lines, const Body& body) const {
    for (const std::size_t line : lines) {
      for (std::size_t word = line * line_words; word < (line + 1) * line_words; ++word) {
        for_bits(word, words_[word], body);
      }
    }
  }

 private:
  std::size_t size_ = 0;
  Array<std::uint64_t> words_;
  Array<Flag> lines_;
  Array<Flag> pages_;
};

/// A set for one phase of a superstep, listed and counted.
struct Active {
  explicit Active(std::size_t size) : set(size) {}

  void list() {
    set.list_lines(lines);
    count = set.count(lines);
  }
  /// The same where the count is known, which saves reading what other cores have written.
  void list(std::uint64_t members) {
    set.list_lines(lines);
    count = members;
  }
  void clear() {
    set.clear(lines);
    count = 0;
  }
  /// The same where the caller has cleared the words.
  void clear_flags() {
    set.clear_flags(lines);
    lines.clear();
    count = 0;
  }

  IndexSet set;
  Lines lines;
  std::uint64_t count = 0;
};

/// A run of the words of some lines.
struct Words {
  static constexpr std::size_t most_members = 320;

  const std::uint32_t* lines;
  std::size_t first;
  std::size_t last;

  template <class Body>
  [[gnu::always_inline]] void for_each(const Body& body) const {
    for (std::size_t step = first; step < last; ++step) {
      body(at(step));
    }
  }

  /// Calls `body(word)` where `bits_of(word)` is not 0. A little earlier it calls `ask_for(index)` for that
  /// word's first and last member, so that the cache misses of a sparse set overlap.
  template <class BitsOf, class Prefetch, class Body>
  [[gnu::always_inline]] void for_each_filled(const BitsOf& bits_of, const Prefetch& ask_for,
                                              const Body& body) const {
    constexpr std::size_t block = 256;
    constexpr std::size_t ahead = 8;
    std::size_t filled[block];
    for (std::size_t start = first; start < last; start += block) {
      std::size_t count = 0;
      for (std::size_t step = start; step < std::min(last, start + block); ++step) {
        filled[count] = at(step);
        count += bits_of(filled[count]) != 0 ? 1 : 0;
      }
      for (std::size_t next = 0; next < count + std::min(count, ahead); ++next) {
        if (next < count) {
          const std::uint64_t bits = bits_of(filled[next]);
          ask_for(filled[next] * 64 + static_cast<unsigned>(__builtin_ctzll(bits)));
          ask_for(filled[next] * 64 + 63 - static_cast<unsigned>(__builtin_clzll(bits)));
        }
        if (next >= std::min(count, ahead)) body(filled[next - std::min(count, ahead)]);
      }
    }
  }

  /// Calls `body(index)` for each member. Each first goes to `locate` and then to `fetch`, well ahead, for a
  /// cache miss that depends on another.
  template <class Locate, class Fetch, class Body>
  [[gnu::always_inline]] void for_each_member(const IndexSet& set, const Locate& locate, const Fetch& fetch,
                                              const Body& body) const {
    constexpr std::size_t block = 192;
    constexpr std::size_t ahead = 8;
    std::size_t members[block + 64];
    for (std::size_t step = first; step < last;) {
      std::size_t count = 0;
      for (; step < last && count < block; ++step)
        for_bits(at(step), set.word(at(step)),
                 [&](std::size_t member) { locate(members[count++] = member); });
      for (std::size_t next = 0; next < std::min(count, ahead); ++next) fetch(members[next]);
      for (std::size_t next = 0; next < count; ++next) {
        fetch(members[std::min(next + ahead, count - 1)]);
        body(members[next]);
      }
    }
  }

  /// Calls `body(members)` for the members of a set, `most_members` at a time at most.
  void for_each_block(const IndexSet& set, FunctionRef<void(std::span<const std::size_t>)> body) const;

  std::size_t at(std::size_t step) const {
    return lines[step / IndexSet::line_words] * IndexSet::line_words + step % IndexSet::line_words;
  }
};

/// Hands each word of `lines` to one call of `body(lane, words)`. `work` estimates the cost in all, counted
/// in edges or vertices touched; where waking threads would cost more, the caller's does it all.
void for_words(const Threads& threads, const Lines& lines, std::uint64_t work,
               FunctionRef<void(unsigned, Words)> body);

/// Work below this is done on one thread.
inline constexpr std::uint64_t least_parallel_work = 4096;

}  // namespace gasworks::detail

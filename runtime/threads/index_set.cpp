#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include <gasworks/runtime/threads/index_set.hpp>

namespace gasworks::detail {
namespace {

using Flag = IndexSet::Flag;

/// Consecutive lines that go to one lane.
constexpr std::size_t stripe_lines = 16;

std::size_t units(std::size_t size, std::size_t unit) { return (size + unit - 1) / unit; }

/// Calls `body(index)` for each set flag among `count`, which is a multiple of 8.
template <class Body>
void for_flags(const Flag* flags, std::size_t count, const Body& body) {
  static_assert(std::endian::native == std::endian::little);
  for (std::size_t first = 0; first < count; first += 8) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, flags + first, 8);
    for (; eight != 0; eight &= eight - 1) body(first + static_cast<unsigned>(std::countr_zero(eight)) / 8);
  }
}

template <class Body>
void for_pages(const Array<Flag>& pages, const Body& body) {
  for (std::size_t first = 0; first < pages.size(); first += 64) {
    std::uint64_t any = 0;
    for (std::size_t part = 0; part < 64; part += 8) {
      std::uint64_t eight = 0;
      std::memcpy(&eight, &pages[first + part], 8);
      any |= eight;
    }
    if (any != 0) for_flags(&pages[first], 64, [&](std::size_t page) { body(first + page); });
  }
}

}  // namespace

IndexSet::IndexSet(std::size_t size)
    : size_(size),
      words_(units(size, line_bits) * line_words),
      lines_(units(size, line_bits * page_lines) * page_lines),
      pages_(units(size, line_bits * page_lines * 64) * 64) {}

void IndexSet::fill() {
  std::fill_n(words_.data(), size_ / 64, ~std::uint64_t{0});
  if (size_ % 64 != 0) words_[size_ / 64] = bit_of(size_) - 1;
  std::fill_n(lines_.data(), units(size_, line_bits), Flag::set);
  std::fill_n(pages_.data(), units(size_, line_bits * page_lines), Flag::set);
}

void IndexSet::list_lines(Lines& lines) const {
  lines.clear();
  for_pages(pages_, [&](std::size_t page) {
    for_flags(&lines_[page * page_lines], page_lines, [&](std::size_t line) {
      lines.push_back(static_cast<std::uint32_t>(page * page_lines + line));
    });
  });
}

void IndexSet::take_lines(Lines& lines) {
  list_lines(lines);
  clear_flags(lines);
}

void IndexSet::clear_flags(const Lines& lines) {
  for (const std::uint32_t line : lines) lines_[line] = pages_[line / page_lines] = Flag::clear;
}

void IndexSet::take_flags_from(IndexSet& other) {
  for_pages(other.pages_, [&](std::size_t page) {
    Flag* flags = &other.lines_[page * page_lines];
    for_flags(flags, page_lines, [&](std::size_t line) { lines_[page * page_lines + line] = Flag::set; });
    std::fill_n(flags, page_lines, Flag::clear);
    pages_[page] = Flag::set;
    other.pages_[page] = Flag::clear;
  });
}

void IndexSet::clear(Lines& lines) {
  take_lines(lines);
  for (const std::size_t line : lines) std::fill_n(&words_[line * line_words], line_words, 0);
  lines.clear();
}

unsigned IndexSet::count(std::size_t line) const {
  unsigned members = 0;
  for (const std::uint64_t word :
       std::span<const std::uint64_t, line_words>(&words_[line * line_words], line_words))
    members += count_bits(word);
  return members;
}

std::uint64_t IndexSet::count(const Lines& lines) const {
  std::uint64_t members = 0;
  for (const std::size_t line : lines) members += count(line);
  return members;
}

void Words::for_each_block(const IndexSet& set, FunctionRef<void(std::span<const std::size_t>)> body) const {
  std::array<std::size_t, most_members + 1> members;
  std::array<std::size_t, 256> filled;
  std::size_t count = 0;
  for (std::size_t step = first; step < last;) {
    std::size_t words = 0;
    for (const std::size_t end = std::min(last, step + filled.size()); step < end; ++step) {
      filled[words] = at(step);
      words += set.word(at(step)) != 0 ? 1 : 0;
    }
    for (const std::size_t word : std::span(filled.data(), words)) {
      // Four at a time, whether they are there or not: a loop that ends with the last would be mispredicted.
      for (std::uint64_t bits = set.word(word); bits != 0;) {
#pragma GCC unroll 4
        for (unsigned turn = 0; turn < 4; ++turn) {
          members[count] = word * 64 + static_cast<unsigned>(std::countr_zero(bits | bit_of(63)));
          count += bits != 0 ? 1 : 0;
          bits &= bits - 1;
        }
      }
      if (count + 64 > most_members) body({members.data(), std::exchange(count, 0)});
    }
  }
  if (count != 0) body({members.data(), count});
}

void for_words(const Threads& threads, const Lines& lines, std::uint64_t work,
               FunctionRef<void(unsigned, Words)> body) {
  const std::size_t words = lines.size() * IndexSet::line_words;
  if (words == 0) return;
  if (threads.count() == 1 || work < least_parallel_work) {
    body(0, {lines.data(), 0, words});
    return;
  }
  const std::size_t chunks =
      std::min<std::uint64_t>(threads.count() * 128U, work / (least_parallel_work / 4));
  const std::size_t grain = units(words, chunks);
  if (grain < 2 * IndexSet::line_words) {
    threads.for_chunks(
        words, std::min(grain, IndexSet::line_words),
        [&](unsigned lane, std::size_t first, std::size_t last) { body(lane, {lines.data(), first, last}); });
    return;
  }
  // A line's number, and not its place in the list, says whose it is. So in every phase, and with every
  // set, an item's data is at the same core.
  constexpr std::size_t most_lines = 1024;
  const unsigned hands = std::bit_floor(std::min(threads.count(), Threads::most_hands));
  const std::size_t block = std::min(most_lines, grain / IndexSet::line_words * hands);
  threads.deal(units(lines.size(), block) * hands, [&](unsigned lane, std::size_t chunk) {
    std::array<std::uint32_t, most_lines> own;
    std::size_t count = 0;
    const std::size_t first = chunk / hands * block;
    for (const std::uint32_t line : std::span(lines).subspan(first, std::min(block, lines.size() - first))) {
      own[count] = line;
      count += ((line / stripe_lines - chunk) & (hands - 1)) == 0 ? 1 : 0;
    }
    if (count != 0) body(lane, {own.data(), 0, count * IndexSet::line_words});
  });
}

}  // namespace gasworks::detail

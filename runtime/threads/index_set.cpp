#include <algorithm>
#include <cstring>

#include <gasworks/runtime/threads/index_set.hpp>

namespace gasworks::detail {
namespace {

using Flag = IndexSet::Flag;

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

std::uint64_t IndexSet::count(const Lines& lines) const {
  std::uint64_t members = 0;
  for (const std::size_t line : lines) {
    for (std::size_t word = 0; word < line_words; ++word)
      members += count_bits(words_[line * line_words + word]);
  }
  return members;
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
  std::size_t grain = units(words, chunks);
  // Whole lines keep two threads from writing to one cache line.
  if (grain > IndexSet::line_words) grain -= grain % IndexSet::line_words;
  threads.for_chunks(words, grain, [&](unsigned lane, std::size_t first, std::size_t last) {
    body(lane, {lines.data(), first, last});
  });
}

}  // namespace gasworks::detail

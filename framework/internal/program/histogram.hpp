#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <vector>

#include <gasworks/internal/program/combiners.hpp>

namespace gasworks {

/// A combiner that counts how often each key occurs. Keys need `==`, `<` and `std::hash`.
template <class Key, class Count = std::uint64_t>
class Histogram {
 public:
  struct Entry {
    Key key;
    Count count;

    template <class Archive>
    void serialize(Archive& archive) {
      archive(key, count);
    }
  };

  Histogram() = default;
  Histogram(const Key& key) { add(key); }

  void add(const Key& key, Count count = 1) {
    if (2 * entries_.size() >= capacity_) [[unlikely]] {
      grow();
    }
    std::uint32_t& slot = slots_[slot_of(key)];
    if (slot != 0) {
      entries_[slot - 1].count += count;
    } else {
      entries_.push_back({key, count});
      slot = static_cast<std::uint32_t>(entries_.size());
    }
  }
  Histogram& operator+=(const Key& key) {
    add(key);
    return *this;
  }
  Histogram& operator+=(const Entry& entry) {
    add(entry.key, entry.count);
    return *this;
  }
  Histogram& operator+=(const Histogram& other) {
    for (const Entry& entry : other.entries_) add(entry.key, entry.count);
    return *this;
  }

  /// The count of distinct keys.
  std::size_t size() const { return entries_.size(); }
  bool empty() const { return entries_.empty(); }
  Count count(const Key& key) const {
    const std::uint32_t slot = empty() ? 0 : slots_[slot_of(key)];
    return slot == 0 ? Count{} : entries_[slot - 1].count;
  }

  /// The entry with the highest count, and on a tie the smallest key. The histogram must not be empty.
  Entry most_common() const {
    Entry best = entries_.front();
    for (const Entry& entry : entries_) {
      if (entry.count > best.count || (entry.count == best.count && entry.key < best.key)) best = entry;
    }
    return best;
  }

  /// The entries in an order that depends on threads and workers.
  auto begin() const { return entries_.begin(); }
  auto end() const { return entries_.end(); }

  /// The entries by key.
  std::vector<Entry> sorted() const {
    std::vector<Entry> entries = entries_;
    std::sort(entries.begin(), entries.end(),
              [](const Entry& left, const Entry& right) { return left.key < right.key; });
    return entries;
  }

  void clear() {
    if (slots_.empty()) return;
    std::fill_n(slots_.data(), capacity_, 0);
    // A table that stays large costs more to clear than to grow again.
    while (capacity_ > 16 * std::max<std::size_t>(entries_.size(), 4)) capacity_ /= 2;
    entries_.clear();
  }

  template <class Archive>
  void serialize(Archive& archive) {
    detail::serialise_vector(archive, entries_);
    if constexpr (Archive::is_loading::value) {
      slots_.clear();
      capacity_ = 0;
      if (!empty()) grow();
    }
  }

  Histogram(const Histogram& other) { *this = other; }
  Histogram(Histogram&& other) noexcept { *this = std::move(other); }
  /// Leaves out the slots that are not in use, of which a histogram that once served a hub has many.
  Histogram& operator=(const Histogram& other) {
    if (this == &other) return *this;
    entries_ = other.entries_;
    slots_.assign(other.slots_.data(), other.slots_.data() + other.capacity_);
    capacity_ = other.capacity_;
    return *this;
  }
  Histogram& operator=(Histogram&& other) noexcept {
    entries_ = std::exchange(other.entries_, {});
    slots_ = std::exchange(other.slots_, {});
    capacity_ = std::exchange(other.capacity_, 0);
    return *this;
  }
  ~Histogram() = default;

 private:
  std::size_t slot_of(const Key& key) const {
    std::size_t slot = ((std::hash<Key>{}(key) * 0x9e3779b97f4a7c15U) >> 32U) & (capacity_ - 1);
    while (slots_[slot] != 0 && !(entries_[slots_[slot] - 1].key == key)) slot = (slot + 1) & (capacity_ - 1);
    return slot;
  }

  [[gnu::noinline]] void grow() {
    capacity_ = std::max<std::size_t>(16, std::bit_ceil(8 * entries_.size()));
    if (slots_.size() < capacity_) slots_.resize(capacity_);
    std::fill_n(slots_.data(), capacity_, 0);
    for (std::size_t index = 0; index < entries_.size(); ++index) {
      slots_[slot_of(entries_[index].key)] = static_cast<std::uint32_t>(index + 1);
    }
  }

  std::vector<Entry> entries_;
  /// An open hash table over the first `capacity_` slots, each one more than an entry's position.
  std::vector<std::uint32_t> slots_;
  std::size_t capacity_ = 0;
};

}  // namespace gasworks

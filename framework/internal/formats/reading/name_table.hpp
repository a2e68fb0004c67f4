#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <string_view>
#include <vector>

#include <gasworks/internal/graph/names.hpp>
#include <gasworks/runtime/core/array.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail::io {

/// Throws unless the text can be a vertex's name.
void check_name(std::string_view name);

/// Numbers names from 0 as they first appear. Any thread may add to it.
class NameTable {
 public:
  /// More threads get more locks. Fewer and larger tables are otherwise quicker, as they get huge pages.
  explicit NameTable(unsigned threads = 1) : shards_(threads == 1 ? 1 : 8 * std::size_t{threads}) {}

  /// Checks a name that is new.
  std::uint32_t number_of(std::string_view name);
  /// By number. Valid until the table changes.
  std::vector<std::string_view> names() const;

 private:
  /// A short name is held in its slot, which halves the cache misses of finding it.
  struct Slot {
    static constexpr std::size_t room = 20;

    std::uint32_t hash;
    std::uint32_t number;
    std::uint32_t length;         // 0 if the slot is free
    std::array<char, room> text;  // the name, or its address

    std::string_view name() const;
  };

  struct alignas(64) Shard {
    Slot& find(std::uint32_t hash, std::string_view name);
    void grow();
    const char* store(std::string_view name);

    std::mutex mutex;
    Array<Slot> slots;
    std::size_t used = 0;
    std::vector<Array<char>> pages;
    std::size_t page_used = 0;
  };

  std::vector<Shard> shards_;
  std::atomic<std::uint64_t> count_{0};
};

struct RankedNames {
  Names names;
  /// The id of each name that this worker gave.
  std::vector<std::uint32_t> ids;
  bool windows1252 = false;
};

/// Ranks the names of all workers together, as UTF-8. Collective.
RankedNames rank_names(const Context& context, std::vector<std::string_view> mine, const std::string& file);

}  // namespace gasworks::detail::io

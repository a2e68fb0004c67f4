#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <string_view>
#include <vector>

#include <gasworks/io/vertex_names.hpp>
#include <gasworks/runtime/core/array.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail::io {

/// Throws unless the text can be a vertex's name.
void check_name(std::string_view name);

/// Numbers names from 0 as they first appear. Any thread may add to it.
class NameTable {
 public:
  /// Checks a name that is new.
  std::uint32_t number_of(std::string_view name);
  /// By number. Valid while the table is.
  std::vector<std::string_view> names() const;

 private:
  struct Slot {
    const char* entry;  // a 32-bit length, then the name; null if the slot is free
    std::uint32_t hash;
    std::uint32_t number;

    std::string_view name() const;
  };

  struct alignas(64) Shard {
    Slot& find(std::uint32_t hash, std::string_view name);
    void grow();
    const char* store(std::string_view name);

    std::mutex mutex;
    std::vector<Slot> slots;
    std::size_t used = 0;
    std::vector<Array<char>> pages;
    std::size_t page_used = 0;
  };

  std::vector<Shard> shards_ = std::vector<Shard>(256);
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

#include <algorithm>
#include <cstring>
#include <deque>
#include <limits>
#include <numeric>

#include <gasworks/internal/formats/common/limits.hpp>
#include <gasworks/internal/formats/reading/name_table.hpp>
#include <gasworks/runtime/files/encoding.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail::io {
namespace {

constexpr std::uint64_t most_names = std::numeric_limits<std::uint32_t>::max();
constexpr const char* too_many_names = "there are more names than the limit of 4,294,967,295";

/// Merges sorted runs, given by their ends, in pairs and in parallel.
template <class Item>
void merge_runs(const Threads& threads, std::vector<Item>& items, std::vector<std::size_t> ends) {
  ends.insert(ends.begin(), 0);
  const std::size_t runs = ends.size() - 1;
  std::vector<Item> merged(runs > 1 ? items.size() : 0);
  for (std::size_t width = 1; width < runs; width *= 2, items.swap(merged)) {
    threads.for_chunks(runs, 2 * width, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
      const auto middle = items.begin() + ends[std::min(first + width, last)];
      std::merge(items.begin() + ends[first], middle, middle, items.begin() + ends[last],
                 merged.begin() + ends[first]);
    });
  }
}

/// A name whose first bytes are at hand, so that most comparisons follow no pointer.
struct SortKey {
  std::uint64_t prefix = 0;
  std::string_view name;
  std::uint32_t number = 0;

  bool operator<(const SortKey& other) const {
    return prefix != other.prefix ? prefix < other.prefix : name < other.name;
  }
};

std::vector<SortKey> sorted(const Threads& threads, const std::vector<std::string_view>& names) {
  std::vector<SortKey> keys(names.size());
  const std::size_t run = std::max<std::size_t>(4096, names.size() / threads.count() + 1);
  std::vector<std::size_t> ends((names.size() + run - 1) / run);
  threads.for_chunks(names.size(), run, [&](unsigned /*lane*/, std::size_t begin, std::size_t end) {
    for (std::size_t number = begin; number < end; ++number) {
      const std::string_view name = names[number];
      keys[number] = {.name = name, .number = static_cast<std::uint32_t>(number)};
      for (std::size_t at = 0; at < 8; ++at) {
        keys[number].prefix =
            keys[number].prefix << 8U | static_cast<unsigned char>(at < name.size() ? name[at] : 0);
      }
    }
    if (!std::is_sorted(keys.begin() + begin, keys.begin() + end))
      std::sort(keys.begin() + begin, keys.begin() + end);
    ends[begin / run] = end;
  });
  merge_runs(threads, keys, ends);
  return keys;
}

/// Converts names that are not UTF-8, and returns whether any worker had one.
bool convert_to_utf8(const Context& context, std::vector<std::string_view>& names,
                     std::deque<std::string>& storage, const std::string& file) {
  std::pair<std::string, std::string> examples;  // of UTF-8, and of the other kind
  for (std::string_view& name : names) {
    if (is_ascii(name)) continue;
    const bool utf8 = is_utf8(name);
    (utf8 ? examples.first : examples.second) = name;
    if (!utf8) name = storage.emplace_back(as_utf8(name));
  }
  for (const auto& [utf8, other] : all_gather(context, examples)) {
    if (!utf8.empty()) examples.first = utf8;
    if (!other.empty()) examples.second = other;
  }
  if (!examples.first.empty() && !examples.second.empty()) {
    throw Error(file + ": some names are UTF-8, such as " + shown(examples.first) +
                ", and some are not, such as " + shown(examples.second) +
                "; name the encoding with --encoding (utf-8 finds the line at fault)");
  }
  return !examples.second.empty();
}

}  // namespace

void check_name(std::string_view name) {
  if (name.empty()) throw Error("a vertex's name is empty");
  if (name.size() > longest_name)
    throw Error("the name " + shown(name) + " is longer than the limit of 64 KiB");
  if (name.find('\0') != std::string_view::npos) throw Error("the name " + shown(name) + " has a zero byte");
  if (!is_utf8(name) && !looks_like_windows1252(name)) {
    throw Error(
        "the name " + shown(name) +
        " is not UTF-8, and does not look like Windows-1252; name the file's encoding with --encoding");
  }
}

std::string_view NameTable::Slot::name() const {
  const char* start = text.data();
  if (length > room) std::memcpy(static_cast<void*>(&start), text.data(), sizeof start);
  return {start, length};
}

NameTable::Slot& NameTable::Shard::find(std::uint32_t hash, std::string_view name) {
  for (std::size_t index = hash;; ++index) {
    Slot& slot = slots[index & (slots.size() - 1)];
    if (slot.length == 0 || (slot.hash == hash && slot.name() == name)) return slot;
  }
}

void NameTable::Shard::grow() {
  for (const Slot& slot : std::exchange(slots, Array<Slot>(std::max<std::size_t>(8, 2 * slots.size())))) {
    if (slot.length != 0) find(slot.hash, {}) = slot;
  }
}

const char* NameTable::Shard::store(std::string_view name) {
  const std::size_t needed = name.size();
  if (pages.empty() || page_used + needed > pages.back().size()) {
    pages.emplace_back(std::max(needed, std::size_t{256} << std::min<std::size_t>(pages.size(), 13)));
    page_used = 0;
  }
  char* entry = pages.back().data() + std::exchange(page_used, page_used + needed);
  name.copy(entry, needed);
  return entry;
}

std::uint32_t NameTable::number_of(std::string_view name) {
  const std::uint64_t hash = std::hash<std::string_view>()(name);
  Shard& shard = shards_[(hash >> 32U) % shards_.size()];
  const std::scoped_lock lock(shard.mutex);
  if (3 * shard.used >= 2 * shard.slots.size()) shard.grow();
  Slot& slot = shard.find(static_cast<std::uint32_t>(hash), name);
  if (slot.length == 0) {
    check_name(name);
    const std::uint64_t number = count_++;
    if (number >= most_names) throw Error(too_many_names);
    if (name.size() <= Slot::room) {
      name.copy(slot.text.data(), name.size());
    } else {
      const char* stored = shard.store(name);
      std::memcpy(slot.text.data(), static_cast<const void*>(&stored), sizeof stored);
    }
    slot.hash = static_cast<std::uint32_t>(hash);
    slot.number = static_cast<std::uint32_t>(number);
    slot.length = static_cast<std::uint32_t>(name.size());
    ++shard.used;
  }
  return slot.number;
}

std::vector<std::string_view> NameTable::names() const {
  std::vector<std::string_view> names(count_);
  for (const Shard& shard : shards_) {
    for (const Slot& slot : shard.slots) {
      if (slot.length != 0) names[slot.number] = slot.name();
    }
  }
  return names;
}

RankedNames rank_names(const Context& context, std::vector<std::string_view> mine, const std::string& file) {
  const Threads& threads = context.detail().pool;
  RankedNames ranked;
  std::deque<std::string> converted;
  ranked.windows1252 = convert_to_utf8(context, mine, converted, file);
  const std::vector<SortKey> keys = sorted(threads, mine);
  mine.clear();

  std::vector<Bytes> received;
  if (context.workers() == 1) {
    for (const SortKey& key : keys) mine.push_back(key.name);
  } else {
    Bytes bytes;
    for (const SortKey& key : keys) {
      write(bytes, static_cast<std::uint32_t>(key.name.size()));
      bytes.append(key.name.data(), key.name.size());
    }
    received = exchange(context, std::vector<Bytes>(context.workers(), bytes));
    std::vector<std::size_t> ends;
    for (const Bytes& part : received) {
      for (ByteReader reader(part); !reader.done();) {
        const auto name = reader.take(read<std::uint32_t>(reader));
        mine.emplace_back(reinterpret_cast<const char*>(name.data()), name.size());
      }
      ends.push_back(mine.size());
    }
    merge_runs(threads, mine, ends);
  }
  ranked.names = std::make_shared<const VertexNames>(std::move(mine));
  if (ranked.names->size() > most_names) throw Error(file + ": " + too_many_names);

  ranked.ids.resize(keys.size());
  std::uint32_t id = 0;
  for (const SortKey& key : keys) {
    while (ranked.names->name(id) != key.name) ++id;
    ranked.ids[key.number] = id;
  }
  return ranked;
}

}  // namespace gasworks::detail::io

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

#include <gasworks/internal/formats/common/collective_steps.hpp>
#include <gasworks/internal/formats/writing/sorted_rows.hpp>
#include <gasworks/runtime/core/hash.hpp>

namespace gasworks::detail::io {
namespace {

constexpr std::size_t rows_a_bucket = 16384;
constexpr std::size_t samples_a_bucket = 16;
constexpr std::size_t rows_a_slab = std::size_t{1} << 20U;

template <class T>
std::uint64_t as_word(const T& value, bool largest_is_infinite, std::vector<std::string_view>& texts) {
  if constexpr (std::is_same_v<T, std::string>) {
    texts.emplace_back(value);
    return texts.size() - 1;
  } else if constexpr (std::is_floating_point_v<T>) {
    return std::bit_cast<std::uint64_t>(static_cast<double>(value));
  } else {
    return largest_is_infinite && value == std::numeric_limits<T>::max() ? ~std::uint64_t{0}
                                                                         : static_cast<std::uint64_t>(value);
  }
}

}  // namespace

CellType cell_type(const Table::Column& column) {
  if (column.style != Table::Style::plain)
    return column.style == Table::Style::vertex ? CellType::vertex : CellType::whole_or_infinite;
  return std::visit(
      []<class T>(const std::vector<T>& /*values*/) {
        if (std::is_floating_point_v<T>)
          return sizeof(T) == sizeof(float) ? CellType::single : CellType::real;
        if (std::is_integral_v<T>) return std::is_signed_v<T> ? CellType::integer : CellType::whole;
        return CellType::text;
      },
      column.values);
}

/// One bucket's rows, and what sorting them takes.
struct SortedRows::Workspace {
  void add(ByteReader& reader, const Table& table);
  void sort(std::size_t columns, std::size_t key_columns);

  std::vector<std::size_t> rows;
  std::vector<std::uint64_t> words;
  std::vector<std::string_view> texts;
  std::vector<std::uint32_t> order;
  std::vector<std::uint64_t> keys;
  std::vector<std::uint64_t> spare_keys;
};

void SortedRows::Workspace::add(ByteReader& reader, const Table& table) {
  const std::size_t columns = table.columns().size();
  const std::size_t first = words.size();
  const auto count = read<std::uint64_t>(reader);
  reader.expect(count);
  words.resize(first + count * columns);
  reader.copy_to(words.data() + first, count * columns * sizeof(std::uint64_t));
  for (std::size_t column = 0; column < columns; ++column) {
    if (cell_type(table.columns()[column]) != CellType::text) continue;
    for (std::size_t at = first + column; at < words.size(); at += columns) {
      const auto text = reader.take(read<std::uint64_t>(reader));
      words[at] = texts.size();
      texts.emplace_back(reinterpret_cast<const char*>(text.data()), text.size());
    }
  }
}

void SortedRows::Workspace::sort(std::size_t columns, std::size_t key_columns) {
  const std::size_t size = words.size() / columns;
  const auto key_of = [&](std::size_t row) {
    return Key(words[row * columns], key_columns == 2 ? words[row * columns + 1] : 0);
  };
  Key low(~VertexId{0}, ~VertexId{0});
  Key high(0, 0);
  bool sorted = true;
  for (std::size_t row = 0; row < size; ++row) {
    const Key current = key_of(row);
    low = {std::min(low.first, current.first), std::min(low.second, current.second)};
    high = {std::max(high.first, current.first), std::max(high.second, current.second)};
    sorted = sorted && (row == 0 || key_of(row - 1) <= current);
  }
  order.resize(size);
  std::iota(order.begin(), order.end(), 0);
  if (sorted) return;

  // A bucket's keys lie close together, so key and row nearly always fit in one word, for a radix sort.
  const auto row_bits = static_cast<unsigned>(std::bit_width(size));
  const auto second_bits = static_cast<unsigned>(std::bit_width(high.second - low.second));
  const auto bits = row_bits + second_bits + static_cast<unsigned>(std::bit_width(high.first - low.first));
  if (bits >= 64) {
    std::sort(order.begin(), order.end(),
              [&](std::uint32_t one, std::uint32_t other) { return key_of(one) < key_of(other); });
    return;
  }
  keys.resize(size);
  spare_keys.resize(size);
  for (std::size_t row = 0; row < size; ++row) {
    const Key current = key_of(row);
    keys[row] =
        ((current.first - low.first) << second_bits | (current.second - low.second)) << row_bits | row;
  }
  constexpr unsigned digit_bits = 11;
  for (unsigned shift = row_bits; shift < bits; shift += digit_bits, keys.swap(spare_keys)) {
    std::array<std::uint32_t, 1U << digit_bits> starts{};
    for (const std::uint64_t packed : keys) ++starts[(packed >> shift) % starts.size()];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::uint32_t{0});
    for (const std::uint64_t packed : keys) spare_keys[starts[(packed >> shift) % starts.size()]++] = packed;
  }
  for (std::size_t row = 0; row < size; ++row)
    order[row] = static_cast<std::uint32_t>(keys[row] & ((std::uint64_t{1} << row_bits) - 1));
}

SortedRows::SortedRows(const Context& context, const Table& table, Ends ends)
    : context_(context), table_(table), ends_(ends), size_(table.rows() * (ends == Ends::both_ways ? 2 : 1)) {
  for (std::size_t column = 0; column < table.key_columns(); ++column) {
    const Table::Values& values = table.columns()[column].values;
    if (const auto* narrow = std::get_if<std::vector<std::uint32_t>>(&values))
      narrow_[column] = narrow->data();
    if (const auto* wide = std::get_if<std::vector<std::uint64_t>>(&values)) wide_[column] = wide->data();
  }
  choose_splitters();
  // Each slab has an offset for each bucket, so slabs grow where those would outweigh the rows.
  const std::size_t slab_size =
      std::clamp<std::size_t>(64 * splitters_.size(), rows_a_slab, std::size_t{1} << 31U);
  slabs_.resize((size_ + slab_size - 1) / slab_size);
  context.detail().pool.for_chunks(size_, slab_size,
                                   [&](unsigned /*lane*/, std::size_t begin, std::size_t end) {
                                     fill(slabs_[begin / slab_size], begin, end);
                                   });
}

inline SortedRows::Key SortedRows::key(std::size_t row) const {
  const std::size_t index = ends_ == Ends::both_ways ? row / 2 : row;
  const auto end = [&](std::size_t column) {
    return narrow_[column] != nullptr ? narrow_[column][index] : wide_[column][index];
  };
  if (table_.key_columns() == 1) return {end(0), 0};
  const VertexId source = end(0);
  const VertexId target = end(1);
  if (ends_ == Ends::both_ways) return row % 2 == 0 ? Key(source, target) : Key(target, source);
  return table_.directed() ? Key(source, target) : Key(std::min(source, target), std::max(source, target));
}

void SortedRows::choose_splitters() {
  constexpr std::size_t stride = rows_a_bucket / samples_a_bucket;
  std::vector<Key> mine;
  for (std::size_t begin = 0; begin + stride <= size_; begin += stride)
    mine.push_back(key(begin + mix(begin) % stride));
  std::vector<Key> samples;
  for (const std::vector<Key>& part : all_gather(context_, mine))
    samples.insert(samples.end(), part.begin(), part.end());
  std::sort(samples.begin(), samples.end());
  for (std::size_t index = samples_a_bucket; index < samples.size(); index += samples_a_bucket) {
    splitters_.emplace_back(samples[index].first, ends_ == Ends::both_ways ? 0 : samples[index].second);
  }
  splitters_.erase(std::unique(splitters_.begin(), splitters_.end()), splitters_.end());
}

void SortedRows::fill(Slab& slab, std::size_t begin, std::size_t end) const {
  __extension__ using Wide = unsigned __int128;
  const auto widen = [](const Key& pair) { return Wide{pair.first} << 64U | pair.second; };
  // Bucket b holds the keys from bounds[b] up to bounds[b + 1].
  std::vector<Wide> bounds{0};
  for (const Key& splitter : splitters_) bounds.push_back(widen(splitter));
  std::vector<std::uint32_t> buckets(end - begin);
  slab.first = begin;
  slab.starts.resize(bounds.size() + 2);

  // Several searches advance together and without branches, so that none waits for another's loads.
  constexpr std::size_t together = 4;
  for (std::size_t row = begin; row < end; row += together) {
    std::array<Wide, together> wanted{};
    std::array<std::size_t, together> found{};
    for (std::size_t index = 0; index < together; ++index)
      wanted[index] = widen(key(std::min(row + index, end - 1)));
    for (std::size_t left = bounds.size(); left > 1; left -= left / 2) {
#pragma GCC unroll 4
      for (std::size_t index = 0; index < together; ++index)
        found[index] += (left / 2) * std::size_t{bounds[found[index] + left / 2] <= wanted[index]};
    }
    for (std::size_t index = 0; index < std::min(together, end - row); ++index) {
      buckets[row + index - begin] = static_cast<std::uint32_t>(found[index]);
      ++slab.starts[found[index] + 2];
    }
  }
  std::partial_sum(slab.starts.begin(), slab.starts.end(), slab.starts.begin());
  slab.rows.resize(end - begin);
  for (std::uint32_t row = 0; row < buckets.size(); ++row) slab.rows[slab.starts[buckets[row] + 1]++] = row;
}

void SortedRows::fetch(std::size_t bucket, Workspace& space) const {
  space.rows.clear();
  space.texts.clear();
  for (const Slab& slab : slabs_) {
    for (std::uint32_t at = slab.starts[bucket]; at < slab.starts[bucket + 1]; ++at)
      space.rows.push_back(slab.first + slab.rows[at]);
  }
  const std::size_t columns = table_.columns().size();
  space.words.resize(space.rows.size() * columns);
  for (std::size_t index = 0; index < space.rows.size(); ++index) {
    const Key ends = key(space.rows[index]);
    space.words[index * columns] = ends.first;
    if (table_.key_columns() == 2) space.words[index * columns + 1] = ends.second;
  }
  const unsigned halve = ends_ == Ends::both_ways ? 1 : 0;
  for (std::size_t column = table_.key_columns(); column < columns; ++column) {
    const bool infinite = table_.columns()[column].style == Table::Style::largest_is_infinite;
    std::visit(
        [&](const auto& values) {
          for (std::size_t index = 0; index < space.rows.size(); ++index) {
            space.words[index * columns + column] =
                as_word(values[space.rows[index] >> halve], infinite, space.texts);
          }
        },
        table_.columns()[column].values);
  }
}

/// Worker 0 gets a message for each other worker and bucket, in that order.
std::vector<Bytes> SortedRows::fetch_from_others(std::size_t first, std::size_t count) const {
  std::vector<Bytes> mine(context_.rank() == 0 ? 0 : count);
  context_.detail().pool.for_chunks(
      mine.size(), 1, [&](unsigned /*lane*/, std::size_t index, std::size_t /*end*/) {
        Workspace space;
        fetch(first + index, space);
        write<std::uint64_t>(mine[index], space.rows.size());
        mine[index].append(space.words.data(), space.words.size() * sizeof(std::uint64_t));
        for (const std::string_view text : space.texts) {
          write<std::uint64_t>(mine[index], text.size());
          mine[index].append(text.data(), text.size());
        }
      });
  Bytes message;
  for (const Bytes& bucket : mine) {
    write<std::uint64_t>(message, bucket.size());
    message.append(bucket.data(), bucket.size());
  }
  std::vector<Bytes> buckets;
  for (const Bytes& received : gather_at_first_worker(context_, std::move(message))) {
    for (ByteReader reader(received); !reader.done();)
      buckets.emplace_back(reader.take(read<std::uint64_t>(reader)));
  }
  return buckets;
}

void SortedRows::visit(FunctionRef<void(const RowBatch&, std::string&)> format,
                       FunctionRef<void(std::string_view)> emit) const {
  const Threads& threads = context_.detail().pool;
  const std::size_t round =
      on_first_worker(context_, [&] { return std::max<std::size_t>(8, 2 * std::size_t{threads.count()}); });
  const std::size_t buckets = splitters_.size() + 1;
  std::vector<Workspace> spaces(threads.count());
  // One task of each round emits the texts of the round before, so that writing overlaps with formatting.
  std::vector<std::string> texts(round);
  std::vector<std::string> finished(round);
  for (std::size_t first = 0; first < buckets + round; first += round, texts.swap(finished)) {
    const std::size_t count = std::min(round, buckets - std::min(first, buckets));
    const std::vector<Bytes> others = fetch_from_others(first, count);
    const auto run_task = [&](unsigned lane, std::size_t task, std::size_t /*end*/) {
      if (task == 0) {
        for (std::string& text : finished) {
          emit(text);
          text.clear();
        }
        return;
      }
      Workspace& space = spaces[lane];
      fetch(first + task - 1, space);
      for (std::size_t index = task - 1; index < others.size(); index += count) {
        ByteReader reader(others[index]);
        space.add(reader, table_);
      }
      space.sort(table_.columns().size(), table_.key_columns());
      format(RowBatch(table_.columns().size(), space.words, space.order, space.texts), texts[task - 1]);
    };
    on_first_worker(context_, [&] { threads.for_chunks(count + 1, 1, run_task); });
  }
}

}  // namespace gasworks::detail::io

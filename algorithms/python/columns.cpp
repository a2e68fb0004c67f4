// From the workers' tables to NumPy's arrays. Sorting ten million rows in NumPy would take as long as most
// algorithms do, so they are dealt into buckets that fit the cache, and each bucket is sorted by radix.
#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <numeric>
#include <span>
#include <string>
#include <variant>

#include <gasworks/algorithms/python/module.hpp>
#include <gasworks/runtime/core/array.hpp>

namespace gasworks::python {
namespace {

using Columns = std::vector<Table::Column>;

/// So many counters, or places being written, stay in the first-level cache.
constexpr unsigned digit_bits = 11;
constexpr std::size_t digit_values = std::size_t{1} << digit_bits;
/// Rows that one task deals into the buckets.
constexpr std::size_t chunk_rows = std::size_t{1} << 18U;

template <class T>
using Widened = std::conditional_t<
    std::is_floating_point_v<T>, double,
    std::conditional_t<std::is_unsigned_v<T>, std::uint64_t,
                       std::conditional_t<std::is_signed_v<T>, std::int64_t, std::string>>>;

/// The type's largest value stands for infinity.
template <class T>
double or_infinity(T value) {
  return value == std::numeric_limits<T>::max() ? std::numeric_limits<double>::infinity()
                                                : static_cast<double>(value);
}

/// Calls `use(values, convert)`, where `convert` gives a value as Python gets it.
void visit_column(const Table::Column& column, const auto& use) {
  const auto with_values = [&]<class T>(const std::vector<T>& values) {
    if constexpr (std::is_unsigned_v<T>) {
      if (column.style == Table::Style::largest_is_infinite)
        return use(values, [](T value) { return or_infinity(value); });
    }
    use(values, [](const T& value) { return Widened<T>{value}; });
  };
  std::visit(with_values, column.values);
}

/// A column's width may differ between workers.
Columns concatenated(const std::vector<Table>& tables) {
  Columns all;
  for (const Table& table : tables) {
    for (std::size_t index = 0; index < table.columns().size(); ++index) {
      const Table::Column& part = table.columns()[index];
      visit_column(part, [&](const auto& values, auto convert) {
        using Values = std::vector<decltype(convert(values[0]))>;
        if (index == all.size()) all.push_back({part.name, Values(), part.style});
        std::ranges::transform(values, std::back_inserter(std::get<Values>(all[index].values)), convert);
      });
    }
  }
  return all;
}

/// A row's key, and its place in the table. A vertex is both `u` and `v`.
template <class Word>
struct Key {
  Word u, v, row;
};

/// Sorts stably by the low `bits` of a member. The keys end in `keys`, which may swap with `spare`.
template <class Word>
void sort_by(Word Key<Word>::* member, unsigned bits, std::span<Key<Word>>& keys,
             std::span<Key<Word>>& spare) {
  for (unsigned shift = 0; shift < bits; shift += digit_bits) {
    const auto digit = [=](const Key<Word>& key) { return (key.*member >> shift) % digit_values; };
    std::array<Word, digit_values> starts{};
    for (const Key<Word>& key : keys) ++starts[digit(key)];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), Word{0});
    for (const Key<Word>& key : keys) spare[starts[digit(key)]++] = key;
    std::swap(keys, spare);
  }
}

/// Calls `take(first, keys)` for each run of the sorted keys, on any thread.
template <class Word>
void sort_keys(const detail::Threads& threads, const Table& shape, const std::vector<Word>& u,
               const std::vector<Word>& v, const auto& take) {
  const bool turns = !shape.directed();
  const auto key_of = [&, turns](std::size_t row) {
    return Key<Word>{turns ? std::min(u[row], v[row]) : u[row], turns ? std::max(u[row], v[row]) : v[row],
                     static_cast<Word>(row)};
  };
  const std::size_t chunks = u.size() / chunk_rows + 1;
  const auto for_rows = [&](const auto& body) {
    threads.for_chunks(u.size(), chunk_rows, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
      body(first / chunk_rows, first, last);
    });
  };

  std::vector<Word> bits_seen(chunks);
  for_rows([&](std::size_t chunk, std::size_t first, std::size_t last) {
    Word seen = 0;
    for (std::size_t row = first; row < last; ++row) seen |= u[row] | v[row];
    bits_seen[chunk] = seen;
  });
  const auto id_bits = static_cast<unsigned>(std::bit_width(std::ranges::max(bits_seen)));
  // A bucket should have more rows than a digit has counters.
  const unsigned bucket_bits =
      std::clamp(static_cast<unsigned>(std::bit_width(u.size() / (4 * digit_values))), 1U, digit_bits);
  const unsigned shift = id_bits - std::min(id_bits, bucket_bits);
  const std::size_t buckets = std::size_t{1} << bucket_bits;

  std::vector<std::vector<std::size_t>> places(chunks, std::vector<std::size_t>(buckets));
  for_rows([&](std::size_t chunk, std::size_t first, std::size_t last) {
    std::size_t* counts = places[chunk].data();
    for (std::size_t row = first; row < last; ++row) ++counts[key_of(row).u >> shift];
  });
  std::vector<std::size_t> starts(buckets + 1);
  for (std::size_t bucket = 0; bucket < buckets; ++bucket) {
    std::size_t& next = starts[bucket + 1] = starts[bucket];
    for (std::vector<std::size_t>& own : places) next += std::exchange(own[bucket], next);
  }
  detail::Array<Key<Word>> dealt(u.size(), detail::Content::unset);
  for_rows([&](std::size_t chunk, std::size_t first, std::size_t last) {
    std::size_t* next = places[chunk].data();
    for (std::size_t row = first; row < last; ++row) {
      const Key<Word> key = key_of(row);
      dealt[next[key.u >> shift]++] = key;
    }
  });

  std::vector<std::vector<Key<Word>>> spares(threads.count());
  threads.deal(buckets, [&](unsigned lane, std::size_t bucket) {
    std::span keys(dealt.data() + starts[bucket], dealt.data() + starts[bucket + 1]);
    spares[lane].resize(std::max(spares[lane].size(), keys.size()));
    std::span spare(spares[lane].data(), keys.size());
    if (shape.key_columns() == 2) sort_by(&Key<Word>::v, id_bits, keys, spare);
    sort_by(&Key<Word>::u, shift, keys, spare);
    take(starts[bucket], keys);
  });
}

/// `places` has room for each column's values, as `visit_column` converts them.
template <class Word>
void fill_sorted(const detail::Threads& threads, const Table& shape, const Columns& columns,
                 const std::vector<void*>& places) {
  const std::size_t last_key = shape.key_columns() - 1;
  const auto take = [&](std::size_t first, std::span<const Key<Word>> keys) {
    std::ranges::transform(keys, static_cast<std::uint64_t*>(places[0]) + first, &Key<Word>::u);
    std::ranges::transform(keys, static_cast<std::uint64_t*>(places[last_key]) + first, &Key<Word>::v);
    for (std::size_t index = last_key + 1; index < columns.size(); ++index) {
      visit_column(columns[index], [&](const auto& values, auto convert) {
        auto* next = static_cast<decltype(convert(values[0]))*>(places[index]) + first;
        for (const Key<Word>& key : keys) *next++ = convert(values[key.row]);
      });
    }
  };
  sort_keys(threads, shape, std::get<std::vector<Word>>(columns[0].values),
            std::get<std::vector<Word>>(columns[last_key].values), take);
}

bool is_narrow(const Table& table) {
  return table.rows() <= std::numeric_limits<std::uint32_t>::max() &&
         std::ranges::all_of(std::span(table.columns()).first(table.key_columns()), [](const auto& column) {
           return std::holds_alternative<std::vector<std::uint32_t>>(column.values);
         });
}

}  // namespace

py::list columns_of(const std::vector<Table>& tables, unsigned threads) {
  py::list result;
  if (tables.empty()) return result;
  const Table& shape = tables[0];
  const bool narrow = tables.size() == 1 && is_narrow(shape);
  std::size_t rows = 0;
  for (const Table& table : tables) rows += table.rows();

  std::vector<py::object> arrays;
  std::vector<std::vector<std::string>> texts(shape.columns().size());
  std::vector<void*> places;
  for (const Table::Column& column : shape.columns()) {
    visit_column(column, [&](const auto& values, auto convert) {
      using T = decltype(convert(values[0]));
      if constexpr (std::is_arithmetic_v<T>) {
        py::array_t<T> array(static_cast<py::ssize_t>(rows));
        places.push_back(array.mutable_data());
        arrays.push_back(std::move(array));
      } else {
        texts[places.size()].resize(rows);
        places.push_back(texts[places.size()].data());
        arrays.push_back(py::list());
      }
    });
  }
  {
    const py::gil_scoped_release release;
    const detail::Threads pool(threads);
    if (narrow) {
      fill_sorted<std::uint32_t>(pool, shape, shape.columns(), places);
    } else {
      fill_sorted<std::uint64_t>(pool, shape, concatenated(tables), places);
    }
  }
  for (std::size_t index = 0; index < arrays.size(); ++index) {
    const Table::Column& column = shape.columns()[index];
    for (const std::string& text : texts[index]) py::list(arrays[index]).append(py::bytes(text));
    const bool holds_vertices = index < shape.key_columns() || column.style == Table::Style::vertex;
    result.append(py::make_tuple(column.name, holds_vertices, arrays[index]));
  }
  return result;
}

}  // namespace gasworks::python

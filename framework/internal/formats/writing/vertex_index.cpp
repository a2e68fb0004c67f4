#include <algorithm>
#include <iterator>

#include <gasworks/internal/formats/common/collective_steps.hpp>
#include <gasworks/internal/formats/writing/vertex_index.hpp>

namespace gasworks::detail::io {
namespace {

using Ids = std::vector<VertexId>;

template <class Visit>
void each_key(const Table& table, const Visit& visit) {
  for (std::size_t column = 0; column < table.key_columns(); ++column) {
    const Table::Values& values = table.columns()[column].values;
    if (const auto* narrow = std::get_if<std::vector<std::uint32_t>>(&values)) {
      for (const VertexId id : *narrow) visit(id);
    } else {
      for (const VertexId id : std::get<Ids>(values)) visit(id);
    }
  }
}

Ids united(const Ids& first, const Ids& second) {
  Ids both;
  std::set_union(first.begin(), first.end(), second.begin(), second.end(), std::back_inserter(both));
  return both;
}

Ids without(const Ids& first, const Ids& second) {
  Ids rest;
  std::set_difference(first.begin(), first.end(), second.begin(), second.end(), std::back_inserter(rest));
  return rest;
}

Ids distinct_keys(const Table& table) {
  VertexId largest = 0;
  each_key(table, [&](VertexId id) { largest = std::max(largest, id); });
  Ids ids;
  if (largest / 32 <= table.rows()) {
    std::vector<bool> present(largest + 1);
    each_key(table, [&](VertexId id) { present[id] = true; });
    for (VertexId id = 0; id <= largest; ++id) {
      if (present[id]) ids.push_back(id);
    }
    return ids;
  }
  // Repeats are dropped in rounds, so that no list holds every end.
  Ids fresh;
  const auto drop_repeats = [&] {
    std::sort(fresh.begin(), fresh.end());
    fresh.erase(std::unique(fresh.begin(), fresh.end()), fresh.end());
    ids = united(ids, fresh);
    fresh.clear();
  };
  each_key(table, [&](VertexId id) {
    fresh.push_back(id);
    if (fresh.size() > ids.size() + 65536) drop_repeats();
  });
  drop_repeats();
  return ids;
}

Ids keys_of_all_workers(const Context& context, const Table& table) {
  Ids ids = distinct_keys(table);
  Bytes mine;
  if (context.rank() != 0) write(mine, std::exchange(ids, {}));
  for (const Bytes& received : gather_at_first_worker(context, std::move(mine))) {
    if (ByteReader reader(received); !reader.done()) ids = united(ids, read<Ids>(reader));
  }
  return ids;
}

}  // namespace

VertexIndex::VertexIndex(const Context& context, const Table& edges, const Table* vertices) {
  const Ids ends = keys_of_all_workers(context, edges);
  const Ids listed = vertices != nullptr ? keys_of_all_workers(context, *vertices) : Ids();
  all_ = united(ends, listed);
  isolated_ = without(listed, ends);
  unlisted_ = without(ends, listed);
}

std::uint64_t VertexIndex::number_of(VertexId id) const {
  if (all_.back() - all_.front() == all_.size() - 1) return id - all_.front() + 1;
  return std::lower_bound(all_.begin(), all_.end(), id) - all_.begin() + 1;
}

}  // namespace gasworks::detail::io

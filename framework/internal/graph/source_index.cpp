#include <algorithm>
#include <array>

#include <gasworks/internal/graph/id_index.hpp>
#include <gasworks/internal/graph/source_index.hpp>

namespace gasworks::detail {

SourceIndex::SourceIndex(const Threads& threads, const EdgeTable& table)
    : table_(table), groups_(table.size() / group_size + 1) {
  threads.for_chunks(table.size(), edge_grain, [&](unsigned /*lane*/, LocalEdge begin, LocalEdge end) {
    table.for_source_blocks(begin, end, [&](LocalEdge first, std::span<const LocalVertex> sources) {
      for (std::size_t start = 0; start < sources.size(); start += group_size) {
        std::uint32_t steps = 0;
        std::uint32_t all = 0;
        for (std::size_t index = std::min(sources.size(), start + group_size) - 1; index > start; --index) {
          const std::uint32_t step = sources[index] - sources[index - 1];
          steps = (steps | step) << 2U;
          all |= step;
        }
        groups_[(first + start) / group_size] = {all < 4 ? sources[start] : no_vertex, steps};
      }
    });
  });
}

inline LocalVertex SourceIndex::source_of(LocalEdge edge) const {
  const Group group = groups_[edge / group_size];
  if (group.source == no_vertex) [[unlikely]] {
    return table_.source_of(edge);
  }
  std::uint32_t sums = group.steps << (30 - 2 * (edge % group_size));
  sums = (sums & 0x33333333U) + ((sums >> 2U) & 0x33333333U);
  return group.source + ((((sums + (sums >> 4U)) & 0x0f0f0f0fU) * 0x01010101U) >> 24U);
}

void SourceIndex::for_tasks(const IndexSet& set, Words words,
                            FunctionRef<void(std::span<EdgeTask>)> body) const {
  std::array<EdgeTask, Words::most_members> tasks;
  words.for_each_block(set, [&](std::span<const std::size_t> edges) {
    const LocalVertex* targets = table_.targets.data();
    for (const LocalEdge edge : edges) {
      prefetch(targets + edge);
      prefetch(&groups_[edge / group_size]);
    }
    for (std::size_t index = 0; index < edges.size(); ++index)
      tasks[index] = {edges[index], source_of(edges[index]), targets[edges[index]]};
    body({tasks.data(), edges.size()});
  });
}

}  // namespace gasworks::detail

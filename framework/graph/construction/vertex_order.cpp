#include <array>
#include <bit>

#include <gasworks/graph/construction/vertex_order.hpp>
#include <gasworks/graph/fragment.hpp>

namespace gasworks::detail {
namespace {

constexpr std::size_t class_count = 33;

/// Counts from the largest degrees.
constexpr std::size_t degree_class(std::uint32_t degree) { return class_count - 1 - std::bit_width(degree); }

}  // namespace

VertexOrder order_vertices(const Threads& /*threads*/, const PlainAdjacency& plain) {
  const auto vertices = static_cast<LocalVertex>(plain.lengths.size());
  std::array<LocalVertex, class_count + 1> next{};
  LocalVertex busiest = 0;
  for (LocalVertex vertex = 0; vertex < vertices; ++vertex) {
    ++next[degree_class(plain.degree(vertex)) + 1];
    if (plain.lengths[vertex] > plain.lengths[busiest]) busiest = vertex;
  }
  for (std::size_t rank = 1; rank <= class_count; ++rank) next[rank] += next[rank - 1];
  VertexOrder order{.numbers = Array<LocalVertex>(vertices),
                    .heavy_end = next[degree_class(heavy_degree) + 1]};

  Array<LocalVertex> queue(vertices + std::size_t{1});
  Array<std::uint64_t> seen(vertices / 64 + 1);
  std::size_t tail = 0;
  const auto reach = [&](LocalVertex vertex) {
    const std::uint64_t word = seen[vertex / 64];
    queue[tail] = vertex;
    tail += ((word >> (vertex % 64)) & 1U) ^ 1U;
    seen[vertex / 64] = word | (std::uint64_t{1} << (vertex % 64));
  };
  if (vertices != 0) reach(busiest);
  LocalVertex root = 0;
  for (std::size_t head = 0; head < vertices; ++head) {
    while (head == tail) reach(root++);
    // Entries past the tail are zero or stale, and harmless to fetch.
    constexpr std::size_t ahead = 12;
    if (head + 2 * ahead < vertices) {
      __builtin_prefetch(&plain.starts[queue[head + 2 * ahead]]);
      __builtin_prefetch(&plain.lengths[queue[head + 2 * ahead]]);
      __builtin_prefetch(plain.neighbours.data() + plain.starts[queue[head + ahead]]);
    }
    const LocalVertex vertex = queue[head];
    order.numbers[vertex] = next[degree_class(plain.degree(vertex))]++;
    if (tail == vertices) continue;
    for (const LocalVertex neighbour : plain.of(vertex)) reach(neighbour);
  }
  return order;
}

}  // namespace gasworks::detail

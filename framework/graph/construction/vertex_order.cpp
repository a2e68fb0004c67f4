#include <algorithm>
#include <array>
#include <bit>
#include <utility>
#include <vector>

#include <gasworks/graph/construction/vertex_order.hpp>
#include <gasworks/graph/fragment.hpp>
#include <gasworks/runtime/core/prefetch.hpp>

namespace gasworks::detail {
namespace {

/// Each degree below this has a class of its own, so that the processor foresees where short lists end.
constexpr std::uint32_t exact_degrees = 16;
constexpr std::size_t class_count = exact_degrees + 33 - std::bit_width(exact_degrees);

/// Counts from the largest degrees.
constexpr std::uint8_t degree_class(std::uint32_t degree) {
  return static_cast<std::uint8_t>(degree < exact_degrees ? class_count - 1 - degree
                                                          : 32 - std::bit_width(degree));
}

/// On one thread, so that the order is the same in every run.
Array<LocalVertex> breadth_first(const PlainAdjacency& plain) {
  const std::size_t vertices = plain.lengths.size();
  Array<LocalVertex> queue(vertices + 1);
  Array<std::uint64_t> seen(vertices / 64 + 1);
  const LocalEdge* starts = plain.starts.data();
  const LocalVertex* neighbours = plain.neighbours.data();
  std::size_t tail = 0;
  const auto reach = [&tail, places = queue.data(), words = seen.data()](LocalVertex vertex) {
    const std::uint64_t word = words[vertex / 64];
    places[tail] = vertex;
    tail += ((word >> (vertex % 64)) & 1U) ^ 1U;
    words[vertex / 64] = word | (std::uint64_t{1} << (vertex % 64));
  };
  if (vertices != 0)
    reach(static_cast<LocalVertex>(std::max_element(plain.lengths.begin(), plain.lengths.end()) -
                                   plain.lengths.begin()));
  LocalVertex root = 0;
  for (std::size_t head = 0; tail < vertices; ++head) {
    while (head == tail) reach(root++);
    // Entries past the tail are zero or stale, and harmless to fetch.
    constexpr std::size_t ahead = 20;
    if (head + 2 * ahead < vertices) {
      prefetch(&starts[queue[head + 2 * ahead]]);
      prefetch(neighbours + starts[queue[head + ahead]]);
      prefetch(neighbours + starts[queue[head + ahead] + 1]);
    }
    // What stands between a list's end and the next one's start are repeats of its neighbours.
    for (LocalEdge entry = starts[queue[head]], end = starts[queue[head] + 1]; entry < end; ++entry)
      reach(neighbours[entry]);
  }
  return queue;
}

}  // namespace

VertexOrder order_vertices(const Threads& threads, const PlainAdjacency& plain) {
  const Array<LocalVertex> queue = breadth_first(plain);
  const std::size_t vertices = plain.lengths.size();
  constexpr std::size_t grain = 32768;
  std::vector<std::array<LocalVertex, class_count>> next(vertices / grain + 1);
  Array<std::uint8_t> classes(vertices);
  threads.for_chunks(vertices, grain, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
    for (std::size_t place = first; place < last; ++place)
      classes[place] = degree_class(plain.degree(queue[place]));
    for (std::size_t place = first; place < last; ++place) ++next[first / grain][classes[place]];
  });
  VertexOrder order{.numbers = Array<LocalVertex>(vertices)};
  LocalVertex numbered = 0;
  for (std::size_t rank = 0; rank < class_count; ++rank) {
    for (auto& chunk : next) numbered += std::exchange(chunk[rank], numbered);
    if (rank == degree_class(heavy_degree)) order.heavy_end = numbered;
  }
  threads.for_chunks(vertices, grain, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
    auto numbers = next[first / grain];
    for (std::size_t place = first; place < last; ++place)
      order.numbers[queue[place]] = numbers[classes[place]]++;
  });
  return order;
}

}  // namespace gasworks::detail

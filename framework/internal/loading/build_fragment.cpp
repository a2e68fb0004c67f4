#include <algorithm>
#include <mutex>
#include <utility>
#include <vector>

#include <malloc.h>

#include <gasworks/internal/loading/build_fragment.hpp>
#include <gasworks/internal/loading/dense_ids.hpp>
#include <gasworks/internal/loading/directory.hpp>
#include <gasworks/internal/loading/vertex_order.hpp>
#include <gasworks/runtime/core/memory_reuse.hpp>
#include <gasworks/runtime/core/prefetch.hpp>
#include <gasworks/runtime/core/stopwatch.hpp>
#include <gasworks/runtime/transport/collectives.hpp>
#include <gasworks/runtime/vector/kernels.hpp>

namespace gasworks::detail {
namespace {

/// Lists differ widely in length, so small chunks keep the threads level.
constexpr std::size_t lists_per_chunk = 1024;
/// Each chunk takes a lock, so these are large.
constexpr std::size_t vertices_per_tally = 65536;
/// How far prefetching runs ahead to hide a miss of the cache: in short steps over entries, and over lists.
constexpr std::ptrdiff_t entries_ahead = 32;
constexpr std::size_t lists_ahead = 24;
/// A smaller graph leaves too little free heap to be worth a search for it.
constexpr std::uint64_t edges_worth_trimming = 1'000'000;

/// Workers keep freed messages for the next round, but those of building the graph have no next round.
void return_free_memory() {
#if defined(__GLIBC__)
  // Under another allocator, the first call sets up glibc's, which two threads must not do at once.
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  malloc_trim(0);
#endif
}

/// What orientation needs of a neighbour, side by side so that it costs one cache miss.
struct Rank {
  std::uint32_t degree;
  LocalVertex number;
};

/// Rewrites each plain list as the vertex's out-edges, under the new numbers. Weighted lists come out sorted.
void orient_lists(const Threads& threads, const Array<Rank>& ranks, bool directed, PlainAdjacency& plain) {
  threads.for_chunks(
      ranks.size(), lists_per_chunk, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
        const LocalVertex* chunk_end = plain.neighbours.data() + plain.starts[last];
        std::vector<std::pair<LocalVertex, double>> weighted;
        for (std::size_t vertex = first; vertex < last; ++vertex) {
          const std::span<LocalVertex> list = plain.of(vertex);
          // Before renumbering, vertices stand in the order of their ids.
          const std::uint64_t own = directed ? 0 : (std::uint64_t{ranks[vertex].degree} << 32U) | vertex;
          const auto is_out = [&](LocalVertex other) {
            return ((std::uint64_t{ranks[other].degree} << 32U) | other) >= own && other != vertex;
          };
          std::uint32_t kept = 0;
          if (plain.weights.empty()) {
            for (const LocalVertex& entry : list) {
              if (chunk_end - &entry > entries_ahead) prefetch(&ranks[(&entry)[entries_ahead]]);
              const LocalVertex other = entry;
              list[kept] = ranks[other].number;
              kept += is_out(other) ? 1 : 0;
            }
          } else {
            double* weights = plain.weights.data() + plain.starts[vertex];
            weighted.clear();
            for (std::size_t entry = 0; entry < list.size(); ++entry) {
              if (is_out(list[entry])) weighted.emplace_back(ranks[list[entry]].number, weights[entry]);
            }
            std::sort(weighted.begin(), weighted.end());
            for (const auto& [number, weight] : weighted) {
              list[kept] = number;
              weights[kept++] = weight;
            }
          }
          plain.lengths[vertex] = kept;
        }
      });
}

EdgeTable collect_edges(const Threads& threads, const Array<LocalVertex>& numbers,
                        const PlainAdjacency& plain) {
  EdgeTable table;
  table.offsets = Array<LocalEdge>(numbers.size() + 1, Content::unset);
  table.offsets[0] = 0;
  Array<LocalEdge> starts(numbers.size(), Content::unset);
  threads.for_each(numbers.size(), [&](std::size_t vertex) {
    table.offsets[numbers[vertex] + 1] = plain.lengths[vertex];
    starts[numbers[vertex]] = plain.starts[vertex];
  });
  for (std::size_t vertex = 0; vertex < numbers.size(); ++vertex)
    table.offsets[vertex + 1] += table.offsets[vertex];
  table.targets = Array<LocalVertex>(table.offsets[numbers.size()], Content::unset);
  if (!plain.weights.empty()) table.weights = Array<double>(table.size(), Content::unset);

  const auto sort_distinct = kernels().sort_distinct;
  threads.for_chunks(
      numbers.size(), lists_per_chunk, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
        for (std::size_t vertex = first; vertex < last; ++vertex) {
          prefetch(plain.neighbours.data() + starts[vertex + lists_ahead]);
          const LocalEdge offset = table.offsets[vertex];
          const std::size_t length = table.offsets[vertex + 1] - offset;
          const LocalVertex* list = plain.neighbours.data() + starts[vertex];
          if (plain.weights.empty()) {
            sort_distinct(list, length, table.targets.data() + offset);
          } else {
            std::copy_n(list, length, table.targets.data() + offset);
            std::copy_n(plain.weights.data() + starts[vertex], length, table.weights.data() + offset);
          }
        }
      });
  table.sample_sources();
  return table;
}

template <class T>
Array<T> renumbered(const Threads& threads, const Array<T>& values, const Array<LocalVertex>& numbers) {
  Array<T> result(values.size(), Content::unset);
  threads.for_each(values.size(), [&](std::size_t vertex) { result[numbers[vertex]] = values[vertex]; });
  return result;
}

/// Gives the fragment its vertices in their new order, and returns their ranks in the old one.
Array<Rank> renumber_vertices(Fragment& fragment, const PlainAdjacency& plain,
                              const Array<LocalVertex>& numbers, Directory directory) {
  const Threads& threads = fragment.threads();
  const bool lone = fragment.context.workers() == 1;
  if (!lone) {
    fragment.replicas = link_replicas(fragment.context, directory, numbers);
    directory.masters = {};
    directory.numbers_at_master = {};
    return_free_memory();
  }
  const Array<std::uint32_t>& degrees = lone ? plain.lengths : directory.out_degrees;
  fragment.ids = renumbered(threads, fragment.ids, numbers);
  fragment.out_degrees = renumbered(threads, degrees, numbers);
  fragment.in_degrees = renumbered(threads, lone ? plain.in_degrees : directory.in_degrees, numbers);
  Array<Rank> ranks(numbers.size(), Content::unset);
  threads.for_each(numbers.size(),
                   [&](std::size_t vertex) { ranks[vertex] = {degrees[vertex], numbers[vertex]}; });
  return ranks;
}

void add_up_figures(Fragment& fragment, const PlainAdjacency& plain) {
  struct Figures {
    std::uint64_t masters, replicas, edges, loops, repeats, isolated, largest_degree;
  };
  Figures own{0, fragment.vertex_count(), fragment.edges.size(), plain.loops, plain.repeats, 0, 0};
  GraphInfo& info = fragment.info;
  std::mutex mutex;
  fragment.threads().for_chunks(fragment.vertex_count(), vertices_per_tally,
                                [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
                                  Figures part{};
                                  for (std::size_t vertex = first; vertex < last; ++vertex) {
                                    if (!fragment.replicas.owns(vertex)) continue;
                                    const std::uint64_t degree =
                                        fragment.out_degrees[vertex] +
                                        (info.directed ? fragment.in_degrees[vertex] : 0);
                                    ++part.masters;
                                    part.isolated += degree == 0 ? 1 : 0;
                                    part.largest_degree = std::max(part.largest_degree, degree);
                                  }
                                  const std::scoped_lock lock(mutex);
                                  own.masters += part.masters;
                                  own.isolated += part.isolated;
                                  own.largest_degree = std::max(own.largest_degree, part.largest_degree);
                                });
  std::uint64_t replicas = 0;
  std::uint64_t most_edges = 0;
  for (const Figures& figures : all_gather(fragment.context, own)) {
    info.vertices += figures.masters;
    info.edges += figures.edges;
    info.dropped_loops += figures.loops;
    info.dropped_repeats += figures.repeats;
    info.isolated_vertices += figures.isolated;
    info.largest_degree = std::max(info.largest_degree, figures.largest_degree);
    replicas += figures.replicas;
    most_edges = std::max(most_edges, figures.edges);
  }
  if (info.vertices != 0)
    info.replication_factor = static_cast<double>(replicas) / static_cast<double>(info.vertices);
  if (info.edges != 0) {
    info.balance =
        static_cast<double>(most_edges) * fragment.context.workers() / static_cast<double>(info.edges);
  }
}

}  // namespace

std::shared_ptr<Fragment> build_fragment(const Context& context, EdgeShare share, Placement placement,
                                         RepeatedWeights repeated) {
  auto result = std::make_shared<Fragment>(context);
  Fragment& fragment = *result;
  const Threads& threads = fragment.threads();
  GraphInfo& info = fragment.info;
  info.directed = share.directed;
  info.weighted = share.weighted;
  info.detected = share.detected;
  fragment.names = share.names;

  Stopwatch stopwatch;
  const MemoryReuse reuse;
  share = place_edges(context, std::move(share), placement);
  if (context.workers() > 1) return_free_memory();
  info.prepare_seconds = stopwatch.lap();

  fragment.ids = make_ids_dense(context, share);
  PlainAdjacency plain = build_plain_adjacency(threads, share, fragment.vertex_count(), repeated);
  info.load_seconds = stopwatch.lap();
  prepare_fragment(fragment, std::move(plain));
  return result;
}

void prepare_fragment(Fragment& fragment, PlainAdjacency plain) {
  const Stopwatch stopwatch;
  const MemoryReuse reuse;
  const Threads& threads = fragment.threads();

  Directory directory;
  if (fragment.context.workers() > 1)
    directory = consult_directory(fragment.context, fragment.ids, plain, fragment.info.directed);
  const VertexOrder order = order_vertices(threads, plain, directory.mirrors);
  fragment.heavy_end = order.heavy_end;
  orient_lists(threads, renumber_vertices(fragment, plain, order.numbers, std::move(directory)),
               fragment.info.directed, plain);
  fragment.edges = collect_edges(threads, order.numbers, plain);
  add_up_figures(fragment, plain);
  plain = {};
  if (fragment.edges.size() > edges_worth_trimming) return_free_memory();
  fragment.info.prepare_seconds += stopwatch.seconds();
}

}  // namespace gasworks::detail

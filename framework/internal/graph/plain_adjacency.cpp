#include <algorithm>
#include <atomic>
#include <vector>

#include <gasworks/internal/graph/bucket_layout.hpp>
#include <gasworks/internal/graph/plain_adjacency.hpp>
#include <gasworks/runtime/core/prefetch.hpp>

namespace gasworks::detail {
namespace {

/// The first block of each part, and last the count of blocks, such that the parts have similar sizes.
std::vector<std::size_t> split_blocks(const EdgeShare& share, unsigned parts) {
  const std::uint64_t total = share.edge_count();
  std::vector<std::size_t> firsts{0};
  std::uint64_t seen = 0;
  for (std::size_t block = 0; block < share.blocks.size(); ++block) {
    if (firsts.size() < parts && seen >= total * firsts.size() / parts) firsts.push_back(block);
    seen += share.blocks[block].size();
  }
  firsts.resize(parts + 1, share.blocks.size());
  return firsts;
}

void place_entries(const Threads& threads, EdgeShare& share, LocalVertex vertices, PlainAdjacency& plain) {
  const bool directed = share.directed;
  BucketLayout layout(threads, vertices, 2 * share.edge_count());
  const std::vector<std::size_t> firsts = split_blocks(share, layout.parts());
  std::atomic<std::uint64_t> loops{0};
  threads.each_lane(layout.parts(), [&](unsigned part) {
    LocalEdge* slots = layout.slots(part);
    std::uint64_t own_loops = 0;
    for (std::size_t number = firsts[part]; number < firsts[part + 1]; ++number) {
      const EdgeBlock& block = share.blocks[number];
      for (std::size_t edge = 0, size = block.size(); edge < size; ++edge) {
        const VertexId source = block.source(edge);
        const VertexId target = block.target(edge);
        if (source == target) {
          ++own_loops;
          continue;
        }
        ++slots[source];
        if (!directed) ++slots[target];
      }
    }
    loops += own_loops;
  });
  plain.loops = loops;
  plain.starts = layout.lay_out([](LocalVertex /*vertex*/) { return 0; });
  plain.neighbours = Array<LocalVertex>(plain.starts[vertices]);
  if (share.weighted) plain.weights = Array<double>(plain.starts[vertices]);

  threads.each_lane(layout.parts(), [&](unsigned part) {
    constexpr std::size_t ahead = 16;
    LocalEdge* slots = layout.slots(part);
    LocalVertex* neighbours = plain.neighbours.data();
    double* weights = plain.weights.data();
    for (std::size_t number = firsts[part]; number < firsts[part + 1]; ++number) {
      const EdgeBlock block = std::move(share.blocks[number]);
      const auto put = [&](VertexId from, VertexId to, std::size_t edge) {
        const LocalEdge entry = slots[from]++;
        neighbours[entry] = static_cast<LocalVertex>(to);
        if (weights != nullptr) weights[entry] = block.weight(edge);
      };
      for (std::size_t edge = 0, size = block.size(); edge < size; ++edge) {
        if (edge + 2 * ahead < size) {
          prefetch(&slots[block.target(edge + 2 * ahead)]);
          prefetch(&neighbours[slots[block.target(edge + ahead)]]);
        }
        const VertexId source = block.source(edge);
        const VertexId target = block.target(edge);
        if (source == target) continue;
        put(source, target, edge);
        if (!directed) put(target, source, edge);
      }
    }
  });
  share.blocks.clear();
}

/// Returns the list's new length. `marks` is all zero before and after.
std::uint32_t drop_repeats(std::span<LocalVertex> list, std::uint64_t* marks) {
  std::uint32_t kept = 0;
  for (const LocalVertex neighbour : list) {
    const std::uint64_t bit = std::uint64_t{1} << (neighbour % 64);
    list[kept] = neighbour;
    kept += (marks[neighbour / 64] & bit) == 0 ? 1 : 0;
    marks[neighbour / 64] |= bit;
  }
  for (const LocalVertex neighbour : list.first(kept)) marks[neighbour / 64] = 0;
  return kept;
}

/// The same with weights. `places` holds one more than the position of each neighbour met.
std::uint32_t drop_repeats(std::span<LocalVertex> list, double* weights, std::uint32_t* places,
                           RepeatedWeights repeated) {
  std::uint32_t kept = 0;
  for (std::size_t entry = 0; entry < list.size(); ++entry) {
    if (const std::uint32_t place = places[list[entry]]; place != 0) {
      double& weight = weights[place - 1];
      weight = repeated == RepeatedWeights::sum ? weight + weights[entry] : std::min(weight, weights[entry]);
    } else {
      list[kept] = list[entry];
      weights[kept] = weights[entry];
      places[list[entry]] = ++kept;
    }
  }
  for (const LocalVertex neighbour : list.first(kept)) places[neighbour] = 0;
  return kept;
}

}  // namespace

PlainAdjacency build_plain_adjacency(const Threads& threads, EdgeShare& share, LocalVertex vertices,
                                     RepeatedWeights repeated) {
  PlainAdjacency plain;
  place_entries(threads, share, vertices, plain);

  plain.lengths = Array<std::uint32_t>(vertices);
  std::vector<Array<std::uint64_t>> marks(threads.count());
  std::vector<Array<std::uint32_t>> places(threads.count());
  std::atomic<std::uint64_t> dropped{0};
  // Each vertex takes a pass over its list.
  constexpr std::size_t grain = 2048;
  threads.for_chunks(vertices, grain, [&](unsigned lane, std::size_t first, std::size_t last) {
    if (share.weighted && places[lane].empty()) places[lane] = Array<std::uint32_t>(vertices);
    if (!share.weighted && marks[lane].empty()) marks[lane] = Array<std::uint64_t>(vertices / 64 + 1);
    std::uint64_t own_dropped = 0;
    for (std::size_t vertex = first; vertex < last; ++vertex) {
      const LocalEdge start = plain.starts[vertex];
      const std::span list(plain.neighbours.data() + start, plain.starts[vertex + 1] - start);
      plain.lengths[vertex] =
          share.weighted ? drop_repeats(list, plain.weights.data() + start, places[lane].data(), repeated)
                         : drop_repeats(list, marks[lane].data());
      own_dropped += list.size() - plain.lengths[vertex];
    }
    dropped += own_dropped;
  });
  plain.repeats = share.directed ? dropped.load() : dropped / 2;

  if (share.directed) plain.count_in_degrees();
  return plain;
}

}  // namespace gasworks::detail

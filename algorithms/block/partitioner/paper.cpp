#include <algorithm>
#include <array>
#include <deque>
#include <functional>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include <gasworks/algorithms/block/partitioner/diameter.hpp>
#include <gasworks/algorithms/block/partitioner/methods.hpp>
#include <gasworks/algorithms/block/partitioner/mover.hpp>

// The second and third steps of Sagharichian and Alipour Langouri's method.
namespace gasworks::partitioner {
namespace {

Grouping merge_level(const WeightedGraph& blocks, std::uint64_t largest) {
  struct Pair {
    std::uint32_t cohesion;
    Node first;
    Node second;
  };
  std::vector<Pair> pairs;
  for (Node block = 0; block < blocks.nodes(); ++block) {
    for (const auto link : blocks.links(block)) {
      if (block < blocks.targets[link]) pairs.push_back({blocks.cohesion(link), block, blocks.targets[link]});
    }
  }
  std::ranges::stable_sort(pairs, std::greater<>(), &Pair::cohesion);
  DisjointSets sets(blocks.nodes());
  std::vector<std::uint32_t> sizes = blocks.sizes;
  for (const Pair& pair : pairs) {
    const Node first = sets.find(pair.first);
    const Node second = sets.find(pair.second);
    const std::uint32_t size = sizes[first] + sizes[second];
    if (first != second && size <= largest) sizes[sets.join(first, second)] = size;
  }
  return std::move(sets).groups();
}

/// The diameter of a block graph while its blocks fuse. It keeps the distances from both ends of one longest
/// path. A fusion that does not shorten that path leaves the diameter alone, and needs no search.
class FusingGraph {
 public:
  /// Until it is assigned, each block has a part of its own, numbered from `parts`.
  FusingGraph(const WeightedGraph& blocks, std::uint32_t parts) : blocks_(blocks), parts_(blocks.nodes()) {
    std::iota(parts_.begin(), parts_.end(), parts);
    find_longest_path();
  }

  const Labels& parts() const { return parts_; }
  std::uint32_t diameter() const { return diameter_; }

  std::uint32_t diameter_with(Node block, std::uint32_t part) {
    if (!shortens(block, part)) return diameter_;
    const std::uint32_t own = std::exchange(parts_[block], part);
    const std::uint32_t length = diameter_of(contract(blocks_, find_blocks(blocks_, parts_))).length;
    parts_[block] = own;
    return length;
  }

  void assign(Node block, std::uint32_t part) {
    const bool shortened = shortens(block, part);
    parts_[block] = part;
    if (shortened) {
      find_longest_path();
    } else {
      for (Labels& distances : from_ends_) relax(distances, block);
    }
  }

 private:
  std::uint32_t nearest(const Labels& distances, Node block, std::uint32_t part) const {
    std::uint32_t least = distances[block];
    for (const auto link : blocks_.links(block)) {
      if (parts_[blocks_.targets[link]] == part) least = std::min(least, distances[blocks_.targets[link]]);
    }
    return least;
  }

  bool shortens(Node block, std::uint32_t part) const {
    return std::uint64_t{nearest(from_ends_[0], block, part)} + nearest(from_ends_[1], block, part) <
           diameter_;
  }

  /// Spreads what a fusion has shortened. A step within a part is free.
  void relax(Labels& distances, Node fused) const {
    distances[fused] = nearest(distances, fused, parts_[fused]);
    if (distances[fused] == none) return;
    for (std::deque<Node> queue{fused}; !queue.empty(); queue.pop_front()) {
      const Node block = queue.front();
      for (const auto link : blocks_.links(block)) {
        const Node other = blocks_.targets[link];
        const std::uint32_t distance = distances[block] + (parts_[other] == parts_[block] ? 0 : 1);
        if (distance >= distances[other]) continue;
        distances[other] = distance;
        queue.push_back(other);
      }
    }
  }

  void find_longest_path() {
    const Grouping fused = find_blocks(blocks_, parts_);
    const WeightedGraph graph = contract(blocks_, fused);
    const Diameter longest = diameter_of(graph);
    diameter_ = longest.length;
    Search search(graph);
    for (const std::size_t end : {0, 1}) {
      search.from(end == 0 ? longest.first : longest.second);
      from_ends_[end] = project(search.distances(), fused);
    }
  }

  const WeightedGraph& blocks_;
  Labels parts_;
  std::array<Labels, 2> from_ends_;
  std::uint32_t diameter_ = 0;
};

}  // namespace

Grouping merge_blocks(const WeightedGraph& blocks, const Goal& goal) {
  const std::uint64_t vertices = blocks.vertices();
  Grouping merged = DisjointSets(blocks.nodes()).groups();
  WeightedGraph current;
  for (std::uint64_t level = 1; level <= goal.levels; ++level) {
    const WeightedGraph& graph = level == 1 ? blocks : current;
    const Grouping groups = merge_level(graph, vertices * level / goal.parts / goal.levels);
    merged = {project(groups.of, merged), groups.count};
    current = contract(graph, groups);
  }
  return merged;
}

Labels assign_blocks(const WeightedGraph& blocks, const Goal& goal) {
  Labels order(blocks.nodes());
  std::iota(order.begin(), order.end(), 0U);
  std::ranges::stable_sort(order, std::greater<>(), [&](Node block) { return blocks.sizes[block]; });
  FusingGraph graph(blocks, goal.parts);
  Capacities room(goal.parts, goal.capacity);
  std::set<std::pair<std::int64_t, std::uint32_t>> by_room;
  for (std::uint32_t part = 0; part < goal.parts; ++part) by_room.emplace(goal.capacity, part);

  for (const Node block : order) {
    const std::int64_t size = blocks.sizes[block];
    // Only a part that holds a neighbour can do better than the fullest with room.
    const auto fullest = by_room.lower_bound({size, 0});
    std::set<std::uint32_t> candidates{fullest != by_room.end() ? fullest->second : by_room.rbegin()->second};
    for (const auto link : blocks.links(block)) {
      const std::uint32_t part = graph.parts()[blocks.targets[link]];
      if (part < goal.parts && room[part] >= size) candidates.insert(part);
    }
    std::tuple best(none, std::int64_t{0}, *candidates.begin());
    if (candidates.size() > 1) {
      for (const std::uint32_t part : candidates) {
        best = std::min(best, std::tuple(graph.diameter_with(block, part), room[part], part));
      }
    }
    const std::uint32_t part = std::get<2>(best);
    graph.assign(block, part);
    by_room.erase({room[part], part});
    by_room.emplace(room[part] -= size, part);
  }
  return graph.parts();
}

Labels by_paper(const WeightedGraph& graph, const FirstBlocks& first, const Goal& goal) {
  const Grouping merged = merge_blocks(first.graph, goal);
  Labels parts = project(project(assign_blocks(contract(first.graph, merged), goal), merged), first.blocks);
  Mover(graph, parts, Capacities(goal.parts, goal.capacity)).force_balance();
  return parts;
}

}  // namespace gasworks::partitioner

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <utility>

#include <gasworks/algorithms/block/partitioner/corridors.hpp>
#include <gasworks/algorithms/block/partitioner/diameter.hpp>

namespace gasworks::partitioner {
namespace {

/// Distances between all blocks are kept, so there must not be many.
constexpr std::uint32_t most_blocks = 1024;

/// Grows so fast that the longest distances outweigh the rest, but shortening the next longest still counts.
double strain_of(std::uint32_t distance) { return std::pow(2.5, std::min(distance, 700U)); }

/// A partition, and what is known of its block graph.
struct Layout {
  Layout(const WeightedGraph& graph, Labels labels)
      : parts(std::move(labels)), blocks(find_blocks(graph, parts)) {
    if (blocks.count > most_blocks) return;
    const WeightedGraph block_graph = contract(graph, blocks);
    cut = total_edges(block_graph);
    sizes = block_graph.sizes;
    Search search(block_graph);
    for (Node block = 0; block < blocks.count; ++block) {
      const Node farthest = search.from(block).back();
      diameter = std::max(diameter, search.distances()[farthest]);
      distances.push_back(search.distances());
    }
    for (std::uint32_t distance = 0; distance <= diameter; ++distance) strains.push_back(strain_of(distance));
    for (Node first = 0; first < blocks.count; ++first) {
      for (Node second = 0; second < first; ++second) {
        const std::uint32_t distance = distances[first][second];
        if (distance == none) continue;
        strain += strains[distance];
        if (distance > 1 && distance + 3 > diameter) far_pairs.emplace_back(first, second);
      }
    }
  }

  bool known() const { return !distances.empty(); }

  Labels parts;
  Grouping blocks;
  std::vector<std::uint32_t> sizes;
  std::vector<Labels> distances;
  std::vector<std::pair<Node, Node>> far_pairs;
  std::vector<double> strains;
  std::uint64_t cut = 0;
  std::uint32_t diameter = 0;
  double strain = 0;
};

struct Corridor {
  /// The strain that it should relieve, for each edge that it should cut.
  double merit;
  std::uint32_t part;
  std::vector<Node> nodes;
};

/// Finds the cheapest corridor from a block to each other, by Dijkstra's method.
class Surveyor {
 public:
  Surveyor(const WeightedGraph& graph, const Layout& layout, std::int64_t capacity)
      : graph_(graph), layout_(layout), capacity_(capacity), holds_(graph.nodes()) {
    for (Node node = 0; node < graph.nodes(); ++node) {
      for (const auto link : graph.links(node)) {
        if (block_of(graph.targets[link]) == block_of(node)) holds_[node] += graph.edges[link];
      }
    }
    // What a block gains it must shed elsewhere, which cuts edges too.
    vertex_cost_ = static_cast<double>(layout.cut) / static_cast<double>(graph.vertices());
  }

  /// Returns the work done.
  std::uint64_t survey(Node block, std::vector<Corridor>& found) {
    costs_.assign(graph_.nodes(), std::numeric_limits<double>::infinity());
    parents_.assign(graph_.nodes(), none);
    sizes_.assign(graph_.nodes(), 0);
    std::vector<bool> met(layout_.blocks.count);
    std::priority_queue<std::pair<double, Node>, std::vector<std::pair<double, Node>>, std::greater<>> queue;
    for (Node node = 0; node < graph_.nodes(); ++node) {
      if (block_of(node) == block) queue.emplace(costs_[node] = 0, node);
    }
    std::uint64_t work = graph_.nodes() / 4;
    while (!queue.empty()) {
      const auto [cost, node] = queue.top();
      queue.pop();
      if (cost > costs_[node]) continue;
      work += graph_.degree(node) + 8;
      for (const auto link : graph_.links(node)) {
        const Node other = graph_.targets[link];
        if (!met[block_of(other)] && layout_.distances[block][block_of(other)] > 1) {
          met[block_of(other)] = true;
          found.push_back(assess(block, node));
          work += layout_.far_pairs.size() / 2 + layout_.blocks.count;
        }
        const std::int64_t kept =
            std::int64_t{graph_.edges[link]} * (block_of(other) == block_of(node) ? 2 : 1);
        const double further = cost + static_cast<double>(std::max<std::int64_t>(holds_[other] - kept, 0)) +
                               vertex_cost_ * graph_.sizes[other];
        if (further >= costs_[other] || 2 * (sizes_[node] + graph_.sizes[other]) > capacity_) continue;
        parents_[other] = node;
        sizes_[other] = sizes_[node] + graph_.sizes[other];
        queue.emplace(costs_[other] = further, other);
      }
    }
    return work;
  }

 private:
  std::uint32_t block_of(Node node) const { return layout_.blocks.of[node]; }

  Corridor assess(Node block, Node end) const {
    Corridor corridor{};
    Labels near = layout_.distances[block];
    Node node = end;
    for (; parents_[node] != none; node = parents_[node]) {
      corridor.nodes.push_back(node);
      for (const auto link : graph_.links(node)) {
        const Node touched = block_of(graph_.targets[link]);
        if (near[touched] <= 1) continue;
        for (Node other = 0; other < near.size(); ++other) {
          if (near[other] != none) near[other] = std::min(near[other], layout_.distances[touched][other] + 1);
        }
      }
    }
    corridor.part = layout_.parts[node];
    for (const auto& [first, second] : layout_.far_pairs) {
      const std::uint32_t before = layout_.distances[first][second];
      if (near[first] == none || near[first] + near[second] >= before) continue;
      corridor.merit += layout_.strains[before] - layout_.strains[near[first] + near[second]];
    }
    corridor.merit /= costs_[end] + vertex_cost_ * static_cast<double>(capacity_);
    return corridor;
  }

  const WeightedGraph& graph_;
  const Layout& layout_;
  std::int64_t capacity_;
  /// The edges from each node to its own block.
  std::vector<std::int64_t> holds_;
  double vertex_cost_;
  /// Of the cheapest corridor to each node.
  std::vector<double> costs_;
  Labels parents_;
  std::vector<std::int64_t> sizes_;
};

std::optional<Layout> dig(const WeightedGraph& graph, Labels parts, const Corridor& corridor,
                          const Capacities& capacities, Random& random) {
  for (const Node node : corridor.nodes) parts[node] = corridor.part;
  Mover mover(graph, parts, capacities);
  mover.absorb_strays(capacities[0] / 8);
  mover.pin(skeleton_of(graph, parts, random));
  mover.balance();
  mover.lower_cut(2 * graph.targets.size(), random);
  mover.absorb_strays(capacities[0] / 32);
  Layout layout(graph, std::move(parts));
  if (!layout.known()) return std::nullopt;
  return layout;
}

}  // namespace

std::vector<bool> skeleton_of(const WeightedGraph& graph, const Labels& parts, Random& random) {
  const Grouping blocks = find_blocks(graph, parts);
  // Each tree grows breadth-first from a random root, and keeps the paths to the first contacts that it
  // meets.
  Labels roots(blocks.count);
  Labels seen(blocks.count);
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (random.below(++seen[blocks.of[node]]) == 0) roots[blocks.of[node]] = node;
  }
  Labels parents(graph.nodes(), none);
  Labels met_by(blocks.count, none);
  std::vector<Node> contacts;
  std::vector<Node> queue;
  for (std::uint32_t block = 0; block < blocks.count; ++block) {
    queue.assign(1, roots[block]);
    parents[roots[block]] = roots[block];
    for (std::size_t head = 0; head < queue.size(); ++head) {
      const Node node = queue[head];
      for (const auto link : graph.links(node)) {
        const Node other = graph.targets[link];
        const std::uint32_t other_block = blocks.of[other];
        if (other_block == block && parents[other] == none) {
          parents[other] = node;
          queue.push_back(other);
        } else if (other_block > block && std::exchange(met_by[other_block], block) != block) {
          contacts.insert(contacts.end(), {node, other});
        }
      }
    }
  }
  std::vector<bool> marked(graph.nodes());
  for (Node node : contacts) {
    for (; !marked[node]; node = parents[node]) marked[node] = true;
  }
  return marked;
}

void dig_corridors(const WeightedGraph& graph, Labels& parts, const Capacities& capacities,
                   const Allowance& allowance, Random& random) {
  Layout current(graph, parts);
  if (!current.known()) return;
  std::uint32_t least_diameter = current.diameter;
  std::int64_t work = allowance.work;
  while (work > 0 && !current.far_pairs.empty()) {
    std::vector<Corridor> corridors;
    Surveyor surveyor(graph, current, capacities[0]);
    for (Node block = 0; block < current.blocks.count && work > 0; ++block) {
      work -= static_cast<std::int64_t>(surveyor.survey(block, corridors));
    }
    std::ranges::stable_sort(corridors, std::greater<>(), &Corridor::merit);
    std::optional<Layout> best;
    double best_merit = 0;
    // The estimates are rough, so the most promising are dug on trial.
    constexpr std::size_t tried = 6;
    for (std::size_t rank = 0; rank < corridors.size() && rank < (best ? tried : 3 * tried); ++rank) {
      if (corridors[rank].merit <= 0 || (work <= 0 && rank > 0)) break;
      std::optional<Layout> dug = dig(graph, current.parts, corridors[rank], capacities, random);
      work -= static_cast<std::int64_t>(6 * graph.targets.size());
      if (!dug || dug->cut > allowance.cut) continue;
      const double cost = std::max(0.0, static_cast<double>(dug->cut) - static_cast<double>(current.cut)) +
                          static_cast<double>(current.cut) / static_cast<double>(capacities.size());
      const double merit = (current.strain - dug->strain) / cost;
      if (merit > best_merit) std::tie(best_merit, best) = std::pair(merit, std::move(dug));
    }
    if (!best) return;
    current = std::move(*best);
    if (current.diameter < least_diameter)
      std::tie(least_diameter, parts) = std::pair(current.diameter, current.parts);
  }
}

}  // namespace gasworks::partitioner

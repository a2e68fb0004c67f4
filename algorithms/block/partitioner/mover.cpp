#include <algorithm>
#include <numeric>
#include <utility>

#include <gasworks/algorithms/block/partitioner/mover.hpp>

namespace gasworks::partitioner {

Mover::Mover(const WeightedGraph& graph, Labels& parts, Capacities capacities)
    : graph_(graph),
      parts_(parts),
      room_(std::move(capacities)),
      listed_(graph.nodes()),
      pull_(room_.size()),
      searches_(graph.nodes()),
      entries_(graph.nodes()),
      hub_degree_(32 + 2 * (graph.offsets.back() / std::max(graph.nodes(), 1U))) {
  for (Node node = 0; node < graph.nodes(); ++node) {
    room_[parts[node]] -= graph.sizes[node];
    for (const auto link : graph.links(node)) {
      if (parts[graph.targets[link]] == parts[node]) continue;
      list(node);
      break;
    }
  }
}

std::int64_t Mover::excess() const {
  std::int64_t total = 0;
  for (const std::int64_t room : room_) total += std::max<std::int64_t>(0, -room);
  return total;
}

void Mover::list(Node node) {
  if (listed_[node]) return;
  listed_[node] = true;
  boundary_.push_back(node);
}

void Mover::prune_boundary() {
  std::erase_if(boundary_, [&](Node node) {
    for (const auto link : graph_.links(node)) {
      if (parts_[graph_.targets[link]] != parts_[node]) return false;
    }
    listed_[node] = false;
    return true;
  });
}

void Mover::tally(Node node) {
  visits_ += graph_.degree(node) + 4;
  for (const auto link : graph_.links(node)) {
    const std::uint32_t part = parts_[graph_.targets[link]];
    if (pull_[part] == 0) touched_.push_back(part);
    pull_[part] += graph_.edges[link];
  }
}

Mover::Move Mover::best_move(Node node) {
  if (is_pinned(node)) return {};
  tally(node);
  const std::uint32_t own = parts_[node];
  const std::int64_t loss = pull_[own];
  Move best;
  for (const std::uint32_t part : touched_) {
    const std::int64_t gain = std::exchange(pull_[part], 0) - loss;
    if (part == own) continue;
    if (!fits(node, part) && (ways_.empty() || ways_[part] == 0 || ways_[part] >= ways_[own])) continue;
    if (best.to == none || std::pair(gain, room_[part]) > std::pair(best.gain, room_[best.to]))
      best = {part, gain};
  }
  touched_.clear();
  return best;
}

void Mover::offer(Queue& queue, Node node) {
  const Move best = best_move(node);
  entries_[node] = best.to == none ? 0 : ++entry_;
  if (best.to != none) queue.emplace(best.gain, entry_, node);
}

/// The best move in the queue, or none if its first entry is out of date.
Mover::Move Mover::take(Queue& queue, Node& node) {
  const auto [gain, entry, first] = queue.top();
  queue.pop();
  node = first;
  if (entries_[node] != entry) return {};
  entries_[node] = 0;
  const Move best = best_move(node);
  if (best.to == none || best.gain >= gain) return best;
  queue.emplace(best.gain, entries_[node] = ++entry_, node);
  return {};
}

void Mover::place(Node node, std::uint32_t part) {
  room_[parts_[node]] += graph_.sizes[node];
  room_[part] -= graph_.sizes[node];
  parts_[node] = part;
}

void Mover::move(Node node, std::uint32_t part) {
  place(node, part);
  list(node);
  for (const auto link : graph_.links(node)) list(graph_.targets[link]);
}

void Mover::shed(Queue& queue, Node node, std::uint32_t part) {
  move(node, part);
  for (const auto link : graph_.links(node)) {
    const Node other = graph_.targets[link];
    if (room_[parts_[other]] >= 0) continue;
    // A hub is weighed again only once the work since its last weighing has paid for that.
    if (graph_.degree(other) > hub_degree_ && searches_[other] != 0 &&
        entry_ - searches_[other] < graph_.degree(other) / 8) {
      continue;
    }
    offer(queue, other);
    if (graph_.degree(other) > hub_degree_) searches_[other] = ++entry_;
  }
}

void Mover::drain(Queue& queue) {
  while (!queue.empty()) {
    Node node = 0;
    const Move best = take(queue, node);
    if (best.to != none && room_[parts_[node]] < 0) shed(queue, node, best.to);
  }
}

void Mover::measure_ways_to_room() {
  std::vector<Labels> givers(room_.size());
  std::int64_t sizes = 0;
  for (const Node node : boundary_) {
    sizes += graph_.sizes[node];
    if (is_pinned(node)) continue;
    tally(node);
    for (const std::uint32_t part : touched_) {
      pull_[part] = 0;
      givers[part].push_back(parts_[node]);
    }
    touched_.clear();
  }
  const std::int64_t usual_size = sizes / std::max<std::int64_t>(1, std::ssize(boundary_));
  const std::int64_t enough = std::max<std::int64_t>(1, std::min(usual_size, std::ranges::max(room_)));
  ways_.assign(room_.size(), none);
  Labels reached;
  for (std::uint32_t part = 0; part < room_.size(); ++part) {
    if (room_[part] < enough) continue;
    ways_[part] = 0;
    reached.push_back(part);
  }
  for (std::size_t head = 0; head < reached.size(); ++head) {
    for (const std::uint32_t giver : givers[reached[head]]) {
      if (ways_[giver] != none) continue;
      ways_[giver] = ways_[reached[head]] + 1;
      reached.push_back(giver);
    }
  }
}

void Mover::balance() {
  constexpr unsigned patience = 6;
  std::int64_t least = excess();
  for (unsigned round = 0, fruitless = 0; least != 0 && fruitless < patience && round < 64; ++round) {
    if (round != 0) measure_ways_to_room();
    Queue queue;
    for (const Node node : boundary_) {
      if (room_[parts_[node]] < 0) offer(queue, node);
    }
    if (queue.empty() && round != 0) break;
    drain(queue);
    fruitless = excess() < least ? 0 : fruitless + 1;
    least = std::min(least, excess());
  }
  ways_.clear();
}

void Mover::force_balance() {
  if (balanced()) return;
  pinned_.clear();
  Queue queue;
  // New blocks start at the nodes that are held most loosely.
  std::vector<std::pair<std::uint32_t, Node>> loosest;
  for (Node node = 0; node < graph_.nodes(); ++node) {
    if (room_[parts_[node]] >= 0) continue;
    loosest.emplace_back(graph_.degree(node), node);
    if (listed_[node]) offer(queue, node);
  }
  drain(queue);
  std::sort(loosest.begin(), loosest.end());
  std::uint32_t target = 0;
  for (const auto& [degree, node] : loosest) {
    if (room_[parts_[node]] >= 0) continue;
    if (!fits(node, target))
      target = static_cast<std::uint32_t>(std::ranges::max_element(room_) - room_.begin());
    if (!fits(node, target)) continue;
    shed(queue, node, target);
    drain(queue);
  }
}

std::int64_t Mover::take_gains() {
  std::int64_t total = 0;
  // The list grows meanwhile.
  for (std::size_t index = 0; index < boundary_.size(); ++index) {  // NOLINT(modernize-loop-convert)
    const Node node = boundary_[index];
    const Move best = best_move(node);
    if (best.to == none || best.gain < 0) continue;
    if (best.gain == 0 && room_[best.to] - graph_.sizes[node] <= room_[parts_[node]]) continue;
    move(node, best.to);
    total += best.gain;
  }
  return total;
}

std::int64_t Mover::search_from(Node seed) {
  constexpr std::size_t patience = 24;
  std::vector<std::pair<Node, std::uint32_t>> undo;
  std::int64_t total = 0;
  std::int64_t best_total = 0;
  Queue queue;
  offer(queue, seed);
  search_ = ++entry_;
  while (!queue.empty() && undo.size() < patience) {
    Node node = 0;
    const Move best = take(queue, node);
    if (best.to == none) continue;
    undo.emplace_back(node, parts_[node]);
    place(node, best.to);
    searches_[node] = search_;
    total += best.gain;
    if (total > best_total) {
      best_total = total;
      for (const auto& [kept, from] : undo) move(kept, parts_[kept]);
      undo.clear();
    }
    for (const auto link : graph_.links(node)) {
      const Node other = graph_.targets[link];
      if (searches_[other] != search_ && parts_[other] != best.to && graph_.degree(other) <= hub_degree_) {
        offer(queue, other);
      }
    }
  }
  for (; !undo.empty(); undo.pop_back()) place(undo.back().first, undo.back().second);
  return best_total;
}

void Mover::lower_cut(std::uint64_t work, Random& random) {
  const std::int64_t first_gain = take_gains();
  for (unsigned round = 0; round < 3 && first_gain > 0; ++round) {
    if (take_gains() * 10 < first_gain) break;
  }
  const std::uint64_t limit = visits_ + work;
  for (std::int64_t gain = 1; gain > 0 && visits_ < limit;) {
    gain = 0;
    prune_boundary();
    std::vector<Node> seeds = boundary_;
    shuffle(seeds, random);
    const std::uint32_t round_start = entry_;
    for (const Node seed : seeds) {
      if (visits_ >= limit) break;
      if (searches_[seed] <= round_start && graph_.degree(seed) <= hub_degree_) gain += search_from(seed);
    }
  }
}

void Mover::absorb_strays(std::int64_t overload) {
  const Grouping blocks = find_blocks(graph_, parts_);
  const WeightedGraph block_graph = contract(graph_, blocks);
  Labels block_parts = lift(parts_, blocks);
  Labels order(blocks.count);
  std::iota(order.begin(), order.end(), 0U);
  std::ranges::stable_sort(order, {}, [&](Node block) { return block_graph.sizes[block]; });
  // A block stays if it is the largest of its part, or another has joined it.
  std::vector<bool> stays(blocks.count);
  Labels largest(room_.size(), none);
  for (const Node block : order) largest[block_parts[block]] = block;
  Capacities room = room_;
  for (const Node block : order) {
    if (stays[block] || largest[block_parts[block]] == block) continue;
    const std::int64_t size = block_graph.sizes[block];
    std::uint32_t best = none;
    const auto part_at = [&](std::uint32_t link) { return block_parts[block_graph.targets[link]]; };
    const auto merit = [&](std::uint32_t link) {
      return std::pair(room[part_at(link)] >= size, block_graph.edges[link]);
    };
    for (const auto link : block_graph.links(block)) {
      if (room[part_at(link)] + overload >= size && (best == none || merit(link) > merit(best))) best = link;
    }
    if (best == none) continue;
    room[block_parts[block]] += size;
    block_parts[block] = part_at(best);
    room[block_parts[block]] -= size;
    for (const auto link : block_graph.links(block)) {
      if (part_at(link) == block_parts[block]) stays[block_graph.targets[link]] = true;
    }
  }
  for (Node node = 0; node < graph_.nodes(); ++node) {
    if (parts_[node] != block_parts[blocks.of[node]]) move(node, block_parts[blocks.of[node]]);
  }
}

}  // namespace gasworks::partitioner

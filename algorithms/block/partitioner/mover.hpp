#pragma once

#include <cstdint>
#include <queue>
#include <tuple>
#include <vector>

#include <gasworks/algorithms/block/partitioner/weighted_graph.hpp>
#include <gasworks/graph.hpp>

namespace gasworks::partitioner {

/// The most vertices that each part may hold.
using Capacities = std::vector<std::int64_t>;

template <class T>
void shuffle(std::vector<T>& values, Random& random) {
  for (std::size_t left = values.size(); left > 1; --left)
    std::swap(values[left - 1], values[random.below(left)]);
}

/// Moves nodes between parts, to balance them and to lower the cut.
class Mover {
 public:
  Mover(const WeightedGraph& graph, Labels& parts, Capacities capacities);

  /// The nodes marked here stay where they are, but in `force_balance`.
  void pin(std::vector<bool> pinned) { pinned_ = std::move(pinned); }
  bool balanced() const { return excess() == 0; }

  /// Shifts boundaries, passing what overfull parts shed through their neighbours to parts with room.
  void balance();
  /// Also starts new blocks where it must. It always succeeds if all nodes are single vertices.
  void force_balance();
  /// Takes the moves that gain, then searches from boundary nodes for sequences that gain (Fiduccia and
  /// Mattheyses), visiting about `work` links.
  void lower_cut(std::uint64_t work, Random& random);
  /// Joins each block but the largest of its part to a neighbour, whose part may become `overload` too full.
  /// That contracts a link of the block graph, and so never raises its diameter.
  void absorb_strays(std::int64_t overload);

 private:
  struct Move {
    std::uint32_t to = none;
    std::int64_t gain = 0;
  };
  /// Gain, then a count that makes the latest come first, then the node.
  using Queue = std::priority_queue<std::tuple<std::int64_t, std::uint32_t, Node>>;

  std::int64_t excess() const;
  bool fits(Node node, std::uint32_t part) const { return room_[part] >= graph_.sizes[node]; }
  bool is_pinned(Node node) const { return !pinned_.empty() && pinned_[node]; }
  void tally(Node node);
  Move best_move(Node node);
  void offer(Queue& queue, Node node);
  Move take(Queue& queue, Node& node);
  void place(Node node, std::uint32_t part);
  void move(Node node, std::uint32_t part);
  void list(Node node);
  void prune_boundary();

  void measure_ways_to_room();
  void drain(Queue& queue);
  void shed(Queue& queue, Node node, std::uint32_t part);
  std::int64_t take_gains();
  std::int64_t search_from(Node seed);

  const WeightedGraph& graph_;
  Labels& parts_;
  Capacities room_;
  std::vector<bool> pinned_;
  /// Holds every node with a neighbour in another part.
  std::vector<Node> boundary_;
  std::vector<bool> listed_;
  /// While balancing, how many parts lie between each part and room. A node may overfill a nearer one.
  Labels ways_;
  /// The edges to each part in `touched_`, from the nodes tallied.
  std::vector<std::int64_t> pull_;
  Labels touched_;
  /// The search that last moved each node, and the count in its latest queue entry, or 0.
  Labels searches_;
  Labels entries_;
  std::uint32_t search_ = 0;
  std::uint32_t entry_ = 0;
  /// Weighing a node of higher degree after each neighbour's move would cost too much.
  std::uint32_t hub_degree_;
  std::uint64_t visits_ = 0;
};

}  // namespace gasworks::partitioner

#pragma once

#include <cstdint>
#include <limits>
#include <ranges>
#include <vector>

// The partitioners' sequential parts. Not part of the stable interface.
namespace gasworks::partitioner {

using Node = std::uint32_t;
/// A part, or a group, for each node.
using Labels = std::vector<std::uint32_t>;

inline constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

/// An undirected graph whose nodes stand for sets of vertices. Each link is listed from both ends.
struct WeightedGraph {
  Node nodes() const { return static_cast<Node>(sizes.size()); }
  std::uint32_t degree(Node node) const { return offsets[node + 1] - offsets[node]; }
  auto links(Node node) const { return std::views::iota(offsets[node], offsets[node + 1]); }
  std::uint32_t cohesion(std::uint32_t link) const { return contacts.empty() ? edges[link] : contacts[link]; }
  std::uint64_t vertices() const;

  std::vector<std::uint32_t> offsets{0};
  std::vector<Node> targets;
  /// How many edges each link stands for: its cohesion value.
  std::vector<std::uint32_t> edges;
  /// Each link's cohesion degree, where that is the measure.
  std::vector<std::uint32_t> contacts;
  /// How many vertices each node stands for.
  std::vector<std::uint32_t> sizes;
};

struct Grouping {
  Labels of;
  std::uint32_t count = 0;
};

/// Groups the nodes of equal label, in the order of their first nodes. Labels are below the count of nodes.
Grouping group_by(Labels labels);

/// The connected components of each part, in the order of their first nodes.
Grouping find_blocks(const WeightedGraph& graph, const Labels& parts);

/// A node for each group. Nodes of the group `none` are left out.
WeightedGraph contract(const WeightedGraph& graph, const Grouping& groups);

/// Gives each node the label of its group.
Labels project(const Labels& of_groups, const Grouping& groups);

/// Gives each group the label of its nodes.
Labels lift(const Labels& of_nodes, const Grouping& groups);

std::uint64_t total_edges(const WeightedGraph& graph);
std::uint64_t cut_of(const WeightedGraph& graph, const Labels& parts);

/// Sets of nodes, each named by its smallest member.
class DisjointSets {
 public:
  explicit DisjointSets(Node nodes);

  Node find(Node node) {
    while (parents_[node] != node) node = parents_[node] = parents_[parents_[node]];
    return node;
  }
  /// Takes the names of two sets, and returns that of their union.
  Node join(Node first, Node second) {
    return first < second ? parents_[second] = first : parents_[first] = second;
  }
  Grouping groups() &&;

 private:
  Labels parents_;
};

}  // namespace gasworks::partitioner

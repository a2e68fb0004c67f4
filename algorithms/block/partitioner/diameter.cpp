#include <algorithm>
#include <tuple>

#include <gasworks/algorithms/block/partitioner/diameter.hpp>

namespace gasworks::partitioner {

const std::vector<Node>& Search::from(Node source) {
  for (const Node node : reached_) distances_[node] = none;
  reached_.assign(1, source);
  distances_[source] = 0;
  for (std::size_t head = 0; head < reached_.size(); ++head) {
    const Node node = reached_[head];
    for (const auto link : graph_->links(node)) {
      const Node other = graph_->targets[link];
      if (distances_[other] != none) continue;
      distances_[other] = distances_[node] + 1;
      reached_.push_back(other);
    }
  }
  return reached_;
}

namespace {

class Bounds {
 public:
  Bounds(const WeightedGraph& graph, std::uint64_t work)
      : graph_(graph), search_(graph), lower_(graph.nodes()), upper_(graph.nodes(), none), work_(work) {}

  Diameter find() {
    for (Node node = 0; node < graph_.nodes(); ++node) {
      if (upper_[node] == none) settle_component(node);
    }
    result_.at_most = std::max(result_.at_most, result_.length);
    return result_;
  }

 private:
  void settle_component(Node start) {
    const std::vector<Node> members = search_.from(start);
    std::uint64_t links = 0;
    for (const Node node : members) links += graph_.degree(node) + 1;
    // The nodes that may yet be an end of a longer path than the longest known.
    std::vector<Node> open = members;
    Node source = *std::ranges::max_element(members, {}, [&](Node node) { return graph_.degree(node); });
    for (unsigned round = 0;; ++round) {
      tighten(source);
      std::erase_if(open, [&](Node node) { return upper_[node] <= result_.length; });
      // Both ends of a longer path are open, and it is no longer than the way through the source.
      const Labels& distances = search_.distances();
      if (std::ranges::all_of(open, [&](Node node) { return 2 * distances[node] <= result_.length; })) return;
      const Node outermost = *std::ranges::max_element(
          open, {}, [&](Node node) { return std::tuple(upper_[node], lower_[node], node); });
      work_ -= std::min(work_, links);
      if (work_ == 0 && round >= 4) {
        result_.at_most = std::max(result_.at_most, upper_[outermost]);
        return;
      }
      source = round % 2 == 0 ? outermost : round < 8 ? centre_of(members) : inward_from(outermost, open);
    }
  }

  void tighten(Node source) {
    const std::vector<Node>& reached = search_.from(source);
    const Labels& distances = search_.distances();
    const std::uint32_t eccentricity = distances[reached.back()];
    if (eccentricity > result_.length) result_ = {eccentricity, source, reached.back(), result_.at_most};
    for (const Node node : reached) {
      lower_[node] = std::max({lower_[node], distances[node], eccentricity - distances[node]});
      upper_[node] = std::min(upper_[node], eccentricity + distances[node]);
    }
  }

  /// Nodes whose eccentricity is known come last.
  auto centrality(Node node) const {
    return std::tuple(lower_[node] == upper_[node], lower_[node], none - graph_.degree(node));
  }

  Node centre_of(const std::vector<Node>& nodes) const {
    return *std::ranges::min_element(nodes, {}, [&](Node node) { return centrality(node); });
  }

  /// A search from a hub settles all the leaves around it at once.
  Node inward_from(Node outermost, const std::vector<Node>& open) const {
    Node best = centre_of(open);
    for (const auto link : graph_.links(outermost)) {
      const Node other = graph_.targets[link];
      if (lower_[other] != upper_[other] && graph_.degree(other) > graph_.degree(best)) best = other;
    }
    return best;
  }

  const WeightedGraph& graph_;
  Search search_;
  Labels lower_;
  Labels upper_;
  std::uint64_t work_;
  Diameter result_;
};

}  // namespace

Diameter diameter_of(const WeightedGraph& graph, std::uint64_t work) { return Bounds(graph, work).find(); }

}  // namespace gasworks::partitioner

#include <cmath>

#include <gasworks/algorithms/community/disjoint_sets.hpp>
#include <gasworks/algorithms/community/network.hpp>
#include <gasworks/graph.hpp>

namespace gasworks::community_steps {
namespace {

/// Unlike an Append of ids, it is left unsorted.
struct Id {
  VertexId value;
};

Numbering number_vertices(const Graph<>& graph) {
  const auto found = graph.map_reduce_vertices<Append<Id>>([](auto vertex) { return Id{vertex.id()}; });
  std::vector<VertexId> ids;
  ids.reserve(found.values.size());
  for (const Id id : found.values) ids.push_back(id.value);
  return Numbering(std::move(ids));
}

Graph<> live_and_undirected(const Graph<>& graph) {
  const auto removed = [](auto edge) { return edge.removed() ? 1 : 0; };
  const bool plain = !graph.info().directed && graph.map_reduce_edges<Max<int>>(removed).value != 1;
  return plain ? graph.with_data() : make_undirected(graph);
}

/// The labels that the ends of an edge have in common.
struct CommonLabels {
  /// Calls `visit(source's slot, target's slot)` for each.
  template <class Visit>
  void for_each(const Visit& visit) const {
    const std::vector<Number>& items = labels->items();
    Number left = labels->first_slot(source);
    Number right = labels->first_slot(target);
    const Number left_end = labels->first_slot(source + 1);
    const Number right_end = labels->first_slot(target + 1);
    while (left < left_end && right < right_end) {
      const Number left_label = items[left];
      const Number right_label = items[right];
      if (left_label == right_label) visit(left, right);
      left += left_label <= right_label ? 1 : 0;
      right += right_label <= left_label ? 1 : 0;
    }
  }

  const Rows* labels;
  Number source;
  Number target;
};

struct LinkedSlots : DisjointSets {
  using DisjointSets::operator+=;
  void operator+=(const CommonLabels& common) {
    common.for_each([&](Number left, Number right) { unite(left, right); });
  }
};

struct SlotVotes : Counts {
  using Counts::operator+=;
  void operator+=(const CommonLabels& common) {
    common.for_each([&](Number left, Number right) { (*this += left) += right; });
  }
};

template <class Total>
Total reduce_common_labels(const Graph<Number>& graph, const Rows& labels) {
  return graph.map_reduce_edges<Total>(
      [&](auto edge) { return CommonLabels{&labels, edge.source().data(), edge.target().data()}; });
}

}  // namespace

Network::Network(const Graph<>& input)
    : numbering(number_vertices(input)), graph(live_and_undirected(input).map_vertices([&](auto vertex) {
        return numbering.find(vertex.id());
      })) {}

PerVertex Network::degrees() const {
  return collect(graph, [](auto vertex) { return Pair{vertex.data(), vertex.degree()}; });
}

Rows Network::connected_pieces(const Rows& labels) const {
  auto linked = reduce_common_labels<LinkedSlots>(graph, labels);
  std::vector<Pair> members;
  members.reserve(labels.items().size());
  for (Number vertex = 0; vertex < size(); ++vertex) {
    for (Number slot = labels.first_slot(vertex); slot < labels.first_slot(vertex + 1); ++slot) {
      members.push_back({linked.find(slot), vertex});
    }
  }
  return Rows(members.size(), members).without_empty_rows();
}

Counts Network::neighbours_alike(const Rows& labels) const {
  return reduce_common_labels<SlotVotes>(graph, labels);
}

// Both sums of the definition factor by community. A vertex outside one would weigh e^-30, and is left out.
double Network::modularity(const Rows& labels, Number label_count) const {
  if (graph.info().edges == 0) return 0;
  std::vector<double> weights{0};
  for (Number vertex = 0; vertex < size(); ++vertex) {
    while (weights.size() <= labels[vertex].size()) {
      weights.push_back(1 / (1 + std::exp(30 - 60 / static_cast<double>(weights.size()))));
    }
  }
  const auto weight_of = [&](Number vertex) { return weights[labels[vertex].size()]; };

  const auto inside = graph.map_reduce_edges<Sum<double>>([&](auto edge) {
    const CommonLabels common{&labels, edge.source().data(), edge.target().data()};
    double shared = 0;
    common.for_each([&](Number /*left*/, Number /*right*/) { ++shared; });
    return shared * weight_of(common.source) * weight_of(common.target);
  });

  struct Mass {
    double vertices = 0;
    double degrees = 0;
  };
  std::vector<Mass> masses(label_count);
  const PerVertex degree = degrees();
  for (Number vertex = 0; vertex < size(); ++vertex) {
    for (const Number label : labels[vertex]) {
      masses[label].vertices += weight_of(vertex);
      masses[label].degrees += weight_of(vertex) * degree[vertex];
    }
  }
  const double arcs = 2 * static_cast<double>(graph.info().edges);
  double expected = 0;
  for (const Mass mass : masses) {
    const double pull = mass.vertices / size() * mass.degrees;
    expected += pull * pull / arcs;
  }
  return (2 * inside.value - expected) / arcs;
}

}  // namespace gasworks::community_steps

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include <gasworks/algorithms/block/first_blocks.hpp>
#include <gasworks/run.hpp>

namespace gasworks::partitioner {
namespace {

struct Placed {
  std::uint32_t part;
  /// The smallest number in the vertex's block.
  std::uint32_t leader;
};

struct FindLeaders {
  using VertexData = Placed;
  using Message = Min<std::uint32_t>;
  static constexpr auto sync_only = "the first superstep is told apart";

  bool apply(auto vertex) const {
    std::uint32_t& leader = vertex.data().leader;
    return std::exchange(leader, std::min(leader, vertex.message().value)) != leader ||
           vertex.superstep() == 0;
  }
  void scatter(auto edge) const {
    const Placed own = edge.self().data();
    const Placed other = edge.other().data();
    if (own.part == other.part && own.leader < other.leader) edge.other().signal(own.leader);
  }
};

/// One vertex's edges to another block. Blocks go by their leaders.
struct Contact {
  std::uint32_t own;
  std::uint32_t other;
  std::uint32_t edges;
};

struct FindContacts {
  using VertexData = std::uint32_t;  // the leader
  using Gather = Append<std::uint32_t>;
  using Aggregate = Append<Contact>;
  static constexpr auto sync_only = "it is one superstep";

  /// The cohesion value can be counted from one side alone.
  bool from_both_sides;
  /// Null on the workers that do not need them.
  std::vector<Contact>* contacts;

  std::uint32_t gather(auto edge) const { return edge.other().data(); }
  void apply(auto vertex, const Gather& around) const {
    const std::uint32_t own = vertex.data();
    for (auto first = around.values.begin(), last = first; first != around.values.end(); first = last) {
      last = std::find_if(first, around.values.end(), [&](std::uint32_t other) { return other != *first; });
      if (*first > own || (from_both_sides && *first < own)) {
        vertex.aggregate() += Contact{own, *first, static_cast<std::uint32_t>(last - first)};
      }
    }
  }
  void update(auto round) {
    if (contacts != nullptr) *contacts = round.aggregate().values;
  }
};

/// So many parts that few vertices have a neighbour in their own, and no block grows large by chance.
std::uint64_t parts_against_percolation(const Graph<std::uint32_t>& graph) {
  const auto squares = graph.map_reduce_vertices<Sum<std::uint64_t>>(
      [](auto vertex) { return std::uint64_t{vertex.degree()} * vertex.degree(); });
  return 2 * squares.value / (graph.info().edges + 1);
}

WeightedGraph link_blocks(const Grouping& blocks, const std::vector<Contact>& contacts, Cohesion cohesion) {
  struct Entry {
    Node target;
    std::uint32_t edges;
  };
  std::vector<std::uint32_t> starts(blocks.count + std::size_t{1});
  for (const Contact& contact : contacts) {
    ++starts[blocks.of[contact.own]];
    ++starts[blocks.of[contact.other]];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Entry> entries(starts.back());
  for (const auto& [own, other, edges] : contacts) {
    const std::uint32_t counted = own < other ? edges : 0;
    entries[--starts[blocks.of[own]]] = {blocks.of[other], counted};
    entries[--starts[blocks.of[other]]] = {blocks.of[own], counted};
  }

  WeightedGraph graph;
  graph.sizes.resize(blocks.count);
  for (const std::uint32_t block : blocks.of) ++graph.sizes[block];
  graph.targets.reserve(entries.size());
  graph.edges.reserve(entries.size());
  for (Node block = 0; block < blocks.count; ++block) {
    const std::span list(entries.data() + starts[block], starts[block + 1] - starts[block]);
    std::ranges::sort(list, {}, &Entry::target);
    Node latest = none;
    for (const Entry& entry : list) {
      if (std::exchange(latest, entry.target) != entry.target) {
        graph.targets.push_back(entry.target);
        graph.edges.push_back(0);
        if (cohesion == Cohesion::degree) graph.contacts.push_back(0);
      }
      graph.edges.back() += entry.edges;
      if (cohesion == Cohesion::degree) ++graph.contacts.back();
    }
    graph.offsets.push_back(static_cast<std::uint32_t>(graph.targets.size()));
  }
  return graph;
}

}  // namespace

FirstBlocks find_first_blocks(const WholeGraph& whole, const PartitionOptions& options,
                              RunStatistics& statistics) {
  const std::uint64_t parts =
      std::max<std::uint64_t>(options.parts, options.paper ? 0 : parts_against_percolation(whole.numbers()));
  const std::uint64_t salt = Random(options.seed)();
  Graph<Placed> placed = whole.numbers().map_vertices([&](auto vertex) {
    return Placed{static_cast<std::uint32_t>(Random(salt ^ vertex.id()).below(parts)), vertex.data()};
  });
  statistics += run(FindLeaders{}, placed);

  Graph<std::uint32_t> leaders = placed.map_vertices([](auto vertex) { return vertex.data().leader; });
  std::vector<Contact> contacts;
  const bool collects = leaders.context().rank() == 0;
  statistics +=
      run(FindContacts{options.cohesion == Cohesion::degree, collects ? &contacts : nullptr}, leaders);
  FirstBlocks first{.blocks = group_by(whole.collect(leaders))};
  first.graph = link_blocks(first.blocks, contacts, options.cohesion);
  return first;
}

}  // namespace gasworks::partitioner

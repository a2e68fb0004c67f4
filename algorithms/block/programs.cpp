#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include <gasworks/algorithms/block/programs.hpp>
#include <gasworks/algorithms/classic/common.hpp>
#include <gasworks/blocks.hpp>

namespace gasworks {
namespace {

/// A block is connected, so only blocks need pass labels on.
struct BlockComponents {
  using VertexData = VertexId;
  using BlockData = Min<VertexId>;
  using BlockMessage = Min<VertexId>;

  void compute(auto block) const {
    block.vote_to_halt();
    if (block.superstep() == 0) {
      for (auto vertex : block.vertices()) block.data() += vertex.id();
    } else if (block.message().value < block.data().value) {
      block.data() = block.message();
    } else {
      return;
    }
    for (const std::uint32_t neighbour : block.neighbours()) block.signal_block(neighbour, block.data());
  }
  void finish(auto block) const {
    for (auto vertex : block.vertices()) vertex.data() = block.data().value;
  }
};

/// Calls `reach(vertex, distance)` where a search enters the block.
template <class Distance>
void for_entrances(auto block, VertexId source, const auto& reach) {
  if (block.superstep() == 0) {
    for (auto vertex : block.vertices()) {
      if (vertex.id() == source) reach(vertex, Distance{0});
    }
  }
  for (auto vertex : block.signalled()) reach(vertex, vertex.message().value);
}

/// A search through the block from all its entrances, each of which joins in when the search has reached its
/// depth. A later superstep may find a shorter way in, and searches again only where that helps.
struct BlockBfs {
  using VertexData = std::uint32_t;
  using Message = Min<std::uint32_t>;

  VertexId source;

  VertexData init(auto /*vertex*/) const { return BfsResult::unreachable; }
  void compute(auto block) const {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> entrances;  // depth, index
    for_entrances<std::uint32_t>(block, source, [&](auto vertex, std::uint32_t depth) {
      if (depth < vertex.data()) entrances.emplace_back(depth, vertex.index());
    });
    std::sort(entrances.begin(), entrances.end(), std::greater<>());
    std::vector<std::uint32_t> queue;
    const auto reach = [&](auto vertex, std::uint32_t depth) {
      if (depth >= vertex.data()) return;
      vertex.data() = depth;
      queue.push_back(vertex.index());
    };
    std::uint32_t depth = 0;
    for (std::size_t head = 0; head < queue.size() || !entrances.empty(); ++depth) {
      if (head == queue.size()) depth = entrances.back().first;
      for (; !entrances.empty() && entrances.back().first == depth; entrances.pop_back()) {
        reach(block.vertex(entrances.back().second), depth);
      }
      for (const std::size_t end = queue.size(); head < end; ++head) {
        const auto vertex = block.vertex(queue[head]);
        for (auto edge : vertex.inner_edges()) reach(edge.other(), depth + 1);
        for (auto edge : vertex.cut_edges()) edge.other().signal(depth + 1);
      }
    }
    block.vote_to_halt();
  }
};

/// Dijkstra's method from all of a block's entrances.
struct BlockShortestPaths {
  using VertexData = double;
  using Message = Min<double>;
  static constexpr bool weighted = true;

  VertexId source;

  double init(auto /*vertex*/) const { return SsspResult::unreachable; }
  void compute(auto block) const {
    using Entry = std::pair<double, std::uint32_t>;  // distance, index
    const auto farther = [](const Entry& left, const Entry& right) { return left.first > right.first; };
    std::priority_queue<Entry, std::vector<Entry>, decltype(farther)> queue(farther);
    const auto reach = [&](auto vertex, double distance) {
      if (distance < vertex.data()) queue.emplace(vertex.data() = distance, vertex.index());
    };
    for_entrances<double>(block, source, reach);
    while (!queue.empty()) {
      const auto [distance, index] = queue.top();
      queue.pop();
      const auto vertex = block.vertex(index);
      if (distance > vertex.data()) continue;
      for (auto edge : vertex.inner_edges()) reach(edge.other(), distance + edge.weight());
      for (auto edge : vertex.cut_edges()) edge.other().signal(distance + edge.weight());
    }
    block.vote_to_halt();
  }
};

/// The power method. In each superstep a vertex takes the shares sent in the last, and sends its own.
struct BlockRankInRounds {
  struct VertexData {
    double rank;
    double shares;
  };
  using Message = Sum<double>;
  using Aggregate = Sum<double>;  // the rank of the sinks

  double damping;
  std::uint64_t rounds;
  double even_share;
  double base = even_share;

  void compute(auto block) const {
    for (auto vertex : block.signalled()) vertex.data().shares += vertex.message().value;
    for (auto vertex : block.vertices()) vertex.data() = {base + damping * vertex.data().shares, 0};
    if (block.superstep() == rounds) return block.vote_to_halt();
    for (auto vertex : block.vertices()) {
      if (vertex.out_degree() == 0) block.aggregate() += vertex.data().rank;
      const double share = vertex.data().rank / std::max(vertex.out_degree(), 1U);
      for (auto edge : vertex.inner_edges()) edge.other().data().shares += share;
      for (auto edge : vertex.cut_edges()) edge.other().signal(share);
    }
  }
  void update(auto round) {
    if (round.supersteps() != 0) base = (1 - damping + damping * round.aggregate().value) * even_share;
  }
};

/// Solves x = 1 + damping * (the shares of x that come in), whose solution is a multiple of the ranks. A
/// vertex whose equation is off by more than the slack corrects itself, and passes the change on.
struct BlockRankToTolerance {
  struct VertexData {
    double rank;
    double residual;
    /// What each cut edge has yet to carry.
    double unsent;
  };
  using Message = Sum<double>;

  double damping;
  double slack;

  VertexData init(auto /*vertex*/) const { return {0, 1, 0}; }
  void compute(auto block) const {
    for (auto vertex : block.signalled()) vertex.data().residual += vertex.message().value;
    if (block.superstep() == 0) {
      for (auto vertex : block.vertices()) add(vertex, 1 / (1 - damping));
    } else {
      // Solving a block far beyond what its neighbours know yet would be wasted.
      const double first = sweep(block);
      double latest = first;
      while (latest > first / 8) latest = sweep(block);
      if (latest == 0) block.vote_to_halt();
    }
    for (auto vertex : block.boundary()) {
      const double share = std::exchange(vertex.data().unsent, 0);
      if (share == 0) continue;
      for (auto edge : vertex.cut_edges()) edge.other().signal(share);
    }
  }

  /// Returns the sum of the corrections.
  double sweep(auto block) const {
    double total = 0;
    for (auto vertex : block.vertices()) {
      const double residual = vertex.data().residual;
      if (std::abs(residual) <= slack) continue;
      total += std::abs(residual);
      add(vertex, residual);
    }
    return total;
  }
  void add(auto vertex, double change) const {
    const double share = damping * change / std::max(vertex.out_degree(), 1U);
    vertex.data().rank += change;
    vertex.data().residual -= change;
    vertex.data().unsent += share;
    for (auto edge : vertex.inner_edges()) edge.other().data().residual += share;
  }
};

template <class Result, class Program>
Result search(const Program& program, const Graph<>& graph, const Blocks& blocks,
              const RunOptions& run_options) {
  classic_steps::require_source(graph, program.source);
  Result result{classic_steps::as_built<typename Program::VertexData>(graph)};
  result.statistics = run(program, result.graph, blocks, run_options);
  classic_steps::measure_reach(result);
  return result;
}

template <class Program>
PageRankResult rank(Program program, const Graph<>& graph, const Blocks& blocks,
                    const RunOptions& run_options) {
  auto ranks = classic_steps::as_built<typename Program::VertexData>(graph);
  const RunStatistics statistics = run(program, ranks, blocks, run_options);
  const double total =
      ranks.template map_reduce_vertices<Sum<double>>([](auto vertex) { return vertex.data().rank; }).value;
  return {ranks.map_vertices([&](auto vertex) { return vertex.data().rank / total; }), statistics};
}

}  // namespace

ComponentsResult components(const Graph<>& graph, const Blocks& blocks, const RunOptions& run_options) {
  ComponentsResult result{classic_steps::as_built<VertexId>(graph)};
  result.statistics = run(BlockComponents{}, result.graph, blocks, run_options);
  const auto names_one = [](auto vertex) { return vertex.data() == vertex.id() ? 1U : 0U; };
  result.components = result.graph.map_reduce_vertices<Sum<std::uint64_t>>(names_one).value;
  return result;
}

BfsResult bfs(const Graph<>& graph, const Blocks& blocks, VertexId source, const RunOptions& run_options) {
  return search<BfsResult>(BlockBfs{source}, graph, blocks, run_options);
}

SsspResult sssp(const Graph<>& graph, const Blocks& blocks, VertexId source, const RunOptions& run_options) {
  classic_steps::mean_weight(graph);  // for its refusals
  return search<SsspResult>(BlockShortestPaths{source}, graph, blocks, run_options);
}

PageRankResult pagerank(const Graph<>& graph, const Blocks& blocks, const PageRankOptions& options,
                        const RunOptions& run_options) {
  classic_steps::require_sound(options);
  if (options.iterations) {
    const double even_share = 1 / std::max(static_cast<double>(graph.info().vertices), 1.0);
    return rank(BlockRankInRounds{options.damping, *options.iterations, even_share}, graph, blocks,
                run_options);
  }
  // A rank and the total may err in opposite directions. Every x is at least 1, so a smaller change is lost.
  const double slack = std::max(options.tolerance / (2 + options.tolerance), 0x1p-53);
  return rank(BlockRankToTolerance{options.damping, slack}, graph, blocks, run_options);
}

}  // namespace gasworks

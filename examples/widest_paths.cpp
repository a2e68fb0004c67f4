// Widest paths from a source, as a block program: the most that one route can carry to each vertex, where an
// edge's weight is its capacity. Each block runs Dijkstra's method from wherever a wider route has come in.
#include <queue>

#include <gasworks/gasworks.hpp>

struct WidestPaths {
  using VertexData = double;
  using Message = gasworks::Max<double>;
  static constexpr bool weighted = true;

  gasworks::VertexId source = 0;

  void options(gasworks::Options& options) { options.vertex("source", source, "where the routes start"); }

  void compute(auto block) const {
    std::priority_queue<std::pair<double, std::uint32_t>> queue;  // width, index
    const auto offer = [&](auto vertex, double width) {
      if (width > vertex.data()) queue.emplace(vertex.data() = width, vertex.index());
    };
    if (block.superstep() == 0) {
      for (auto vertex : block.vertices()) offer(vertex, vertex.id() == source ? INFINITY : 0);
    }
    for (auto vertex : block.signalled()) offer(vertex, vertex.message().value);

    while (!queue.empty()) {
      const auto [width, index] = queue.top();
      queue.pop();
      const auto vertex = block.vertex(index);
      if (width < vertex.data()) continue;
      for (auto edge : vertex.inner_edges()) offer(edge.other(), std::min(width, edge.weight()));
      for (auto edge : vertex.cut_edges()) edge.other().signal(std::min(width, edge.weight()));
    }
    block.vote_to_halt();
  }
};

int main(int argc, char** argv) { return gasworks::main<WidestPaths>(argc, argv); }

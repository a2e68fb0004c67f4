// Greedy colouring with no tie-break. In lock-step, neighbours that clash pick the same new colour, for ever.
// `greedy_color study GRAPH` and `greedy_color check GRAPH` both show it.
#include <gasworks/gasworks.hpp>

struct GreedyColor {
  using VertexData = unsigned;
  using Gather = gasworks::Append<unsigned>;  // sorted by the time `apply` sees it
  static constexpr auto gather_edges = gasworks::Edges::all;
  static constexpr auto scatter_edges = gasworks::Edges::all;

  unsigned gather(auto edge) const { return edge.other().data(); }
  void apply(auto vertex, const Gather& taken) const {
    unsigned free = 0;
    for (const unsigned color : taken.values) free += color == free ? 1 : 0;
    vertex.data() = free;
  }
  void scatter(auto edge) const {
    if (edge.other().data() == edge.self().data()) edge.other().signal();
  }

  void report(const auto& graph, gasworks::Job& job) const {
    job.quality("colors", gasworks::Better::lower, [&] {
      const auto count = [](auto vertex) { return vertex.data() + 1; };
      return graph.template map_reduce_vertices<gasworks::Max<unsigned>>(count).value;
    });
  }
};

int main(int argc, char** argv) { return gasworks::main<GreedyColor>(argc, argv); }

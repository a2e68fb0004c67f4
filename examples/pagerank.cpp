// PageRank, until no rank moves. Ranks start at 1, and are not scaled to add up to 1.
#include <gasworks/gasworks.hpp>

struct PageRank {
  using VertexData = double;
  using Gather = gasworks::Sum<double>;
  static constexpr auto gather_edges = gasworks::Edges::in;
  static constexpr auto scatter_edges = gasworks::Edges::out;

  double init(auto /*vertex*/) const { return 1.0; }
  Gather gather(auto edge) const { return edge.other().data() / edge.other().out_degree(); }
  bool apply(auto vertex, Gather sum) const {  // true: scatter
    const double old = std::exchange(vertex.data(), 0.15 + 0.85 * sum.value);
    return std::abs(vertex.data() - old) > 1e-6;
  }
  void scatter(auto edge) const { edge.other().signal(); }
};

int main(int argc, char** argv) { return gasworks::main<PageRank>(argc, argv); }

// Normalises the weights: each is divided by the square roots of the total weights at its two ends.
#include <gasworks/gasworks.hpp>

struct Normalise {
  using VertexData = double;  // the total weight of the vertex's edges
  using EdgeData = double;
  using Gather = gasworks::Sum<double>;
  static constexpr auto gather_edges = gasworks::Edges::all;
  static constexpr auto scatter_edges = gasworks::Edges::all;
  static constexpr bool weighted = true;
  static constexpr bool writes_edges = true;

  double init_edge(auto edge) const { return edge.weight(); }
  Gather gather(auto edge) const { return edge.weight(); }
  void apply(auto vertex, Gather total) const { vertex.data() = total.value; }
  void scatter(auto edge) const {
    if (edge.data() > 0) edge.data() /= std::sqrt(edge.self().data());
  }

  void edge_columns(auto& rows) const {
    rows.column("normalised", [](auto edge) { return gasworks::with_decimals(edge.data(), 3); });
  }
};

int main(int argc, char** argv) {
  return gasworks::main<Normalise>(argc, argv, {.weights = gasworks::ReadOptions::Weights::non_negative});
}

// Eigenvector centrality by the power method. An aggregate finds the largest score, which scales the rest.
#include <gasworks/gasworks.hpp>

struct Centrality {
  using VertexData = double;
  using Gather = gasworks::Sum<double>;
  using Aggregate = gasworks::Max<double>;
  static constexpr auto sync_only = "all scores must be scaled by the same number";

  unsigned rounds = 100;
  double largest = 1;  // a global value: `update` writes it, and the other hooks read it

  void options(gasworks::Options& options) { options.add("rounds", rounds, "how many rounds to run"); }

  double init(auto /*vertex*/) const { return 1; }
  Gather gather(auto edge) const { return edge.other().data(); }
  void apply(auto vertex, Gather sum) const {
    // Keeping the vertex's own score stops a bipartite graph from swinging between its two sides.
    vertex.data() = (vertex.data() + sum.value) / largest;
    vertex.aggregate() += vertex.data();
  }
  void update(auto round) {
    if (round.supersteps() > 0) largest = round.aggregate().value;
    if (round.supersteps() == rounds) return round.stop();
    round.signal_all();
  }

  void vertex_columns(auto& rows) const {
    rows.column("score", [&](auto vertex) { return gasworks::with_decimals(vertex.data() / largest, 3); });
  }
};

int main(int argc, char** argv) { return gasworks::main<Centrality>(argc, argv); }

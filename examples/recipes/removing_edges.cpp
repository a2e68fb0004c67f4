// Prunes dead ends: a vertex with only one edge left removes it, until no such vertex remains.
#include <gasworks/gasworks.hpp>

struct PruneDeadEnds {
  using Gather = gasworks::Sum<unsigned>;
  static constexpr auto gather_edges = gasworks::Edges::all;
  static constexpr auto scatter_edges = gasworks::Edges::all;
  static constexpr bool removes = true;
  static constexpr auto sync_only = "an edge must be gone before its far end counts again";

  Gather gather(auto /*edge*/) const { return 1U; }  // never called for a removed edge
  bool apply(auto /*vertex*/, Gather edges_left) const { return edges_left.value == 1; }
  void scatter(auto edge) const {
    edge.remove();
    edge.other().signal();
  }

  void edge_columns(auto& rows) const {
    rows.column("fate", [](auto edge) { return edge.removed() ? "pruned" : "kept"; });
  }
};

int main(int argc, char** argv) { return gasworks::main<PruneDeadEnds>(argc, argv); }

// Gives each vertex the sum of its neighbours' degrees.

#include <cstdint>

#include <gasworks/gasworks.hpp>

struct NeighbourDegrees {
  using VertexData = std::uint64_t;
  using Gather = gasworks::Sum<std::uint64_t>;
  static constexpr auto gather_edges = gasworks::Edges::all;

  Gather gather(auto edge) const { return edge.other().degree(); }
  void apply(auto vertex, Gather sum) const { vertex.data() = sum.value; }
};

int main(int argc, char** argv) { return gasworks::main<NeighbourDegrees>(argc, argv); }

// The length of the shortest path from --source. A vertex whose distance falls makes an offer to each
// neighbour.
#include <gasworks/gasworks.hpp>

struct ShortestPaths {
  using VertexData = double;
  using Message = gasworks::Min<double>;
  static constexpr bool weighted = true;

  gasworks::VertexId source = 0;
  void options(gasworks::Options& options) { options.vertex("source", source, "where the paths start"); }

  double init(auto /*vertex*/) const { return INFINITY; }
  void start(auto vertex) const {
    if (vertex.id() == source) vertex.signal(0.0);
  }
  bool apply(auto vertex) const {
    if (vertex.message().value >= vertex.data()) return false;
    vertex.data() = vertex.message().value;
    return true;
  }
  void scatter(auto edge) const { edge.other().signal(edge.self().data() + edge.weight()); }

  void vertex_columns(auto& rows) const { rows.column("distance"); }
};

int main(int argc, char** argv) {
  return gasworks::main<ShortestPaths>(argc, argv, {.weights = gasworks::ReadOptions::Weights::non_negative});
}

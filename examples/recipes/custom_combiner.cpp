// Finds each vertex's nearest neighbour, with a combiner that remembers who is nearest as well as how near.
#include <gasworks/gasworks.hpp>

struct Nearest {
  // The default value is the identity: adding it to another changes nothing.
  double distance = INFINITY;
  gasworks::VertexId who = 0;

  // A tie goes to the smaller id, so the order of the additions does not matter.
  Nearest& operator+=(const Nearest& other) {
    if (std::pair(other.distance, other.who) < std::pair(distance, who)) *this = other;
    return *this;
  }
};

struct NearestNeighbour {
  using VertexData = Nearest;
  using Gather = Nearest;
  static constexpr auto gather_edges = gasworks::Edges::all;
  static constexpr bool weighted = true;

  Nearest gather(auto edge) const { return {edge.weight(), edge.other().id()}; }
  void apply(auto vertex, Nearest best) const {
    vertex.data() = vertex.degree() > 0 ? best : Nearest{0, vertex.id()};
  }

  void vertex_columns(auto& rows) const {
    rows.column("nearest", [](auto vertex) { return vertex.data().who; }, gasworks::Table::Style::vertex);
    rows.column("distance", [](auto vertex) { return vertex.data().distance; });
  }
};

int main(int argc, char** argv) { return gasworks::main<NearestNeighbour>(argc, argv); }

// Connected components: each vertex ends with the smallest id that it is joined to.
#include <gasworks/gasworks.hpp>

struct Components {
  using VertexData = gasworks::VertexId;
  using Gather = gasworks::Min<gasworks::VertexId>;
  static constexpr auto gather_edges = gasworks::Edges::all;
  static constexpr auto scatter_edges = gasworks::Edges::all;

  VertexData init(auto vertex) const { return vertex.id(); }
  Gather gather(auto edge) const { return edge.other().data(); }
  bool apply(auto vertex, Gather smallest) const {
    if (smallest.value >= vertex.data()) return false;
    vertex.data() = smallest.value;
    return true;
  }
  void scatter(auto edge) const { edge.other().signal(); }

  void vertex_columns(auto& rows) const { rows.column("component", gasworks::Table::Style::vertex); }
};

int main(int argc, char** argv) { return gasworks::main<Components>(argc, argv); }

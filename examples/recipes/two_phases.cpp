// Finds the connected components, and then each vertex's distance from the root of its component.
#include <gasworks/gasworks.hpp>

constexpr unsigned unknown = std::numeric_limits<unsigned>::max();

struct Place {
  gasworks::VertexId root = 0;
  unsigned hops = unknown;
};

// Phase 1: the smallest id spreads through each component.
struct FindRoots {
  using VertexData = Place;
  using Gather = gasworks::Min<gasworks::VertexId>;

  Place init(auto vertex) const { return {.root = vertex.id()}; }
  Gather gather(auto edge) const { return edge.other().data().root; }
  bool apply(auto vertex, Gather smallest) const {
    if (smallest.value >= vertex.data().root) return false;
    vertex.data().root = smallest.value;
    return true;
  }
  void scatter(auto edge) const { edge.other().signal(); }
};

// Phase 2: a search from all roots at once. It has no `init`, so it sees what phase 1 left.
struct CountHops {
  using VertexData = Place;
  using Message = gasworks::Min<unsigned>;

  void start(auto vertex) const {
    if (vertex.data().root == vertex.id()) vertex.signal(0U);
  }
  bool apply(auto vertex) const {
    if (vertex.message().value >= vertex.data().hops) return false;
    vertex.data().hops = vertex.message().value;
    return true;
  }
  void scatter(auto edge) const { edge.other().signal(edge.self().data().hops + 1); }
};

struct TwoPhases {
  static void run(gasworks::Job& job) {
    gasworks::Graph<Place> graph = job.graph().with_data<Place>();
    job.add(gasworks::run(FindRoots{}, graph, job.run_options()));
    job.add(gasworks::run(CountHops{}, graph, job.run_options()));
    job.rows([&] {
      auto rows = gasworks::vertex_rows(graph);
      rows.column("root", [](auto vertex) { return vertex.data().root; }, gasworks::Table::Style::vertex);
      rows.column("hops", [](auto vertex) { return vertex.data().hops; });
      return rows.table();
    });
  }
};

int main(int argc, char** argv) {
  const gasworks::Command command({.undirected = true}, TwoPhases{});
  return gasworks::run_command_line({.commands = {command}}, argc, argv);
}

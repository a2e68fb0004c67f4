// A rumour starts at --source. Anyone else believes it, and passes it on, once half of their friends do.
#include <gasworks/gasworks.hpp>

struct Rumour {
  struct VertexData {
    unsigned heard = 0;
    bool believes = false;
  };
  using Message = gasworks::Sum<unsigned>;  // how many friends have just passed it on

  gasworks::VertexId source = 0;
  void options(gasworks::Options& options) { options.vertex("source", source, "who starts the rumour"); }

  void start(auto vertex) const {
    if (vertex.id() == source) vertex.signal();
  }
  bool apply(auto vertex) const {
    VertexData& person = vertex.data();
    person.heard += vertex.message().value;
    if (person.believes) return false;
    person.believes = vertex.id() == source || 2 * person.heard >= vertex.in_degree();
    return person.believes;
  }
  void scatter(auto edge) const { edge.other().signal(1U); }

  void vertex_columns(auto& rows) const {
    rows.column("heard", [](auto vertex) { return vertex.data().heard; });
    rows.column("believes", [](auto vertex) { return vertex.data().believes ? "yes" : "no"; });
  }
};

int main(int argc, char** argv) { return gasworks::main<Rumour>(argc, argv); }

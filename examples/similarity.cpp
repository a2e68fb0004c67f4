// How alike the ends of each edge are: the share of their other neighbours that they have in common
// (Jaccard). Here edges run, and vertices do not.
#include <gasworks/gasworks.hpp>

struct Similarity {
  struct EdgeData {
    std::uint32_t common = 0;
    float jaccard = 0;
  };
  static constexpr auto triangles = gasworks::Triangles::all;

  std::uint32_t gather_edge(auto edge) const { return edge.common_neighbours().size(); }
  void apply_edge(auto edge, std::uint32_t common) const {
    const std::uint32_t either = edge.source().degree() + edge.target().degree() - 2 - common;
    edge.data() = {common, either == 0 ? 0 : static_cast<float>(common) / static_cast<float>(either)};
  }

  void edge_columns(auto& rows) const {
    rows.column("common", [](auto edge) { return edge.data().common; });
    rows.column("jaccard", [](auto edge) { return edge.data().jaccard; });
  }
  void report(const auto& graph, gasworks::Job& job) const {
    const auto corners = graph.template map_reduce_edges<gasworks::Sum<std::uint64_t>>(
        [](auto edge) { return edge.data().common; });
    job.say("triangles", gasworks::with_commas(corners.value / 3));
    job.result("triangles", corners.value / 3);
  }
};

int main(int argc, char** argv) { return gasworks::main<Similarity>(argc, argv); }

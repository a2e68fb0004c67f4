// LPA (Raghavan, Albert and Kumara), and with a cost of crowding, local moves that raise modularity.
#include <gasworks/algorithms/community/steps.hpp>
#include <gasworks/gasworks.hpp>

namespace gasworks::community_steps {
namespace {

/// A vertex takes the label that scores best, and keeps its own on a tie. A label scores 1 for each neighbour
/// that has it, less the cost of crowding times the vertex's degree and the label's volume.
struct LabelPropagation {
  struct VertexData {
    Number number;
    Number label;
  };
  struct Move {
    Number from;
    Number to;
    Number degree;
  };
  using Gather = Histogram<Number, Number>;
  using Aggregate = Append<Move>;
  static constexpr auto checkpoint_name = "Settle";

  /// Neighbours that always moved together could swap labels for ever.
  static constexpr double chance_to_move = 0.75;

  Number gather(auto edge) const { return edge.other().data().label; }

  bool apply(auto vertex, const Gather& votes) const {
    Number& own = vertex.data().label;
    const Number own_votes = votes.count(own);
    const Number degree = vertex.degree();
    const double cost = crowding != nullptr ? crowding->cost * degree : 0;
    const auto score = [&](Number label, Number count) {
      if (crowding == nullptr) return static_cast<double>(count);
      return count - cost * static_cast<double>(crowding->volumes[label] - (label == own ? degree : 0));
    };
    Random random = vertex.random();
    const auto salt = static_cast<std::uint32_t>(random());
    Number best = own;
    double best_score = score(own, own_votes);
    for (const auto [label, count] : votes) {
      if (count < best_score || label == own) continue;
      const double rival = score(label, count);
      if (rival > best_score ||
          (rival == best_score && best != own && random_rank(label, salt) > random_rank(best, salt))) {
        best = label;
        best_score = rival;
      }
    }
    if (best == own) return false;
    if (random.uniform() >= chance_to_move) {
      vertex.signal();
      return false;
    }
    if (crowding != nullptr) vertex.aggregate() += Move{own, best, degree};
    own = best;
    return true;
  }

  /// A neighbour with the new label has only gained by it. LPA signals it too: under the asynchronous engine
  /// it may be about to leave, on the votes that it saw before.
  void scatter(auto edge) const {
    if (crowding == nullptr || edge.other().data().label != edge.self().data().label) edge.other().signal();
  }

  void update(auto round) {
    for (const Move move : round.aggregate().values) {
      crowding->volumes[move.from] -= move.degree;
      crowding->volumes[move.to] += move.degree;
    }
  }

  Crowding* crowding;
};

}  // namespace

void settle(const Network& network, PerVertex& labels, Crowding* crowding, const RunOptions& options,
            RunStatistics& statistics) {
  auto graph = network.graph.map_vertices(
      [&](auto vertex) { return LabelPropagation::VertexData{vertex.data(), labels[vertex.data()]}; });
  statistics += run(LabelPropagation{crowding}, graph, options);
  labels = collect(graph, [](auto vertex) { return Pair{vertex.data().number, vertex.data().label}; });
}

}  // namespace gasworks::community_steps

// Label propagation as LDBC Graphalytics defines it. In lock-step, neighbours can swap labels for ever, so
// the program notices when a round restores the labels of two rounds before.
#include <gasworks/algorithms/classic/common.hpp>

namespace gasworks {
namespace {

struct PropagateLabels {
  struct VertexData {
    VertexId label;
    VertexId previous;
  };
  /// Whether any label differs from that of one round before, and of two.
  struct Aggregate {
    Aggregate& operator+=(const Aggregate& other) {
      changed |= other.changed;
      novel |= other.novel;
      return *this;
    }
    bool changed = false;
    bool novel = false;
  };
  using Gather = Histogram<VertexId, std::uint32_t>;
  static constexpr auto gather_edges = Edges::all;
  static constexpr auto sync_only = "its labels are defined round by round";

  std::uint64_t rounds;
  CdlpEnding ending = CdlpEnding::changing;

  VertexData init(auto vertex) const { return {vertex.id(), vertex.id()}; }
  VertexId gather(auto edge) const { return edge.other().data().label; }
  void apply(auto vertex, const Gather& votes) const {
    if (votes.empty()) return;
    const VertexId winner = votes.most_common().key;
    const auto [label, previous] = vertex.data();
    vertex.aggregate() += {winner != label, winner != previous};
    vertex.data() = {winner, label};
  }
  void update(auto round) {
    if (round.supersteps() > 0 && !round.aggregate().novel) ending = CdlpEnding::alternating;
    if (round.supersteps() > 0 && !round.aggregate().changed) ending = CdlpEnding::stable;
    const std::uint64_t left = rounds - round.supersteps();
    if (left == 0 || ending == CdlpEnding::stable || (ending == CdlpEnding::alternating && left % 2 == 0))
      return round.stop();
    round.signal_all();
  }
};

}  // namespace

CdlpResult cdlp(const Graph<>& graph, const CdlpOptions& options, const RunOptions& run_options) {
  const classic_steps::Timer timer;
  auto labels = classic_steps::as_built<PropagateLabels::VertexData>(graph);
  PropagateLabels program{options.iterations};
  const RunStatistics statistics = run(program, labels, run_options);
  CdlpResult result{labels.map_vertices([](auto vertex) { return vertex.data().label; }), program.ending,
                    statistics.supersteps, statistics};
  if (graph.info().edges == 0) result.ending = CdlpEnding::stable;
  timer.stop(result.statistics);
  return result;
}

}  // namespace gasworks

#include <cmath>

#include <gasworks/internal/formats/codecs/binary.hpp>
#include <gasworks/internal/formats/read.hpp>
#include <gasworks/internal/loading/build_fragment.hpp>
#include <gasworks/internal/loading/make_graph.hpp>
#include <gasworks/runtime/core/stopwatch.hpp>

namespace gasworks {

Graph<> load_graph(const std::string& path, const ReadOptions& options, const Context& context,
                   Placement placement) {
  const detail::Stopwatch stopwatch;
  if (auto stored = detail::io::read_stored_adjacency(context, path, options)) {
    auto fragment = std::make_shared<detail::Fragment>(context);
    fragment->ids = std::move(stored->ids);
    fragment->info = {
        .directed = stored->directed, .load_seconds = stopwatch.seconds(), .detected = {"Gasworks binary"}};
    detail::prepare_fragment(*fragment, std::move(stored->plain));
    return Graph<>(std::move(fragment));
  }
  detail::EdgeShare share = detail::read_share(context, path, options);
  const double reading = stopwatch.seconds();
  auto fragment = detail::build_fragment(context, std::move(share), placement);
  fragment->info.load_seconds += reading;
  return Graph<>(std::move(fragment));
}

Graph<> make_graph(const std::vector<InputEdge>& edges, const MakeOptions& options, const Context& context,
                   Placement placement) {
  detail::EdgeShare share;
  share.directed = options.directed;
  share.vertices = options.vertices;
  unsigned weighted = 0;
  for (const InputEdge& edge : edges) {
    if (!std::isfinite(edge.weight)) {
      throw Error("the weight of edge " + std::to_string(edge.source) + " " + std::to_string(edge.target) +
                  " is not a finite number");
    }
    if (edge.weight != 1) weighted = 1;
  }
  share.weighted = detail::all_sum(context, weighted) != 0;
  for (const InputEdge& edge : edges) share.add(edge.source, edge.target, edge.weight);
  return Graph<>(detail::build_fragment(context, std::move(share), placement));
}

Graph<> detail::make_undirected(Fragment& fragment, const Array<State>& edge_states) {
  EdgeShare share;
  share.weighted = true;
  share.names = fragment.names;
  for (LocalVertex source = 0; source < fragment.vertex_count(); ++source) {
    if (fragment.replicas.owns(source)) share.vertices.push_back(fragment.ids[source]);
    for (LocalEdge edge = fragment.edges.offsets[source]; edge < fragment.edges.offsets[source + 1]; ++edge) {
      if (!edge_states.empty() && has(edge_states[edge], State::removed)) continue;
      share.add(fragment.ids[source], fragment.ids[fragment.edges.targets[edge]]);
    }
  }
  auto undirected =
      build_fragment(fragment.context, std::move(share), default_placement, RepeatedWeights::sum);
  fragment.graph_hash();
  undirected->lineage = fragment.lineage;
  return Graph<>(std::move(undirected));
}

}  // namespace gasworks

#include <bit>

#include <gasworks/internal/graph/fragment.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {

Lists Fragment::lists(Side side, bool with_edges, bool with_weights) {
  if (side == Side::out) return out_lists(edges);
  std::optional<Adjacency>& kept = adjacencies_[static_cast<unsigned>(side)];
  const bool has_edges = kept && !kept->edges.empty();
  const bool has_weights = kept && !kept->weights.empty();
  const bool lacks = (with_edges && !has_edges) || (with_weights && !has_weights && !edges.weights.empty());
  if (!kept || (lacks && edges.size() != 0)) {
    kept.reset();
    kept = build_adjacency(
        threads(), edges,
        {.side = side, .edges = with_edges || has_edges, .weights = with_weights || has_weights});
  }
  return kept->lists();
}

const Halo& Fragment::halo() {
  cover.reset();
  if (!halo_) halo_ = build_halo(*this);
  return *halo_;
}

LocalVertex Fragment::find(VertexId id) {
  if (!index_) index_.emplace(std::span(ids.data(), ids.size()));
  return index_->find(id);
}

std::uint64_t Fragment::bytes() const {
  const auto sum = [](const auto&... arrays) { return (arrays.bytes() + ...); };
  const auto placed = [&](const EdgeTable& table, const Replicas& copies) {
    return sum(table.offsets, table.targets, table.weights, table.sampled_sources, copies.owned,
               copies.replicated, copies.offsets, copies.peers);
  };
  std::uint64_t total = sum(ids, out_degrees, in_degrees) + placed(edges, replicas);
  for (const std::optional<Adjacency>& kept : adjacencies_) {
    if (kept) total += sum(kept->offsets, kept->neighbours, kept->edges, kept->weights);
  }
  if (halo_) total += placed(halo_->edges, halo_->replicas) + halo_->outer_ids.bytes();
  return total + (index_ ? index_->bytes() : 0);
}

std::uint64_t Fragment::graph_hash() {
  if (lineage->graph_hash) return *lineage->graph_hash;
  std::uint64_t sum = 0;
  for (LocalVertex source = 0; source < vertex_count(); ++source) {
    if (replicas.owns(source)) sum += mix(ids[source]);
    for (LocalEdge edge = edges.offsets[source]; edge < edges.offsets[source + 1]; ++edge) {
      const double weight = edges.weights.empty() ? 1.0 : edges.weights[edge];
      sum += mix(mix(ids[source], ids[edges.targets[edge]]), std::bit_cast<std::uint64_t>(weight));
    }
  }
  sum = mix(all_sum(context, sum), info.directed ? 1 : 0);
  for (VertexId id = 0; names && id < names->size(); ++id) {
    for (const char letter : names->name(id)) sum = mix(sum, static_cast<unsigned char>(letter));
    sum = mix(sum);
  }
  lineage->graph_hash = sum;
  return sum;
}

}  // namespace gasworks::detail

#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include <gasworks/internal/graph/adjacency.hpp>
#include <gasworks/internal/graph/edge_table.hpp>
#include <gasworks/internal/graph/graph_info.hpp>
#include <gasworks/internal/graph/id_index.hpp>
#include <gasworks/internal/graph/names.hpp>
#include <gasworks/internal/graph/replicas.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail {

class Cover;

/// A worker's edges together with ghosts: copies of all other workers' edges at its vertices. With them,
/// every triangle on one of its own edges is here whole. Its own vertices keep their numbers, and its own
/// edges their order.
struct Halo {
  EdgeTable edges;
  Replicas replicas;
  /// Of the vertices that only ghosts reach, which are numbered after the fragment's.
  Array<VertexId> outer_ids;
};

/// What the runs on a graph, and on the graphs derived from it, have in common for their checkpoints.
struct Lineage {
  std::uint64_t runs_started = 0;
  bool resumed = false;
  /// A hash of the runs that stopped at a limit, and of those limits; 0 if none has.
  std::uint64_t limits_met = 0;
  std::optional<std::uint64_t> graph_hash;
  /// By directory: see CheckpointSeries.
  std::map<std::string, std::optional<std::uint64_t>> checkpoint_series;
};

/// A worker's part of a graph's structure: some edges, and a master or a mirror for each of their ends.
/// Vertices are numbered by falling degree class, and breadth-first within a class.
class Fragment {
 public:
  explicit Fragment(Context where) : context(std::move(where)) {}

  LocalVertex vertex_count() const { return static_cast<LocalVertex>(ids.size()); }
  const Threads& threads() const { return context.detail().pool; }

  // These build an index on first use, and keep it.
  Lists lists(Side side, bool with_edges, bool with_weights);
  /// Collective. It drops the cover, as a program that could use either then uses the halo.
  const Halo& halo();
  bool has_halo() const { return halo_.has_value(); }
  /// `no_vertex` if this worker has no replica of it.
  LocalVertex find(VertexId id);
  /// Collective. Tells graphs apart, however they are placed.
  std::uint64_t graph_hash();
  /// The memory of the structure, and of the indexes built so far.
  std::uint64_t bytes() const;

  Context context;
  GraphInfo info;
  Names names;
  Array<VertexId> ids;
  /// Over all workers. An undirected graph has only the first.
  Array<std::uint32_t> out_degrees;
  Array<std::uint32_t> in_degrees;
  /// The vertices below this have so many edges here that threads share each one's list.
  LocalVertex heavy_end = 0;
  EdgeTable edges;
  Replicas replicas;
  std::shared_ptr<Lineage> lineage = std::make_shared<Lineage>();

  /// See `Cover::of`.
  std::shared_ptr<Cover> cover;

 private:
  std::array<std::optional<Adjacency>, 3> adjacencies_;
  std::optional<Halo> halo_;
  std::optional<IdIndex> index_;
};

/// The least degree of a heavy vertex; a power of two.
inline constexpr std::uint32_t heavy_degree = 8192;

/// Collective.
Halo build_halo(const Fragment& fragment);

}  // namespace gasworks::detail

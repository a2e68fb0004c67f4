#include <algorithm>
#include <utility>
#include <vector>

#include <gasworks/internal/graph/fragment.hpp>
#include <gasworks/runtime/threads/index_set.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {
namespace {

/// So many edges ahead their memory is asked for, and twice as far what it takes to find that memory.
constexpr std::size_t lookahead = 16;

/// For each vertex here, all its replicas on other workers. Unlike in the fragment, mirrors know each other.
Replicas list_all_holders(const Fragment& fragment) {
  const Context& context = fragment.context;
  std::vector<Bytes> outgoing(context.workers());
  std::vector<std::uint16_t> counts(fragment.vertex_count());
  for (LocalVertex vertex = 0; vertex < fragment.vertex_count(); ++vertex) {
    if (!fragment.replicas.owns(vertex)) continue;
    const std::span<const Remote> mirrors = fragment.replicas.mirrors(vertex);
    const auto tell = [&](Remote holder) {
      Bytes& bytes = outgoing[holder.worker];
      write(bytes, static_cast<LocalVertex>(holder.index));
      write(bytes, static_cast<std::uint16_t>(mirrors.size()));
      if (holder.worker != context.rank()) write(bytes, Remote::at(context.rank(), vertex));
      for (const Remote mirror : mirrors) {
        if (mirror.worker != holder.worker) write(bytes, mirror);
      }
    };
    tell(Remote::at(context.rank(), vertex));
    for (const Remote mirror : mirrors) tell(mirror);
  }
  const std::vector<Bytes> received = exchange(context, std::move(outgoing));
  const auto for_lists = [&](const auto& body) {
    for (const Bytes& bytes : received) {
      for (ByteReader reader(bytes); !reader.done();) {
        const auto vertex = read<LocalVertex>(reader);
        if (vertex >= counts.size()) throw Error("malformed data: a replica that does not exist");
        body(vertex, reader.take(read<std::uint16_t>(reader) * sizeof(Remote)));
      }
    }
  };
  for_lists([&](LocalVertex vertex, std::span<const std::byte> list) {
    counts[vertex] = static_cast<std::uint16_t>(list.size() / sizeof(Remote));
  });
  Replicas holders;
  holders.allocate(counts);
  for_lists([&](LocalVertex vertex, std::span<const std::byte> list) {
    ByteReader(list).copy_to(holders.peers.data() + holders.offsets[vertex], list.size());
  });
  return holders;
}

class HaloBuilder {
 public:
  explicit HaloBuilder(const Fragment& fragment)
      : fragment_(fragment), context_(fragment.context), holders_(list_all_holders(fragment)) {}

  Halo build() {
    receive_ghosts(exchange(context_, describe_edges()));
    merge_edges();
    link_ghosts();
    return std::move(halo_);
  }

 private:
  struct Ghost {
    LocalVertex source;
    LocalVertex target;
  };

  /// Calls `body(edge, worker, source, target)` for each own edge and each other worker that holds one of its
  /// ends, with the numbers that the ends have there, or `no_vertex`.
  template <class Body>
  void for_copies(const Body& body) const {
    const EdgeTable& table = fragment_.edges;
    std::vector<LocalVertex> source_at(context_.workers(), no_vertex);
    std::vector<LocalEdge> served(context_.workers(), table.size());
    for (LocalVertex source = 0; source < fragment_.vertex_count(); ++source) {
      for (const Remote holder : holders_.mirrors(source))
        source_at[holder.worker] = static_cast<LocalVertex>(holder.index);
      for (LocalEdge edge = table.offsets[source]; edge < table.offsets[source + 1]; ++edge) {
        prefetch(&holders_.offsets.view().low[table.targets.data()[edge + 2 * lookahead]]);
        prefetch(holders_.peers.data() + holders_.offsets[table.targets.data()[edge + lookahead]]);
        for (const Remote holder : holders_.mirrors(table.targets[edge])) {
          served[holder.worker] = edge;
          body(edge, holder.worker, std::pair(source, source_at[holder.worker]),
               std::pair(table.targets[edge], static_cast<LocalVertex>(holder.index)));
        }
        for (const Remote holder : holders_.mirrors(source)) {
          if (served[holder.worker] == edge) continue;
          body(edge, holder.worker, std::pair(source, source_at[holder.worker]),
               std::pair(table.targets[edge], no_vertex));
        }
      }
      for (const Remote holder : holders_.mirrors(source)) source_at[holder.worker] = no_vertex;
    }
  }

  std::vector<Bytes> describe_edges() const {
    std::vector<Bytes> outgoing(context_.workers());
    for_copies([&](LocalEdge /*edge*/, unsigned worker, auto source, auto target) {
      for (const auto& [here, there] : {source, target}) {
        write(outgoing[worker], there);
        if (there == no_vertex) write(outgoing[worker], fragment_.ids[here]);
      }
    });
    return outgoing;
  }

  void receive_ghosts(const std::vector<Bytes>& received) {
    std::vector<VertexId> outer;
    for (const Bytes& bytes : received) {
      for (ByteReader reader(bytes); !reader.done();) {
        if (read<LocalVertex>(reader) == no_vertex) outer.push_back(read<VertexId>(reader));
      }
    }
    std::sort(outer.begin(), outer.end());
    outer.erase(std::unique(outer.begin(), outer.end()), outer.end());
    if (outer.size() + fragment_.vertex_count() >= (std::uint64_t{1} << 31U)) {
      throw Error("one worker would need more than 2147483647 vertices to see its triangles");
    }
    halo_.outer_ids = Array<VertexId>(outer.size());
    std::copy(outer.begin(), outer.end(), halo_.outer_ids.begin());

    const IdIndex index(outer);
    const auto read_end = [&](ByteReader& reader) {
      const auto vertex = read<LocalVertex>(reader);
      if (vertex == no_vertex) return fragment_.vertex_count() + index.find(read<VertexId>(reader));
      if (vertex >= fragment_.vertex_count()) throw Error("malformed data: a replica that does not exist");
      return vertex;
    };
    for (const Bytes& bytes : received) {
      for (ByteReader reader(bytes); !reader.done();) ghosts_.push_back({read_end(reader), read_end(reader)});
      ghost_ends_.push_back(ghosts_.size());
    }
  }

  void merge_edges() {
    const EdgeTable& own = fragment_.edges;
    EdgeTable& table = halo_.edges;
    const std::size_t vertices = fragment_.vertex_count() + halo_.outer_ids.size();
    table.offsets = Array<LocalEdge>(vertices + 1);
    for (const Ghost& ghost : ghosts_) ++table.offsets[ghost.source];
    LocalEdge total = 0;
    for (std::size_t vertex = 0; vertex <= vertices; ++vertex) {
      if (vertex < fragment_.vertex_count()) total += own.offsets[vertex + 1] - own.offsets[vertex];
      total += table.offsets[vertex];
      table.offsets[vertex] = total;
    }
    // Filling each list from its end leaves the offsets at the starts.
    table.targets = Array<LocalVertex>(total);
    for (const Ghost& ghost : ghosts_) table.targets[--table.offsets[ghost.source]] = ghost.target;
    for (LocalVertex vertex = 0; vertex < fragment_.vertex_count(); ++vertex) {
      for (LocalEdge edge = own.offsets[vertex]; edge < own.offsets[vertex + 1]; ++edge) {
        table.targets[--table.offsets[vertex]] = own.targets[edge];
      }
    }
    fragment_.threads().for_each(vertices, [&](std::size_t vertex) {
      std::sort(table.targets.data() + table.offsets[vertex],
                table.targets.data() + table.offsets[vertex + 1]);
    });
    table.sample_sources();
  }

  LocalEdge position_of(LocalVertex source, LocalVertex target) const {
    const LocalVertex* targets = halo_.edges.targets.data();
    const LocalEdge* offsets = halo_.edges.offsets.data();
    return std::lower_bound(targets + offsets[source], targets + offsets[source + 1], target) - targets;
  }

  /// Masters and ghosts tell each other their numbers, in the order in which the edges were described.
  void link_ghosts() {
    const EdgeTable& own = fragment_.edges;
    std::vector<std::uint16_t> counts(halo_.edges.size(), 1);
    NarrowArray positions(own.size(), halo_.edges.size());
    if (!own.weights.empty()) halo_.edges.weights = Array<double>(halo_.edges.size());
    for (LocalVertex source = 0; source < fragment_.vertex_count(); ++source) {
      for (LocalEdge edge = own.offsets[source]; edge < own.offsets[source + 1]; ++edge) {
        positions.set(edge, position_of(source, own.targets[edge]));
        counts[positions[edge]] = 0;
        if (!own.weights.empty()) halo_.edges.weights[positions[edge]] = own.weights[edge];
      }
    }
    std::vector<Bytes> masters(context_.workers());
    for_copies([&](LocalEdge edge, unsigned worker, auto /*source*/, auto /*target*/) {
      ++counts[positions[edge]];
      write(masters[worker], positions[edge]);
    });
    Replicas& replicas = halo_.replicas;
    replicas.allocate(counts);
    for (LocalEdge edge = 0; edge < own.size(); ++edge)
      replicas.owned[positions[edge] / 64] |= bit_of(positions[edge]);

    masters = exchange(context_, std::move(masters));
    std::vector<Bytes> copies(context_.workers());
    for (std::size_t worker = 0, next = 0; worker < masters.size(); ++worker) {
      for (ByteReader reader(masters[worker]); next < ghost_ends_[worker]; ++next) {
        if (next + 2 * lookahead < ghosts_.size()) {
          prefetch(&halo_.edges.offsets[ghosts_[next + 2 * lookahead].source]);
          const LocalEdge soon = halo_.edges.offsets[ghosts_[next + lookahead].source];
          prefetch(&halo_.edges.targets[soon]);
          prefetch(&replicas.offsets.view().low[soon]);
          prefetch(&replicas.peers[replicas.offsets[halo_.edges.offsets[ghosts_[next + 8].source]]]);
        }
        const LocalEdge position = position_of(ghosts_[next].source, ghosts_[next].target);
        replicas.peers[replicas.offsets[position]] =
            Remote::at(static_cast<unsigned>(worker), read<LocalEdge>(reader));
        write(copies[worker], position);
      }
    }
    masters.clear();
    copies = exchange(context_, std::move(copies));
    std::vector<ByteReader> readers(copies.begin(), copies.end());
    for_copies([&](LocalEdge edge, unsigned worker, auto /*source*/, auto /*target*/) {
      const LocalEdge position = positions[edge];
      replicas.peers[replicas.offsets[position] + --counts[position]] =
          Remote::at(worker, read<LocalEdge>(readers[worker]));
    });
  }

  const Fragment& fragment_;
  const Context& context_;
  Replicas holders_;
  std::vector<Ghost> ghosts_;
  std::vector<std::size_t> ghost_ends_;  // by worker
  Halo halo_;
};

}  // namespace

Halo build_halo(const Fragment& fragment) { return HaloBuilder(fragment).build(); }

}  // namespace gasworks::detail

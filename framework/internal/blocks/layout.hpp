#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <gasworks/internal/graph/fragment.hpp>
#include <gasworks/internal/graph/outbox.hpp>
#include <gasworks/internal/program/declarations.hpp>

namespace gasworks::detail {

/// Where a vertex lies among the blocks.
struct Home {
  std::uint32_t worker;
  LocalVertex slot;
  std::uint32_t block;
};

/// Where a block starts in each array. The next block's record says where it ends.
struct BlockStart {
  std::uint32_t number;
  std::uint32_t part;
  LocalVertex slot;
  LocalVertex boundary;
  LocalEdge neighbour;
};

/// Each slot's edges of one kind, as positions in `BlockLayout::others`. In a directed graph a slot has two
/// lists, its out-edges and then its in-edges.
struct BlockLists {
  std::pair<LocalEdge, LocalEdge> of(LocalVertex slot, Edges which) const {
    if (which == Edges::none) return {0, 0};
    if (!directed) return {offsets[slot], offsets[slot + 1]};
    const LocalEdge* own = offsets + 2 * std::size_t{slot};
    return {own[which == Edges::in ? 1 : 0], own[which == Edges::in || which == Edges::all ? 2 : 1]};
  }

  const LocalEdge* offsets;
  bool directed;
};

/// The ghosts of each slot, on any worker.
struct Ghosts {
  Array<LocalEdge> offsets;
  Array<Remote> places;
};

/// A worker's blocks: an edge cut made from the fragment's vertex cut. Each block's vertices have consecutive
/// *slots*. Behind all those, each block has a *ghost* slot for every outside vertex that it has an edge
/// with, so that no two blocks ever write to one place.
struct BlockLayout {
  std::uint32_t block_count() const { return static_cast<std::uint32_t>(starts.size() - 1); }
  LocalVertex own_slots() const { return starts.back().slot; }
  const Home& home_of_ghost(LocalVertex slot) const { return ghost_homes[slot - own_slots()]; }
  BlockLists inner() const { return {inner_offsets.data(), fragment->info.directed}; }
  BlockLists cut() const { return {cut_offsets.data(), fragment->info.directed}; }

  /// The index here of the block with this number; `no_vertex` if it is on another worker.
  std::uint32_t find_block(std::uint32_t number) const;
  // These build an index on first use, and keep it. The last three are collective.
  LocalVertex find_slot(VertexId id);
  const Ghosts& ghosts();
  /// Beside `others`; null if the graph has none.
  const double* weights();
  /// Tells partitions apart.
  std::uint64_t hash() const;

  /// Collective. Sends `value(other end, edge)` for each end of each inner edge, or each cut edge, to that
  /// end's home, as records of a list's number and the value. They always come in the same order.
  template <class Value>
  std::vector<Bytes> send_along_edges(bool of_cut, const Value& value) const {
    const EdgeTable& table = fragment->edges;
    const unsigned directed = fragment->info.directed ? 1 : 0;
    std::vector<Bytes> outgoing(fragment->context.workers());
    const auto send = [&](const Home& home, unsigned incoming, LocalVertex other, LocalEdge edge) {
      write(outgoing[home.worker], static_cast<std::uint32_t>((home.slot << directed) + incoming));
      write(outgoing[home.worker], value(other, edge));
    };
    for (LocalVertex source = 0; source < fragment->vertex_count(); ++source) {
      for (LocalEdge edge = table.offsets[source]; edge < table.offsets[source + 1]; ++edge) {
        const LocalVertex target = table.targets[edge];
        if ((homes[source].block != homes[target].block) != of_cut) continue;
        send(homes[source], 0, target, edge);
        send(homes[target], directed, source, edge);
      }
    }
    return detail::exchange(fragment->context, std::move(outgoing));
  }

  /// Puts each of those records' values at its edge's position, less `first`.
  template <class T>
  static void place(const std::vector<Bytes>& received, const Array<LocalEdge>& offsets, T* values,
                    LocalEdge first = 0) {
    Array<std::uint32_t> filled(offsets.size() - 1);
    for (const Bytes& bytes : received) {
      for (ByteReader reader(bytes); !reader.done();) {
        const auto list = read_index<std::uint32_t>(reader, filled.size());
        const LocalEdge position = offsets[list] + filled[list]++;
        if (position >= offsets[list + 1]) fail_unknown_item();
        read_into(reader, values[position - first]);
      }
    }
  }

  /// Collective. Copies a value for each of the fragment's edges to both its ends, beside `others`.
  template <class T>
  Array<T> along_edges(const T* of_edges) const {
    Array<T> values(others.size());
    const auto value = [&](LocalVertex /*other*/, LocalEdge edge) -> const T& { return of_edges[edge]; };
    place(send_along_edges(false, value), inner_offsets, values.data());
    place(send_along_edges(true, value), cut_offsets, values.data());
    return values;
  }

  std::shared_ptr<Fragment> fragment;
  /// Of each of the fragment's vertices.
  Array<Home> homes;
  /// The worker of each block, by number. Blocks are numbered in the order of their smallest ids.
  std::vector<std::uint16_t> block_workers;
  /// This worker's blocks, by rising number, and a record that ends the last.
  std::vector<BlockStart> starts;

  /// For each own slot: its block's index here, and its master in the fragment.
  Array<std::uint32_t> block_indexes;
  Array<Remote> masters;
  /// For all slots. An undirected graph has no in-degrees.
  std::vector<VertexId> ids;
  std::vector<std::uint32_t> out_degrees;
  std::vector<std::uint32_t> in_degrees;
  std::vector<Home> ghost_homes;

  Array<LocalEdge> inner_offsets;
  Array<LocalEdge> cut_offsets;
  /// The slot at the far end of each inner edge, and then of each cut edge.
  Array<LocalVertex> others;
  /// The slots that have a cut edge, and the numbers of the blocks that those lead to.
  std::vector<LocalVertex> boundary;
  std::vector<std::uint32_t> neighbours;
  double prepare_seconds = 0;

 private:
  std::optional<IdIndex> index_;
  std::optional<Ghosts> ghosts_;
  std::optional<Array<double>> weights_;
};

/// Collective. `parts` has the part of each of the fragment's vertices.
std::shared_ptr<BlockLayout> lay_out_blocks(std::shared_ptr<Fragment> fragment,
                                            const Array<std::uint32_t>& parts);

}  // namespace gasworks::detail

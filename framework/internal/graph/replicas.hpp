#pragma once

#include <cstdint>
#include <span>

#include <gasworks/runtime/core/array.hpp>
#include <gasworks/runtime/core/narrow_array.hpp>

namespace gasworks::detail {

/// A vertex or an edge on another worker, by its number there.
struct Remote {
  std::uint64_t index : 48;
  std::uint64_t worker : 16;

  static Remote at(unsigned worker, std::uint64_t index) {
    return {.index = index & 0xffffffffffffU, .worker = worker & 0xffffU};
  }
};

/// For each vertex of a worker, or each edge: its mirrors if the master is here, and else its master.
/// A lone worker leaves it empty.
struct Replicas {
  /// The pointers, to be copied into a hot loop. Not for a lone worker.
  struct View {
    std::span<const Remote> mirrors(std::size_t item) const {
      return {peers + offsets[item], peers + offsets[item + 1]};
    }
    Remote master(std::size_t item) const { return peers[offsets[item]]; }

    NarrowArray::View offsets;
    const Remote* peers;
  };

  View view() const { return {offsets.view(), peers.data()}; }
  bool lone() const { return offsets.empty(); }
  /// A bit for each of 64 items whose master is here.
  std::uint64_t owned_word(std::size_t word) const { return lone() ? ~std::uint64_t{0} : owned[word]; }
  bool owns(std::size_t item) const { return ((owned_word(item / 64) >> (item % 64)) & 1U) != 0; }

  /// Of an item whose master is here. Those of a vertex rise by worker.
  std::span<const Remote> mirrors(std::size_t item) const {
    if (lone()) return {};
    return view().mirrors(item);
  }
  /// Of an item whose master is elsewhere.
  Remote master(std::size_t item) const { return view().master(item); }

  /// Sizes the arrays from a count of peers for each item. The bitmap is padded to whole lines of 512.
  void allocate(std::span<const std::uint16_t> peer_counts) {
    std::uint64_t total = 0;
    for (const std::uint16_t count : peer_counts) total += count;
    offsets = NarrowArray(peer_counts.size() + 1, total);
    owned = Array<std::uint64_t>((peer_counts.size() + 511) / 512 * 8);
    for (std::size_t item = 0; item < peer_counts.size(); ++item)
      offsets.set(item + 1, offsets[item] + peer_counts[item]);
    peers = Array<Remote>(total);
  }

  Array<std::uint64_t> owned;
  /// A bit for each vertex that has a peer. Edges leave it empty.
  Array<std::uint64_t> replicated;
  NarrowArray offsets;
  Array<Remote> peers;
};

}  // namespace gasworks::detail

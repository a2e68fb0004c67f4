#include <algorithm>
#include <iterator>
#include <vector>

#include <gasworks/internal/graph/id_index.hpp>
#include <gasworks/internal/loading/dense_ids.hpp>
#include <gasworks/internal/loading/id_ranges.hpp>
#include <gasworks/runtime/threads/index_set.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {
namespace {

/// Up to this range of ids, a bitmap and its ranks take less memory than the edges.
constexpr std::uint64_t most_ids_per_edge = 32;

void sort_distinct(std::vector<VertexId>& ids) {
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
}

template <class Body>
void for_blocks(const Threads& threads, EdgeShare& share, const Body& body) {
  threads.for_chunks(share.blocks.size(), 1, [&](unsigned /*lane*/, std::size_t block, std::size_t /*last*/) {
    body(share.blocks[block], block);
  });
}

template <class Body>
void for_ends(const EdgeBlock& block, const Body& body) {
  for (std::size_t edge = 0; edge < block.size(); ++edge) {
    body(block.source(edge));
    body(block.target(edge));
  }
}

void require_room(std::uint64_t vertices) {
  // Vector gathers take signed 32-bit indexes.
  if (vertices >= (std::uint64_t{1} << 31U)) {
    throw Error("one worker would hold " + std::to_string(vertices) +
                " vertices, and the limit is 2147483647: use more workers");
  }
}

/// The distinct ids of a share: as a bitmap where their range is small enough, and else as a sorted list.
class IdSet {
 public:
  IdSet(const Threads& threads, EdgeShare& share) : threads_(threads), share_(share) {
    std::vector<VertexId> largest(share.blocks.size() + 1);
    for_blocks(threads, share, [&](const EdgeBlock& block, std::size_t number) {
      VertexId most = 0;
      for_ends(block, [&](VertexId id) { most = std::max(most, id); });
      largest[number] = most;
    });
    for (const VertexId id : share.vertices) largest.back() = std::max(largest.back(), id);
    const VertexId most = *std::max_element(largest.begin(), largest.end());
    if (most / most_ids_per_edge <= share.edge_count() + share.vertices.size()) {
      mark(most);
    } else {
      collect();
    }
  }

  Array<VertexId>& ids() { return ids_; }

  void renumber() {
    if (ranks_.empty()) {
      const IdIndex index({ids_.data(), ids_.size()});
      for_blocks(threads_, share_, [&](EdgeBlock& block, std::size_t /*number*/) {
        block.renumber([&](VertexId id) { return index.find(id); });
      });
    } else if (!ids_.empty() && ids_[ids_.size() - 1] + 1 != ids_.size()) {
      for_blocks(threads_, share_, [&](EdgeBlock& block, std::size_t /*number*/) {
        block.renumber(
            [&](VertexId id) { return ranks_[id / 64] + count_bits(bits_[id / 64] & (bit_of(id) - 1)); });
      });
    }
  }

 private:
  void mark(VertexId most) {
    bits_ = Array<std::uint64_t>(most / 64 + 1);
    const auto insert = [bits = bits_.data()](VertexId id) {
      if ((load_relaxed(bits[id / 64]) & bit_of(id)) == 0)
        __atomic_fetch_or(&bits[id / 64], bit_of(id), __ATOMIC_RELAXED);
    };
    for_blocks(threads_, share_,
               [&](const EdgeBlock& block, std::size_t /*number*/) { for_ends(block, insert); });
    for (const VertexId id : share_.vertices) insert(id);
    ranks_ = Array<LocalVertex>(bits_.size());
    std::uint64_t count = 0;
    for (std::size_t word = 0; word < bits_.size(); ++word) {
      ranks_[word] = static_cast<LocalVertex>(count);
      count += count_bits(bits_[word]);
    }
    require_room(count);
    ids_ = Array<VertexId>(count);
    threads_.for_each(bits_.size(), [&](std::size_t word) {
      LocalVertex next = ranks_[word];
      for_bits(word, bits_[word], [&](VertexId id) { ids_[next++] = id; });
    });
  }

  void collect() {
    std::vector<std::vector<VertexId>> found(share_.blocks.size());
    for_blocks(threads_, share_, [&](const EdgeBlock& block, std::size_t number) {
      for_ends(block, [&](VertexId id) { found[number].push_back(id); });
      sort_distinct(found[number]);
      found[number].shrink_to_fit();
    });
    std::vector<VertexId> all = share_.vertices;
    for (std::vector<VertexId>& part : found) {
      all.insert(all.end(), part.begin(), part.end());
      std::vector<VertexId>().swap(part);
    }
    threads_.sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    require_room(all.size());
    ids_ = Array<VertexId>(all.size());
    std::copy(all.begin(), all.end(), ids_.begin());
  }

  const Threads& threads_;
  EdgeShare& share_;
  Array<std::uint64_t> bits_;
  Array<LocalVertex> ranks_;
  Array<VertexId> ids_;
};

/// Collective. Sends each worker the ids that it serves in this round, and calls `visit` with those that
/// come.
template <class Visit>
void send_to_servers(const Context& context, const IdRanges& ranges, std::size_t round,
                     std::span<const VertexId> ids, const Visit& visit) {
  std::vector<Bytes> outgoing(context.workers());
  for (unsigned worker = 0; worker < context.workers(); ++worker)
    outgoing[worker] = Bytes(std::as_bytes(ranges.served(ids, worker, round)));
  for (const Bytes& bytes : exchange(context, std::move(outgoing))) {
    std::vector<VertexId> received(bytes.size() / sizeof(VertexId));
    ByteReader(bytes).copy_to(received.data(), received.size() * sizeof(VertexId));
    visit(received);
  }
}

/// Otherwise a listed vertex would become a mirror with no edges.
void keep_only_isolated_listed_vertices(const Context& context, EdgeShare& share) {
  if (all_sum(context, share.vertices.size()) == 0) return;
  std::vector<VertexId> listed = std::exchange(share.vertices, {});
  sort_distinct(listed);
  const Array<VertexId> held = std::move(IdSet(context.detail().pool, share).ids());
  std::vector<VertexId> both;
  std::ranges::merge(listed, held, std::back_inserter(both));
  const IdRanges ranges(context, std::exchange(both, {}));
  for (std::size_t round = 0; round < ranges.rounds(); ++round) {
    std::vector<VertexId> isolated;
    send_to_servers(context, ranges, round, listed, [&](const std::vector<VertexId>& ids) {
      std::ranges::set_union(std::exchange(isolated, {}), ids, std::back_inserter(isolated));
    });
    send_to_servers(context, ranges, round, held, [&](const std::vector<VertexId>& ids) {
      std::ranges::set_difference(std::exchange(isolated, {}), ids, std::back_inserter(isolated));
    });
    share.vertices.insert(share.vertices.end(), isolated.begin(), isolated.end());
  }
}

}  // namespace

Array<VertexId> make_ids_dense(const Context& context, EdgeShare& share) {
  if (context.workers() > 1) keep_only_isolated_listed_vertices(context, share);
  IdSet set(context.detail().pool, share);
  set.renumber();
  share.vertices = std::vector<VertexId>();
  return std::move(set.ids());
}

}  // namespace gasworks::detail

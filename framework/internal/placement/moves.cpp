#include <algorithm>
#include <array>
#include <cstring>
#include <optional>
#include <utility>

#include <gasworks/internal/placement/moves.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

// A message is the width of its ids, and then source, target and any weight for each edge.
namespace gasworks::detail {
namespace {

/// A round's messages then stay in the cache, and fit the buffers between the workers of a machine.
constexpr std::size_t fewest_edges_per_move = std::size_t{1} << 16U;
/// With many workers a round grows, so that a message still outweighs its cost.
constexpr std::size_t edges_per_message = std::size_t{1} << 11U;
/// What one thread routes and packs in one go; a round has enough for eight.
constexpr std::size_t edges_per_slice = fewest_edges_per_move / 8;

struct Slice : EdgeSlice {
  std::vector<std::size_t> counts{};  // by worker
  std::vector<std::byte*> cursors{};  // by worker
  bool wide = false;
};

std::size_t record_size(std::size_t id_size, bool weighted) {
  return 2 * id_size + (weighted ? sizeof(double) : 0);
}

template <class Id>
void pack(Slice& slice, const WorkerNumber* workers, bool weighted) {
  const EdgeBlock& block = *slice.block;
  const std::size_t size = record_size(sizeof(Id), weighted);
  std::byte** const cursors = slice.cursors.data();
  for (std::size_t edge = slice.begin, end = slice.end; edge < end; ++edge) {
    const std::array ends{static_cast<Id>(block.source(edge)), static_cast<Id>(block.target(edge))};
    std::byte* const record = cursors[*workers];
    cursors[*workers++] += size;
    std::memcpy(record, ends.data(), sizeof ends);
    if (weighted) {
      const double weight = block.weight(edge);
      std::memcpy(record + sizeof ends, &weight, sizeof weight);
    }
  }
}

template <class Id>
void unpack(ByteReader& reader, EdgeShare& share) {
  const bool weighted = share.weighted;
  while (!reader.done()) {
    if (share.blocks.empty() || share.blocks.back().full()) share.start_block();
    for (EdgeBlock& block = share.blocks.back(); !block.full() && !reader.done();) {
      const auto ends = read<std::array<Id, 2>>(reader);
      block.add(ends[0], ends[1], weighted ? read<double>(reader) : 1.0);
    }
  }
}

void receive_round(OpenExchange& round, EdgeShare& share) {
  for (const Bytes& message : round.end()) {
    ByteReader reader(message);
    if (!reader.done()) (read<bool>(reader) ? unpack<std::uint64_t> : unpack<std::uint32_t>)(reader, share);
  }
}

std::vector<Bytes> pack_round(const Context& context, std::vector<Slice>& slices, std::uint64_t position,
                              bool weighted, BlockRouter router, WorkerNumber* workers) {
  const Threads& pool = context.detail().pool;
  pool.for_chunks(slices.size(), 1, [&](unsigned /*lane*/, std::size_t index, std::size_t /*end*/) {
    Slice& slice = slices[index];
    router(*slice.block, slice.begin, slice.end, position + slice.offset, workers + slice.offset);
    slice.counts.resize(context.workers());
    VertexId all_bits = 0;
    for (std::size_t edge = slice.begin, end = slice.end, at = slice.offset; edge < end; ++edge) {
      ++slice.counts[workers[at++]];
      all_bits |= slice.block->source(edge) | slice.block->target(edge);
    }
    slice.wide = (all_bits >> 32U) != 0;
  });

  const bool wide = std::ranges::any_of(slices, &Slice::wide);
  const std::size_t size = record_size(wide ? sizeof(std::uint64_t) : sizeof(std::uint32_t), weighted);
  std::vector<Bytes> messages(context.workers());
  for (unsigned worker = 0; worker < context.workers(); ++worker) {
    std::size_t count = 0;
    for (const Slice& slice : slices) count += slice.counts[worker];
    if (count != 0) {
      messages[worker].reserve(sizeof wide + count * size);
      write(messages[worker], wide);
    }
    for (Slice& slice : slices) slice.cursors.push_back(messages[worker].extend(slice.counts[worker] * size));
  }
  pool.for_chunks(slices.size(), 1, [&](unsigned /*lane*/, std::size_t index, std::size_t /*end*/) {
    (wide ? pack<std::uint64_t> : pack<std::uint32_t>)(slices[index], workers + slices[index].offset,
                                                       weighted);
  });
  return messages;
}

}  // namespace

std::vector<EdgeSlice> slice_edges(std::span<const EdgeBlock> blocks, std::uint64_t first,
                                   std::uint64_t last) {
  std::vector<EdgeSlice> slices;
  std::uint64_t start = 0;
  for (const EdgeBlock& block : blocks) {
    const std::uint64_t end = std::min(last, start + block.size());
    for (std::uint64_t edge = std::max(first, start); edge < end; edge += edges_per_slice)
      slices.push_back({&block, edge - start, std::min(end, edge + edges_per_slice) - start, edge - first});
    start += block.size();
    if (start >= last) break;
  }
  return slices;
}

void move_blocks(const Context& context, EdgeShare& share, BlockRouter router) {
  const std::size_t round_size = std::max(fewest_edges_per_move, edges_per_message * context.workers());
  const std::uint64_t edges = share.edge_count();
  const std::uint64_t most_edges = std::ranges::max(all_gather(context, edges));
  std::vector<EdgeBlock> input = std::exchange(share.blocks, {});
  std::optional<OpenExchange> travelling;
  Array<WorkerNumber> workers(std::min<std::uint64_t>(round_size, edges));

  std::span<EdgeBlock> rest = input;
  std::uint64_t freed = 0;
  for (std::uint64_t position = 0; position < most_edges; position += round_size) {
    std::vector<Slice> slices;
    for (const EdgeSlice& slice : slice_edges(rest, position - freed, position - freed + round_size))
      slices.push_back({slice});
    std::vector<Bytes> messages =
        pack_round(context, slices, position, share.weighted, router, workers.data());
    for (; !rest.empty() && freed + rest[0].size() <= position + round_size; rest = rest.subspan(1))
      freed += std::exchange(rest[0], EdgeBlock(0, false)).size();
    OpenExchange round(context, std::move(messages));
    if (travelling) receive_round(*travelling, share);
    travelling = std::move(round);
  }
  if (travelling) receive_round(*travelling, share);
}

}  // namespace gasworks::detail

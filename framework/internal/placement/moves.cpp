#include <algorithm>
#include <array>
#include <cstring>
#include <iterator>
#include <utility>

#include <gasworks/internal/placement/moves.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

// A message is the width of its ids, and then source, target and any weight for each edge.
namespace gasworks::detail {
namespace {

/// One huge page of ids.
constexpr std::size_t largest_block = std::size_t{1} << 18U;
constexpr std::size_t edges_per_message = std::size_t{1} << 15U;
constexpr std::size_t most_edges_per_round = std::size_t{1} << 20U;
constexpr std::size_t edges_per_slice = std::size_t{1} << 15U;

struct Slice {
  const EdgeBlock* block;
  std::size_t begin;
  std::size_t end;
  std::size_t offset;                 // of its first edge in the round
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

/// New blocks are sized for what the same sender is likely to send in this and the `later_rounds`.
template <class Id>
void unpack(ByteReader& reader, bool weighted, std::size_t later_rounds, std::vector<EdgeBlock>& blocks) {
  const std::size_t size = record_size(sizeof(Id), weighted);
  const std::size_t expected_later = reader.remaining() / size * later_rounds;
  while (!reader.done()) {
    if (blocks.empty() || blocks.back().full()) {
      blocks.emplace_back(std::min(largest_block, reader.remaining() / size + expected_later + 1), weighted);
    }
    for (EdgeBlock& block = blocks.back(); !block.full() && !reader.done();) {
      const auto ends = read<std::array<Id, 2>>(reader);
      block.add(ends[0], ends[1], weighted ? read<double>(reader) : 1.0);
    }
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
    messages[worker].reserve(sizeof wide + count * size);
    write(messages[worker], wide);
    for (Slice& slice : slices) slice.cursors.push_back(messages[worker].extend(slice.counts[worker] * size));
  }
  pool.for_chunks(slices.size(), 1, [&](unsigned /*lane*/, std::size_t index, std::size_t /*end*/) {
    (wide ? pack<std::uint64_t> : pack<std::uint32_t>)(slices[index], workers + slices[index].offset,
                                                       weighted);
  });
  return messages;
}

}  // namespace

void move_blocks(const Context& context, EdgeShare& share, BlockRouter router) {
  const std::size_t round_size = std::min(most_edges_per_round, edges_per_message * context.workers());
  const std::uint64_t edges = share.edge_count();
  const std::uint64_t most_edges = std::ranges::max(all_gather(context, edges));
  std::vector<EdgeBlock> input = std::exchange(share.blocks, {});
  std::vector<std::vector<EdgeBlock>> arrived(context.workers());
  Array<WorkerNumber> workers(std::min<std::uint64_t>(round_size, edges));

  std::size_t block = 0;
  std::size_t edge = 0;
  std::size_t freed = 0;
  for (std::uint64_t position = 0; position < most_edges; position += round_size) {
    std::vector<Slice> slices;
    for (std::size_t taken = 0; taken < round_size && block < input.size();) {
      const std::size_t count = std::min({edges_per_slice, round_size - taken, input[block].size() - edge});
      slices.push_back({&input[block], edge, edge + count, taken});
      taken += count;
      edge += count;
      if (edge == input[block].size()) {
        ++block;
        edge = 0;
      }
    }
    std::vector<Bytes> messages =
        pack_round(context, slices, position, share.weighted, router, workers.data());
    for (; freed < block; ++freed) input[freed] = EdgeBlock(0, false);
    messages = exchange(context, std::move(messages));
    context.detail().pool.for_chunks(
        messages.size(), 1, [&](unsigned /*lane*/, std::size_t from, std::size_t /*end*/) {
          ByteReader reader(messages[from]);
          const bool wide = read<bool>(reader);
          const std::size_t later_rounds = (most_edges - position - 1) / round_size;
          (wide ? unpack<std::uint64_t> : unpack<std::uint32_t>)(reader, share.weighted, later_rounds,
                                                                 arrived[from]);
        });
  }
  for (std::vector<EdgeBlock>& blocks : arrived) std::ranges::move(blocks, std::back_inserter(share.blocks));
}

}  // namespace gasworks::detail

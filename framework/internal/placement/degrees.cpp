#include <algorithm>
#include <limits>
#include <vector>

#include <gasworks/internal/placement/degrees.hpp>
#include <gasworks/internal/placement/moves.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {
namespace {

/// At four bytes a slot, the tables then take no more than the lists that are built from the edges later.
constexpr std::uint64_t slots_per_own_edge = 4;
/// A table of a few megabytes is affordable however small the share.
constexpr std::uint64_t affordable_slots = std::uint64_t{1} << 22U;
/// Four for each end, so that few ids share a slot, and a small graph gets a small table.
constexpr std::uint64_t most_slots_per_edge = 8;
/// Fewer are not worth a message, so a small table is combined by few workers.
constexpr std::size_t fewest_kept_slots = 4096;

struct IdSpan {
  IdSpan& operator+=(const IdSpan& other) {
    lowest = std::min(lowest, other.lowest);
    highest = std::max(highest, other.highest);
    edges += other.edges;
    return *this;
  }

  VertexId lowest = std::numeric_limits<VertexId>::max();
  VertexId highest = 0;
  std::uint64_t edges = 0;
};

void add_degrees(SlotDegree* totals, const SlotDegree* parts, std::size_t count) {
  for (std::size_t slot = 0; slot < count; ++slot)
    totals[slot] += std::min(parts[slot], static_cast<SlotDegree>(~totals[slot]));
}

Array<SlotDegree> count_own_degrees(const Threads& threads, const EdgeShare& share, const IdSlots& slots,
                                    CountedEnds ends) {
  // Each lane needs a table of its own, which must pay for its clearing and adding.
  const auto lanes =
      static_cast<unsigned>(std::clamp<std::uint64_t>(share.edge_count() / slots.size(), 1, threads.count()));
  std::vector<Array<SlotDegree>> tables(lanes);
  threads.each_lane(lanes, [&](unsigned lane) {
    tables[lane] = Array<SlotDegree>(slots.size());
    SlotDegree* const table = tables[lane].data();
    const auto count = [table](std::size_t slot) {
      table[slot] += table[slot] != std::numeric_limits<SlotDegree>::max() ? 1 : 0;
    };
    for (std::size_t number = lane; number < share.blocks.size(); number += lanes) {
      const EdgeBlock& block = share.blocks[number];
      visit_slots(block, 0, block.size(), slots, table,
                  [=](std::size_t /*edge*/, std::size_t source, std::size_t target) {
                    if (ends == CountedEnds::both) count(source);
                    count(target);
                  });
    }
  });
  for (unsigned lane = 1; lane < lanes; ++lane)
    add_degrees(tables[0].data(), tables[lane].data(), slots.size());
  return std::move(tables[0]);
}

}  // namespace

IdSlots::IdSlots(const Context& context, const EdgeShare& share) {
  std::vector<IdSpan> spans(share.blocks.size());
  context.detail().pool.deal(spans.size(), [&](unsigned /*lane*/, std::size_t block) {
    IdSpan span;
    visit_edges(share.blocks[block], [&](VertexId source, VertexId target) {
      span += {std::min(source, target), std::max(source, target), 1};
    });
    spans[block] = span;
  });
  IdSpan all;
  for (const IdSpan& span : spans) all += span;
  all = all_sum(context, all);
  highest_ = all.highest;
  lowest_ = std::min(all.lowest, highest_);
  edges_ = all.edges;

  const std::uint64_t by_share = std::min(edges_, slots_per_own_edge * edges_ / context.workers());
  const std::uint64_t most =
      std::clamp<std::uint64_t>(std::max(by_share, std::min(affordable_slots, most_slots_per_edge * edges_)),
                                1, std::numeric_limits<std::uint32_t>::max());
  hashed_ = highest_ - lowest_ >= most;
  size_ = hashed_ ? most : highest_ - lowest_ + 1;
  kept_ = std::max(fewest_kept_slots, (size_ / context.workers() / 64 + 1) * 64);
}

Array<SlotDegree> count_degrees(const Context& context, const EdgeShare& share, const IdSlots& slots,
                                CountedEnds ends) {
  Array<SlotDegree> degrees = count_own_degrees(context.detail().pool, share, slots, ends);
  const auto part_of = [&](unsigned worker) {
    const auto [first, last] = slots.kept_by(worker);
    return std::span(degrees.data() + first, last - first);
  };
  const std::span<SlotDegree> own = part_of(context.rank());
  std::vector<Bytes> messages(context.workers());
  for (unsigned worker = 0; worker < context.workers(); ++worker) {
    if (worker != context.rank()) messages[worker] = Bytes(std::as_bytes(part_of(worker)));
  }
  std::vector<SlotDegree> counted(own.size());
  for (const Bytes& message : exchange(context, std::move(messages))) {
    if (message.empty()) continue;
    ByteReader(message).copy_to(counted.data(), own.size_bytes());
    add_degrees(own.data(), counted.data(), own.size());
  }
  messages = exchange(context, std::vector(context.workers(), Bytes(std::as_bytes(own))));
  for (unsigned worker = 0; worker < context.workers(); ++worker)
    ByteReader(messages[worker]).copy_to(part_of(worker).data(), part_of(worker).size_bytes());
  return degrees;
}

}  // namespace gasworks::detail

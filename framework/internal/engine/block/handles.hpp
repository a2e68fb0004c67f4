#pragma once

#include <cstdint>
#include <span>
#include <string>

#include <gasworks/internal/engine/block/block_lane.hpp>
#include <gasworks/internal/engine/block/handle_range.hpp>
#include <gasworks/internal/program/edge_handles.hpp>

// The `block` that a block program's hooks take, and its vertices and edges. They last until the hook
// returns. docs/blocks.md has the table.
namespace gasworks::detail {

template <class Lane, class Other>
class BlockEdge {
 public:
  BlockEdge(Lane& lane, LocalEdge entry) : lane_(&lane), entry_(entry) {}

  Other other() const { return {*lane_, lane_->others[entry_]}; }
  /// 1 if the graph has no weights.
  double weight() const {
    static_assert(Lane::Traits::weighted, "weight() needs `static constexpr bool weighted = true`");
    return lane_->weights == nullptr ? 1.0 : lane_->weights[entry_];
  }
  const typename Lane::EdgeData& data() const {
    static_assert(Lane::Traits::declares_EdgeData,
                  "an edge's data() needs the program to declare `using EdgeData = ...`");
    return lane_->edge_data[entry_];
  }

 private:
  Lane* lane_;
  LocalEdge entry_;
};

/// The far end of a cut edge. Its data is out of reach.
template <class Lane>
class OutsideVertex : public VertexFacts<Lane> {
 public:
  using VertexFacts<Lane>::VertexFacts;

  std::uint32_t block() const { return this->lane_->state->layout.home_of_ghost(this->vertex_).block; }

  /// Wakes its block in the next superstep, where it is among those `signalled()`.
  template <class... Value>
  void signal(const Value&... message) const {
    static_assert(Takes<typename Lane::Traits::Message, Value...>,
                  "signal(value) needs `using Message = ...`, a combiner that takes the value");
    signal_vertex(*this->lane_, this->vertex_, message...);
  }
};

template <class Lane>
class BlockVertex : public VertexFacts<Lane> {
  using VertexFacts<Lane>::lane_;
  using VertexFacts<Lane>::vertex_;

 public:
  using VertexFacts<Lane>::VertexFacts;

  /// From 0 to the block's size - 1. It may differ from one count of workers to another.
  std::uint32_t index() const { return vertex_ - lane_->start->slot; }
  typename Lane::VertexData& data() const { return lane_->vertex_data[vertex_]; }

  /// What was sent to it in the last superstep, combined.
  const typename Lane::Traits::Message& message() const {
    static_assert(Lane::Traits::declares_Message,
                  "message() needs the program to declare `using Message = ...`");
    return lane_->mail[vertex_];
  }

  auto inner_edges(Edges which = Edges::out) const { return edges<BlockVertex>(lane_->inner, which); }
  auto cut_edges(Edges which = Edges::out) const { return edges<OutsideVertex<Lane>>(lane_->cut, which); }

  /// The same stream for the same seed, id and superstep: to draw twice, keep it in a variable.
  Random random() const { return random_stream(lane_->seed, lane_->round, this->id()); }

 private:
  template <class Other>
  HandleRange<BlockEdge<Lane, Other>, Lane, LocalEdge> edges(const BlockLists& lists, Edges which) const {
    if (which == Edges::oriented) throw UsageError("a block program has the edges `in`, `out` and `all`");
    const auto [first, last] = lists.of(vertex_, which);
    return {*lane_, first, last};
  }
};

template <class Lane>
class Block {
  using Traits = typename Lane::Traits;

 public:
  explicit Block(Lane& lane) : lane_(&lane) {}

  /// Blocks are numbered from 0 in the order of their smallest ids, as in the rows of `gasworks partition`.
  std::uint32_t id() const { return lane_->start->number; }
  std::uint32_t part() const { return lane_->start->part; }
  std::uint32_t size() const { return lane_->start[1].slot - lane_->start->slot; }
  std::uint32_t block_count() const { return static_cast<std::uint32_t>(layout().block_workers.size()); }
  const GraphInfo& graph() const { return lane_->fragment->info; }
  std::uint64_t superstep() const { return lane_->round; }

  typename Traits::BlockData& data() const { return lane_->state->block_data[lane_->block]; }
  /// What was sent to the block in the last superstep, combined.
  const typename Traits::BlockMessage& message() const { return lane_->state->block_mail[lane_->block]; }
  typename Traits::Aggregate& aggregate() const {
    static_assert(Traits::declares_Aggregate,
                  "aggregate() needs the program to declare `using Aggregate = ...`");
    return *lane_->aggregate;
  }

  BlockVertex<Lane> vertex(std::uint32_t index) const { return {*lane_, lane_->start->slot + index}; }
  HandleRange<BlockVertex<Lane>, Lane, LocalVertex> vertices() const {
    return {*lane_, lane_->start->slot, lane_->start[1].slot};
  }
  /// The vertices that have a cut edge.
  auto boundary() const {
    return in_slots(std::span(layout().boundary.data() + lane_->start->boundary,
                              lane_->start[1].boundary - lane_->start->boundary));
  }
  /// The vertices that were signalled in the last superstep.
  auto signalled() const { return in_slots(lane_->state->signalled.of(lane_->block)); }
  /// The ids of the blocks that share a cut edge with this one, rising.
  std::span<const std::uint32_t> neighbours() const {
    return {layout().neighbours.data() + lane_->start->neighbour,
            lane_->start[1].neighbour - lane_->start->neighbour};
  }

  /// Wakes any block in the next superstep.
  template <class... Value>
  void signal_block(std::uint32_t block, const Value&... message) const {
    if (block >= block_count()) throw Error("there is no block " + std::to_string(block));
    lane_->post(layout().block_workers[block], BlockRecord::to_block, block,
                combined<typename Traits::BlockMessage>(message...));
  }

  /// Signals any vertex. Nobody knows where it is, so unlike a signal along a cut edge, this goes to all
  /// workers.
  template <class... Value>
  void signal_vertex(VertexId vertex, const Value&... message) const {
    const auto mail = combined<typename Traits::Message>(message...);
    for (unsigned worker = 0; worker < lane_->state->context.workers(); ++worker) {
      lane_->post(worker, BlockRecord::to_id, vertex, mail);
    }
    lane_->own->tally += {.astray = 1, .astray_ids = vertex};
  }

  /// The block sleeps after this superstep, until it or one of its vertices is signalled.
  void vote_to_halt() const { lane_->halting = true; }

 private:
  const BlockLayout& layout() const { return lane_->state->layout; }

  HandleRange<BlockVertex<Lane>, Lane, const LocalVertex*> in_slots(
      std::span<const LocalVertex> slots) const {
    return {*lane_, slots.data(), slots.data() + slots.size()};
  }

  template <class Combiner, class... Value>
  static Combiner combined(const Value&... values) {
    static_assert(
        sizeof...(Value) == 0 || !std::is_empty_v<Combiner>,
        "a message needs `using BlockMessage = ...` for a block, or `using Message = ...` for a vertex");
    Combiner total{};
    ((total += values), ...);
    return total;
  }

  Lane* lane_;
};

}  // namespace gasworks::detail

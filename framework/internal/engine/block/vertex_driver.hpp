#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <utility>

#include <gasworks/internal/engine/block/block_lane.hpp>
#include <gasworks/internal/engine/core/hook_calls.hpp>

namespace gasworks::detail {

/// Why a vertex program cannot run inside blocks; empty if it can.
template <class Program>
constexpr std::string_view unfit_for_blocks() {
  using Declared = Traits<Program>;
  if (!Declared::sync_only.empty()) return Declared::sync_only;
  if (Declared::has_apply_edge || Declared::writes_edges)
    return "it changes edges, and a cut edge lies in two blocks";
  if (Declared::has_start_edge || (Declared::has_init_edge && Declared::declares_Aggregate))
    return "its edges signal or aggregate, and a cut edge lies in two blocks";
  if (Declared::removes) return "it removes vertices or edges, and the blocks are fixed";
  if (Declared::triangles != Triangles::none) return "it needs triangles, which reach beyond a block";
  return {};
}

/// The lane of a vertex program inside a block. A signal to one of the block's own vertices joins its queue.
template <class State>
struct InBlockLane : BlockLane<State> {
  static constexpr bool reports_misuse = false;

  struct Slot {
    void send(LocalVertex slot, const auto& combine) const {
      if (slot >= first_outside) return ghosts.send(slot, combine);
      if (ghosts.add(slot, combine)) queue->push_back(slot);
    }

    typename BlockLane<State>::GhostSlot ghosts;
    LocalVertex first_outside;
    std::deque<LocalVertex>* queue;
  };

  Slot vertex_slot;
};

/// Runs a vertex program for the BlockSchedule. In a superstep a block runs its signalled vertices one by
/// one, until none is left. They see other blocks' vertices as those were when the superstep began.
template <class State>
class VertexDriver {
  using Traits = typename State::Traits;
  using Lane = InBlockLane<State>;
  static constexpr bool copies =
      !std::is_empty_v<typename State::VertexData> && (Traits::has_gather || Traits::has_scatter);

 public:
  /// Both ends of a cut edge may change in one superstep, each unseen by the other's scatter. So once the new
  /// data has come, they scatter over it again, unless that would repeat a message.
  static constexpr bool revisits =
      copies && Traits::has_scatter && !Traits::declares_Message && !Traits::cache_gather;

  /// Collective.
  explicit VertexDriver(State& state)
      : state_(state),
        ghosts_(copies ? &state.layout.ghosts() : nullptr),
        changed_(state.layout),
        scattered_(state.layout),
        queues_(state.context.threads()) {}

  void begin(BlockLane<State>& outer) {
    Lane lane = enter(outer);
    for (LocalVertex slot = lane.start->slot; slot < lane.start[1].slot; ++slot) {
      if constexpr (Traits::has_init) call_init(state_.program, lane, slot);
      publish(lane, slot);
      if constexpr (Traits::has_start) {
        call_start(state_.program, lane, slot);
      } else {
        signal_vertex(lane, slot);
      }
    }
    leave(lane, outer);
  }

  void resume(BlockLane<State>& lane) const {
    for (LocalVertex slot = lane.start->slot; slot < lane.start[1].slot; ++slot) publish(lane, slot);
    lane.halting = true;
  }

  void signal_all(BlockLane<State>& lane) const {
    for (LocalVertex slot = lane.start->slot; slot < lane.start[1].slot; ++slot)
      state_.signalled.insert(lane.block, slot);
  }

  void compute(BlockLane<State>& outer) {
    Lane lane = enter(outer);
    for (const LocalVertex slot : state_.signalled.of(lane.block)) signal_vertex(lane, slot);
    state_.signalled.clear(lane.block);

    const std::uint64_t most =
        most_updates_per_block + most_updates_per_vertex * (lane.start[1].slot - lane.start->slot);
    std::uint64_t updates = 0;
    for (; !lane.vertex_slot.queue->empty() && updates < most; ++updates) {
      const LocalVertex slot = lane.vertex_slot.queue->front();
      lane.vertex_slot.queue->pop_front();
      state_.addressed[slot] = Mark::clear;
      run_vertex(lane, slot);
    }
    lane.own->updates += updates;
    lane.own->visits += updates;
    for (const LocalVertex slot : changed_.of(lane.block)) publish(lane, slot);
    changed_.clear(lane.block);
    leave(lane, outer);
  }

  void revisit(BlockLane<State>& outer) {
    Lane lane = enter(outer);
    for (const LocalVertex slot : scattered_.of(lane.block)) scatter(lane, slot, false);
    scattered_.clear(lane.block);
    leave(lane, outer);
  }

  void end(BlockLane<State>& /*lane*/) const {}

 private:
  // A program that never settles must still meet `update`, the checkpoints and the limit on supersteps. One
  // that does settle seldom comes near these.
  static constexpr std::uint64_t most_updates_per_block = 4096;
  static constexpr std::uint64_t most_updates_per_vertex = 1024;

  Lane enter(const BlockLane<State>& outer) {
    return {outer, {outer.vertex_slot, outer.start[1].slot, &queues_[outer.number].value}};
  }

  /// What is still queued waits for the next superstep.
  void leave(const Lane& lane, BlockLane<State>& outer) const {
    outer.halting = lane.vertex_slot.queue->empty();
    for (const LocalVertex slot : *lane.vertex_slot.queue) {
      state_.addressed[slot] = Mark::clear;
      state_.signalled.insert(lane.block, slot);
    }
    lane.vertex_slot.queue->clear();
  }

  void publish([[maybe_unused]] const BlockLane<State>& lane, [[maybe_unused]] LocalVertex slot) const {
    if constexpr (copies) {
      for (LocalEdge entry = ghosts_->offsets[slot]; entry < ghosts_->offsets[slot + 1]; ++entry) {
        const Remote ghost = ghosts_->places[entry];
        lane.post(ghost.worker, BlockRecord::ghost_data, static_cast<LocalVertex>(ghost.index),
                  lane.vertex_data[slot]);
      }
    }
  }

  /// Calls `body(lists, first, last)` for the runs of entries that hold a vertex's edges `which`.
  template <class Body>
  static void for_lists(Lane& lane, LocalVertex slot, Edges which, bool inner_too, const Body& body) {
    const auto walk = [&](Edges list, Side side) {
      const Lists lists{.neighbours = lane.others, .weights = lane.weights, .side = side};
      const bool filters = which == Edges::oriented && !lane.directed;
      for (unsigned kind = inner_too ? 0 : 1; kind < 2; ++kind) {
        const auto [first, last] = (kind == 0 ? lane.inner : lane.cut).of(slot, list);
        const LocalEdge length = filters ? 1 : last - first;
        for (LocalEdge entry = first; entry < last; entry += length) {
          if (!filters || lane.leads_upward(slot, lane.others[entry])) body(lists, entry, entry + length);
        }
      }
    };
    if (which == Edges::none) return;
    if (!lane.directed) return walk(Edges::all, Side::both);
    if (which != Edges::in) walk(Edges::out, Side::out);
    if (which == Edges::in || which == Edges::all) walk(Edges::in, Side::in);
  }

  void scatter(Lane& lane, LocalVertex slot, bool inner_too) const {
    for_lists(lane, slot, scatter_edges_of(state_.program, lane, slot), inner_too,
              [&](const Lists& lists, LocalEdge first, LocalEdge last) {
                call_scatter(state_.program, lane, lists, slot, first, last);
              });
  }

  void run_vertex(Lane& lane, LocalVertex slot) {
    auto message = std::exchange(lane.mail[slot], {});
    typename Traits::Gather total{};
    if constexpr (Traits::has_gather) {
      for_lists(lane, slot, gather_edges_of(state_.program, lane, slot), true,
                [&](const Lists& lists, LocalEdge first, LocalEdge last) {
                  call_gather(state_.program, lane, lists, slot, first, last, total);
                });
    }
    [[maybe_unused]] const bool scatters =
        call_apply(state_.program, lane, slot, lane.vertex_data[slot], message, total);
    const bool has_ghosts = copies && ghosts_->offsets[slot] != ghosts_->offsets[slot + 1];
    if (has_ghosts) changed_.insert(lane.block, slot);
    if constexpr (Traits::has_scatter) {
      if (!scatters) return;
      scatter(lane, slot, true);
      if (revisits && has_ghosts) scattered_.insert(lane.block, slot);
    }
  }

  State& state_;
  const Ghosts* ghosts_;
  /// The vertices on the boundary that have run in this superstep, and those that have scattered.
  SlotSet changed_;
  SlotSet scattered_;
  std::vector<Padded<std::deque<LocalVertex>>> queues_;
};

}  // namespace gasworks::detail

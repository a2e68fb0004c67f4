#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <utility>

#include <gasworks/internal/blocks/state.hpp>
#include <gasworks/internal/engine/core/hooks.hpp>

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

/// What a vertex program's handles reach inside a block.
template <class State>
struct InBlockLane : BlockLane<State> {
  using BlockLane<State>::mail;
  using BlockLane<State>::state;

  template <class... Value>
  void signal_vertex(LocalVertex slot, const Value&... message) const {
    if (slot >= this->start[1].slot) return this->send_to_ghost(slot, message...);
    ((mail[slot] += message), ...);
    if (std::exchange(state->addressed[slot], Mark::set) == Mark::clear) queue->push_back(slot);
  }
  /// No gather is cached here: the vertex gathers afresh.
  template <class Value>
  void post_delta(LocalVertex slot, const Value& /*delta*/) const {
    signal_vertex(slot);
  }
  const typename State::VertexData& neighbour_data(LocalVertex slot) const { return this->vertex_data[slot]; }
  const typename State::EdgeData& data_of_edge(LocalEdge entry) const { return state->edge_data[entry]; }

  std::deque<LocalVertex>* queue;
};

/// Runs a vertex program for the BlockEngine. In a superstep a block runs its signalled vertices one by one,
/// until none is left. They see other blocks' vertices as those were when the superstep began.
template <class Program, class State>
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
  VertexDriver(const Program& program, State& state)
      : program_(program),
        state_(state),
        ghosts_(copies ? &state.layout.ghosts() : nullptr),
        changed_(state.layout),
        scattered_(state.layout),
        queues_(state.context.threads()) {}

  void begin(BlockLane<State>& outer) {
    Lane lane = enter(outer);
    for (LocalVertex slot = lane.start->slot; slot < lane.start[1].slot; ++slot) {
      auto& data = lane.vertex_data[slot];
      if constexpr (Traits::has_init) {
        at("init", slot, [&] { data = program_.init(OwnVertex<Lane, Hook::init>(lane, slot, data)); });
      }
      publish(lane, slot);
      if constexpr (Traits::has_start) {
        at("start", slot, [&] { program_.start(OwnVertex<Lane, Hook::start>(lane, slot, data)); });
      } else {
        lane.signal_vertex(slot);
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
    for (const LocalVertex slot : state_.signalled.of(lane.block)) lane.signal_vertex(slot);
    state_.signalled.clear(lane.block);
    // A program that never settles must still meet `update`, the checkpoints and the limit on supersteps.
    const std::uint64_t most = 4096 + std::uint64_t{1024} * (lane.start[1].slot - lane.start->slot);
    std::uint64_t updates = 0;
    for (; !lane.queue->empty() && updates < most; ++updates) {
      const LocalVertex slot = lane.queue->front();
      lane.queue->pop_front();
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
  Lane enter(const BlockLane<State>& outer) { return {outer, &queues_[outer.number].value}; }

  /// What is still queued waits for the next superstep.
  void leave(const Lane& lane, BlockLane<State>& outer) const {
    outer.halting = lane.queue->empty();
    for (const LocalVertex slot : *lane.queue) {
      state_.addressed[slot] = Mark::clear;
      state_.signalled.insert(lane.block, slot);
    }
    lane.queue->clear();
  }

  template <class Body>
  auto at(const char* hook, LocalVertex slot, const Body& body) const {
    try {
      return body();
    } catch (...) {
      rethrow_at(hook, "vertex " + vertex_text(state_.layout.fragment->names, state_.layout.ids[slot]));
    }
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

  template <Hook hook, class Body>
  static void for_edges(Lane& lane, LocalVertex slot, Edges which, bool inner_too, const Body& body) {
    const auto walk = [&](Edges list, Side side) {
      const Lists lists{.neighbours = lane.others, .weights = lane.weights, .side = side};
      for (unsigned kind = inner_too ? 0 : 1; kind < 2; ++kind) {
        const auto [first, last] = (kind == 0 ? lane.inner : lane.cut).of(slot, list);
        for (LocalEdge entry = first; entry < last; ++entry) {
          if (which == Edges::oriented && !lane.directed && !lane.leads_upward(slot, lane.others[entry]))
            continue;
          body(IncidentEdge<Lane, hook>(lane, lists, slot, lane.others[entry], entry));
        }
      }
    };
    if (which == Edges::none) return;
    if (!lane.directed) return walk(Edges::all, Side::both);
    if (which != Edges::in) walk(Edges::out, Side::out);
    if (which == Edges::in || which == Edges::all) walk(Edges::in, Side::in);
  }

  void scatter(Lane& lane, LocalVertex slot, bool inner_too) const {
    at("scatter", slot, [&] {
      Edges which = Traits::scatter_edges;
      if constexpr (Traits::scatter_edges_vary) {
        which = program_.scatter_edges(OwnVertex<Lane, Hook::look>(lane, slot, lane.vertex_data[slot]));
      }
      for_edges<Hook::scatter>(lane, slot, which, inner_too, [&](auto edge) { program_.scatter(edge); });
    });
  }

  typename Traits::Gather gather(Lane& lane, LocalVertex slot) const {
    return at("gather", slot, [&] {
      Edges which = Traits::gather_edges;
      if constexpr (Traits::gather_edges_vary) {
        which = program_.gather_edges(OwnVertex<Lane, Hook::look>(lane, slot, lane.vertex_data[slot]));
      }
      typename Traits::Gather total{};
      for_edges<Hook::gather>(lane, slot, which, true, [&](auto edge) { total += program_.gather(edge); });
      finish(total);
      return total;
    });
  }

  void run_vertex(Lane& lane, LocalVertex slot) {
    auto message = std::exchange(lane.mail[slot], {});
    finish(message);
    const auto apply = [&](const auto&... total) {
      const OwnVertex<Lane, Hook::apply> vertex(lane, slot, lane.vertex_data[slot], &message);
      return at("apply", slot,
                [&] { return wants_scatter([&] { return program_.apply(vertex, total...); }); });
    };
    [[maybe_unused]] bool scatters = false;
    if constexpr (Traits::has_gather) {
      scatters = apply(gather(lane, slot));
    } else {
      scatters = apply();
    }
    const bool has_ghosts = copies && ghosts_->offsets[slot] != ghosts_->offsets[slot + 1];
    if (has_ghosts) changed_.insert(lane.block, slot);
    if constexpr (Traits::has_scatter) {
      if (!scatters) return;
      scatter(lane, slot, true);
      if (revisits && has_ghosts) scattered_.insert(lane.block, slot);
    }
  }

  const Program& program_;
  State& state_;
  const Ghosts* ghosts_;
  /// The vertices on the boundary that have run in this superstep, and those that have scattered.
  SlotSet changed_;
  SlotSet scattered_;
  std::vector<Padded<std::deque<LocalVertex>>> queues_;
};

}  // namespace gasworks::detail

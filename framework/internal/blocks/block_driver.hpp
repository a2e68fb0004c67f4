#pragma once

#include <concepts>
#include <string>

#include <gasworks/internal/blocks/handles.hpp>
#include <gasworks/internal/engine/core/hook_error.hpp>
#include <gasworks/internal/program/checks.hpp>

namespace gasworks::detail {

/// Runs a block program's hooks for the BlockEngine.
template <class Program, class State>
class BlockDriver {
  using Traits = typename State::Traits;
  using Lane = BlockLane<State>;

 public:
  static constexpr bool revisits = false;

  BlockDriver(const Program& program, State& /*state*/) : program_(program) {}

  // clang-format off
  static_assert(Travelling<typename Traits::Message> && Travelling<typename Traits::BlockMessage> && Travelling<typename Traits::Aggregate>,
    "`Message`, `BlockMessage` and `Aggregate` need a default value and `+=`, and to be trivially copyable or have `serialize`");
  static_assert(Serialisable<typename Traits::BlockData>, "`BlockData` must be trivially copyable, or have cereal's `serialize`");
  static_assert(!Traits::declares_VertexData || std::same_as<typename Traits::VertexData, typename State::VertexData>,
    "the graph's vertex data must be the program's `VertexData`");
  static_assert(!Traits::declares_EdgeData || std::same_as<typename Traits::EdgeData, typename State::EdgeData>,
    "the graph's edge data must be the program's `EdgeData`");
  static_assert(!Traits::has_apply && !Traits::has_apply_edge && !Traits::has_gather && !Traits::has_scatter && !Traits::has_start &&
    !Traits::has_init_edge && !Traits::has_start_edge && !Traits::has_gather_edge && !Traits::has_scatter_edge,
    "a block program has the hooks `init`, `compute`, `update` and `finish`, and none of a vertex program's others");
  static_assert(Traits::has_update || !Traits::declares_Aggregate, "`Aggregate` needs the hook `update`, which reads it");
  static_assert(requires(const Program& p, Block<Lane> b) { { p.compute(b) } -> std::same_as<void>; },
    "the hook `compute` must be: void compute(auto block) const");
  static_assert(!Traits::has_finish || requires(const Program& p, Block<Lane> b) { { p.finish(b) } -> std::same_as<void>; },
    "the hook `finish` must be: void finish(auto block) const");
  static_assert(!Traits::has_init || requires(const Program& p, NewVertex<Lane> v) { { p.init(v) } -> std::convertible_to<typename State::VertexData>; },
    "the hook `init` must be: VertexData init(auto vertex) const");
  static_assert(!Traits::has_update || requires(Program& p, Round<typename Traits::Aggregate> r) { { p.update(r) } -> std::same_as<void>; },
    "the hook `update` must be: void update(auto round)");
  // clang-format on

  // The engine calls each of these for one block. The block stays awake unless the lane is left `halting`.
  void begin(Lane& lane) const {
    if constexpr (Traits::has_init) {
      in_block("init", lane, [&] {
        for (LocalVertex slot = lane.start->slot; slot < lane.start[1].slot; ++slot) {
          lane.vertex_data[slot] = program_.init(NewVertex<Lane>(lane, slot));
        }
      });
    }
  }
  void resume(Lane& lane) const { lane.halting = true; }
  void signal_all(Lane& /*lane*/) const {}

  void compute(Lane& lane) const {
    State& state = *lane.state;
    const std::span<const LocalVertex> signalled = state.signalled.of(lane.block);
    for (const LocalVertex slot : signalled) finish(lane.mail[slot]);
    finish(state.block_mail[lane.block]);
    in_block("compute", lane, [&] { program_.compute(Block<Lane>(lane)); });
    for (const LocalVertex slot : signalled) reset(lane.mail[slot]);
    reset(state.block_mail[lane.block]);
    state.signalled.clear(lane.block);
    ++lane.own->updates;
    lane.own->visits += lane.start[1].slot - lane.start->slot;
  }

  void end([[maybe_unused]] Lane& lane) const {
    if constexpr (Traits::has_finish) in_block("finish", lane, [&] { program_.finish(Block<Lane>(lane)); });
  }

 private:
  template <class Body>
  static void in_block(const char* hook, const Lane& lane, const Body& body) {
    try {
      body();
    } catch (...) {
      rethrow_at(hook, "block " + std::to_string(lane.start->number));
    }
  }

  const Program& program_;
};

}  // namespace gasworks::detail

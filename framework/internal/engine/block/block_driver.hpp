#pragma once

#include <span>
#include <string>

#include <gasworks/internal/engine/block/handles.hpp>
#include <gasworks/internal/engine/core/hook_calls.hpp>

namespace gasworks::detail {

/// Runs a block program for the BlockSchedule, which calls each member for one block. The block stays awake
/// unless the lane is left `halting`.
template <class State>
class BlockDriver {
  using Traits = typename State::Traits;
  using Lane = BlockLane<State>;

 public:
  static constexpr bool revisits = false;

  explicit BlockDriver(State& state) : state_(state) {}

  void begin([[maybe_unused]] Lane& lane) const {
    if constexpr (Traits::has_init) {
      for (LocalVertex slot = lane.start->slot; slot < lane.start[1].slot; ++slot)
        call_init(state_.program, lane, slot);
    }
  }
  void resume(Lane& lane) const { lane.halting = true; }
  void signal_all(Lane& /*lane*/) const {}

  void compute(Lane& lane) const {
    const std::span<const LocalVertex> signalled = state_.signalled.of(lane.block);
    for (const LocalVertex slot : signalled) finish(lane.mail[slot]);
    finish(state_.block_mail[lane.block]);
    on_block("compute", lane, [&](Block<Lane>& block) { state_.program.compute(block); });
    for (const LocalVertex slot : signalled) reset(lane.mail[slot]);
    reset(state_.block_mail[lane.block]);
    state_.signalled.clear(lane.block);
    ++lane.own->updates;
    lane.own->visits += lane.start[1].slot - lane.start->slot;
  }

  void end([[maybe_unused]] Lane& lane) const {
    if constexpr (Traits::has_finish)
      on_block("finish", lane, [&](Block<Lane>& block) { state_.program.finish(block); });
  }

 private:
  template <class Call>
  static void on_block(const char* hook, Lane& lane, const Call& call) {
    try {
      Block<Lane> block(lane);
      call(block);
    } catch (...) {
      rethrow_at(hook, "block " + std::to_string(lane.start->number));
    }
  }

  State& state_;
};

}  // namespace gasworks::detail

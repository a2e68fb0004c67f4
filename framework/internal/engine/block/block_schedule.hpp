#pragma once

#include <cstdint>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include <gasworks/internal/engine/block/block_lane.hpp>
#include <gasworks/internal/engine/core/schedule.hpp>

namespace gasworks::detail {

/// The block engine: supersteps over blocks. Each block that is awake runs on one thread and sees nothing of
/// the others' work; then the signals are delivered. So the result does not depend on threads or workers. The
/// Driver says what running a block means.
template <class State, class Driver>
class BlockSchedule final : public Schedule {
  using Lane = BlockLane<State>;

 public:
  /// Collective.
  explicit BlockSchedule(State& state) : state_(state), driver_(state), all_(state.layout.block_count()) {
    std::iota(all_.begin(), all_.end(), 0U);
  }

  void begin(bool resumed) {
    run_blocks(all_, [&](Lane& lane) { resumed ? driver_.resume(lane) : driver_.begin(lane); });
  }
  void end() {
    for_blocks(all_, [&](Lane& lane) { driver_.end(lane); });
  }

  // Between supersteps, all is in the state anyway.
  void take_over() override {}
  void hand_over() override {}

  Work find_work() override {
    BlockTally tally{.due = state_.due.size(), .pausing = state_.wants_pause() ? 1U : 0U};
    for (auto& lane : state_.lanes) tally += std::exchange(lane.value.tally, {});
    tally = all_sum(state_.context, tally);
    if (tally.astray == 1)
      throw Error("vertex " + std::to_string(tally.astray_ids) + " was signalled, but is not in the graph");
    if (tally.astray != 0)
      throw Error(std::to_string(tally.astray) + " signals went to vertices that are not in the graph");
    return {
        .idle = tally.due == 0, .at_limit = state_.at_last_superstep(), .pause_wanted = tally.pausing != 0};
  }

  void signal_all(const Decision& /*decision*/) override {
    run_blocks(all_, [&](Lane& lane) { driver_.signal_all(lane); });
  }

  bool step() override {
    const std::vector<std::uint32_t> running = std::exchange(state_.due, {});
    for (const std::uint32_t block : running) state_.is_due[block] = Mark::clear;
    run_blocks(running, [&](Lane& lane) { driver_.compute(lane); });
    if constexpr (Driver::revisits) run_blocks(running, [&](Lane& lane) { driver_.revisit(lane); });
    ++state_.position.supersteps;
    state_.meter.end_round(Engine::block, running.size());
    return true;
  }

 private:
  /// Blocks differ widely in size, so each thread takes many small turns.
  static constexpr std::size_t turns_per_thread = 256;

  template <class Body>
  void for_blocks(const std::vector<std::uint32_t>& blocks, const Body& body) {
    const std::size_t grain = blocks.size() / (turns_per_thread * state_.threads.count()) + 1;
    state_.threads.for_chunks(blocks.size(), grain,
                              [&](unsigned number, std::size_t first, std::size_t last) {
                                for (std::size_t index = first; index < last; ++index) {
                                  Lane lane(state_, number, blocks[index]);
                                  body(lane);
                                }
                              });
  }

  /// Collective. Calls `body` for each block, and then delivers their signals.
  void run_blocks(const std::vector<std::uint32_t>& blocks, FunctionRef<void(Lane&)> body) {
    Meter& meter = state_.meter;
    meter.enter(Phase::apply);
    for_blocks(blocks, [&](Lane& lane) {
      body(lane);
      lane.flush();
      if (!lane.halting) lane.own->awake.push_back(lane.block);
    });
    std::uint64_t visits = 0;
    for (auto& lane : state_.lanes) {
      state_.position.updates += std::exchange(lane.value.updates, 0);
      visits += std::exchange(lane.value.visits, 0);
    }
    // Edges are not counted here, so each visit is taken to touch an average list.
    const GraphInfo& info = state_.fragment.info;
    const double degree = 2 * static_cast<double>(info.edges) / static_cast<double>(info.vertices + 1);
    meter.enter(Phase::apply, static_cast<std::uint64_t>(degree * static_cast<double>(visits)), visits);
    meter.enter(Phase::communication);
    state_.deliver();
    meter.enter(Phase::scheduling);
  }

  State& state_;
  Driver driver_;
  std::vector<std::uint32_t> all_;
};

}  // namespace gasworks::detail

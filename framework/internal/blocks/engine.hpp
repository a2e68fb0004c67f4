#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <string>
#include <vector>

#include <gasworks/internal/blocks/checkpoint.hpp>
#include <gasworks/internal/engine/measure/meter.hpp>
#include <gasworks/internal/engine/measure/recorder.hpp>
#include <gasworks/internal/program/round.hpp>
#include <gasworks/runtime/simulation/delayed_link.hpp>

namespace gasworks::detail {

/// Supersteps over blocks. Each block that is awake runs on one thread and sees nothing of the others' work;
/// then the signals are delivered. So the result does not depend on threads or workers. The Driver says what
/// running a block means.
template <class Program, class State, class Driver>
class BlockEngine {
  using Traits = typename State::Traits;
  using Lane = BlockLane<State>;
  using GraphStore = Store<typename State::VertexData, typename State::EdgeData>;

 public:
  /// Collective. Brings the graph's data to the blocks.
  BlockEngine(Program& program, GraphStore& store, BlockLayout& layout, const RunOptions& options)
      : program_(program),
        store_(store),
        state_(layout, store, options),
        driver_(program, state_),
        all_(layout.block_count()),
        clock_(state_.context),
        meter_(state_.context, options, clock_, state_.updates, state_.messages) {
    std::iota(all_.begin(), all_.end(), 0U);
    const Fragment& fragment = *store.fragment;
    move_data(store.vertex_data, fragment.vertex_count(), state_.vertex_data, [&](std::size_t vertex) {
      const Home& home = layout.homes[vertex];
      return fragment.replicas.owns(vertex) ? std::optional(Remote::at(home.worker, home.slot))
                                            : std::nullopt;
    });
  }

  /// Collective. Leaves the results in the graph.
  RunStatistics run(CheckpointSession& session) {
    const Context& context = state_.context;
    start_together(context, state_.options, clock_);
    const DelayedLink link(context, state_.options.injected);
    const std::uint64_t bytes_before = context.detail().bytes_sent;
    if (session.found()) restore_blocks(program_, state_, session);
    meter_.start();
    if (session.found()) {
      step(all_, [&](Lane& lane) { driver_.resume(lane); });
    } else {
      step(all_, [&](Lane& lane) { driver_.begin(lane); });
    }
    RunStatistics statistics{.converged = iterate(session)};
    meter_.end_slice(Engine::block);
    for_blocks(all_, [&](Lane& lane) { driver_.end(lane); });
    move_data(state_.vertex_data, state_.layout.own_slots(), store_.vertex_data,
              [&](std::size_t slot) { return std::optional(state_.layout.masters[slot]); });
    copy_to_mirrors<LocalVertex>(context, store_.fragment->replicas, store_.vertex_data.data(),
                                 store_.vertex_data.size());

    Position position;
    position.supersteps = state_.supersteps;
    position.updates = state_.updates;
    position.messages = state_.messages;
    add_up_statistics(context, position, bytes_before, clock_, statistics);
    if (state_.options.measurements != nullptr) {
      record_run(context, state_.options,
                 {.program = name_of_type(typeid(Program)), .statistics = statistics}, meter_.slices(), {});
    }
    return statistics;
  }

 private:
  /// Returns whether the run converged.
  bool iterate(CheckpointSession& session) {
    const RunOptions& options = state_.options;
    double next_save = options.checkpoint.every_seconds;
    double next_progress = 0.1;
    for (bool stepped = false;; stepped = true) {
      BlockTally tally = take_tally(stepped && session.saves() && clock_.seconds() >= next_save);
      if (stepped || !session.found()) {
        const Decision decision = call_update(tally.due == 0);
        if (decision.stop) return true;
        if (decision.signal_vertices) {
          step(all_, [&](Lane& lane) { driver_.signal_all(lane); });
          tally.due = state_.layout.block_workers.size();
        }
      }
      if (tally.due == 0) return true;
      if (tally.pausing != 0) {
        save_blocks(program_, state_, session);
        next_save = clock_.seconds() + options.checkpoint.every_seconds;
      }
      if (options.max_supersteps != 0 && state_.supersteps >= options.max_supersteps) return false;
      superstep();
      if (options.on_progress && clock_.seconds() >= next_progress) {
        next_progress = clock_.seconds() + 0.1;
        options.on_progress({state_.supersteps, state_.updates, clock_.seconds()});
      }
    }
  }

  void superstep() {
    const std::vector<std::uint32_t> running = std::exchange(state_.due, {});
    for (const std::uint32_t block : running) state_.is_due[block] = Mark::clear;
    step(running, [&](Lane& lane) { driver_.compute(lane); });
    if constexpr (Driver::revisits) step(running, [&](Lane& lane) { driver_.revisit(lane); });
    ++state_.supersteps;
    meter_.end_round(Engine::block, running.size());
  }

  template <class Body>
  void for_blocks(const std::vector<std::uint32_t>& blocks, const Body& body) {
    const Threads& threads = state_.context.detail().pool;
    const std::size_t grain = blocks.size() / (256 * std::size_t{threads.count()}) + 1;
    threads.for_chunks(blocks.size(), grain, [&](unsigned number, std::size_t first, std::size_t last) {
      for (std::size_t index = first; index < last; ++index) {
        Lane lane(state_, number, blocks[index]);
        body(lane);
      }
    });
  }

  /// Collective.
  void step(const std::vector<std::uint32_t>& blocks, FunctionRef<void(Lane&)> body) {
    meter_.enter(Phase::apply);
    for_blocks(blocks, [&](Lane& lane) {
      body(lane);
      lane.flush();
      if (!lane.halting) lane.own->awake.push_back(lane.block);
    });
    std::uint64_t visits = 0;
    for (auto& lane : state_.lanes) {
      state_.updates += std::exchange(lane.value.updates, 0);
      visits += std::exchange(lane.value.visits, 0);
    }
    // Edges are not counted here, so each visit is taken to touch an average list.
    const GraphInfo& info = store_.fragment->info;
    const double degree = 2 * static_cast<double>(info.edges) / static_cast<double>(info.vertices + 1);
    meter_.enter(Phase::apply, static_cast<std::uint64_t>(degree * static_cast<double>(visits)), visits);
    meter_.enter(Phase::communication);
    state_.deliver();
    meter_.enter(Phase::scheduling);
  }

  BlockTally take_tally(bool pausing) {
    BlockTally tally{.due = state_.due.size(), .pausing = pausing ? 1U : 0U};
    for (auto& lane : state_.lanes) tally += std::exchange(lane.value.tally, {});
    tally = all_sum(state_.context, tally);
    if (tally.astray == 1)
      throw Error("vertex " + std::to_string(tally.astray_ids) + " was signalled, but is not in the graph");
    if (tally.astray != 0)
      throw Error(std::to_string(tally.astray) + " signals went to vertices that are not in the graph");
    return tally;
  }

  Decision call_update([[maybe_unused]] bool idle) {
    Decision decision;
    if constexpr (Traits::has_update) {
      typename Traits::Aggregate total{};
      for (auto& lane : state_.lanes) total += std::exchange(lane.value.aggregate, {});
      if constexpr (Traits::declares_Aggregate) total = all_sum(state_.context, std::move(total));
      finish(total);
      program_.update(Round<typename Traits::Aggregate>(total, state_.supersteps, idle, decision));
    }
    return decision;
  }

  /// Collective. Copies each of the first `count` values to the worker and index that `place_of` gives, if
  /// any.
  template <class Data, class Place>
  void move_data(const Array<Data>& from, std::size_t count, Array<Data>& to, const Place& place_of) {
    if constexpr (!std::is_empty_v<Data>) {
      const Context& context = state_.context;
      Parcels parcels(context);
      context.detail().pool.for_chunks(count, 16384, [&](unsigned lane, std::size_t first, std::size_t last) {
        for (std::size_t item = first; item < last; ++item) {
          const std::optional<Remote> place = place_of(item);
          if (!place) continue;
          if (place->worker == context.rank()) {
            to[place->index] = from[item];
          } else {
            write(parcels.to(lane, place->worker), static_cast<LocalVertex>(place->index));
            write(parcels.to(lane, place->worker), from[item]);
          }
        }
      });
      parcels.deliver(
          [&](ByteReader& reader) { read_into(reader, to[read_index<LocalVertex>(reader, to.size())]); });
    }
  }

  Program& program_;
  GraphStore& store_;
  State state_;
  Driver driver_;
  std::vector<std::uint32_t> all_;
  Clock clock_;
  Meter meter_;
};

}  // namespace gasworks::detail

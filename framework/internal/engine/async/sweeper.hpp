#pragma once

#include <atomic>
#include <cstdint>
#include <type_traits>

#include <gasworks/internal/engine/async/edge_tasks.hpp>
#include <gasworks/internal/engine/async/shuffle.hpp>
#include <gasworks/internal/engine/async/task_queue.hpp>
#include <gasworks/internal/engine/async/vertex_tasks.hpp>

namespace gasworks::detail {

/// One worker's work without supersteps. In a sweep, its lanes share out what is due and run each item from
/// gather to scatter, in the order of memory, and handle what other workers sent as they go.
template <class Run>
class Sweeper {
  using Traits = typename Run::Traits;
  using Lane = AsyncLane<Run>;

 public:
  explicit Sweeper(Run& run)
      : run_(run),
        shared_(run),
        vertices_(shared_),
        edges_(shared_),
        vertex_queue_(shared_, run.vertex_mail, shared_.vertex_signals, run.fragment.replicas, by_rank()),
        edge_queue_(shared_, run.edge_mail, shared_.edge_signals, *run.topology.edge_replicas, by_rank()),
        lone_(run.context.workers() == 1),

        serving_work_(least_work_between_messages + work_per_peer * std::uint64_t{run.context.workers()}),
        shuffle_(mix(run.options.check.schedule_seed, run.context.rank())) {}

  Messenger& messenger() { return shared_.messenger; }
  bool has_work() { return due_count() != 0; }
  bool may_start() const {
    if constexpr (Traits::has_apply) {
      if (vertices_.saturated()) return false;
    }
    return !shared_.messenger.congested();
  }

  /// Makes signals into work. A worker does not wait for the levels of others.
  void collect() {
    // Another worker may have sent what ranks below the level that this one has reached.
    const std::int64_t level = lone_ || Traits::has_priority ? level_ : lowest_level;
    if (Traits::has_apply) vertex_queue_.collect(level);
    if (Traits::has_apply_edge) edge_queue_.collect(level);
    while (!has_work()) {
      level_ = std::min(vertex_queue_.lowest_waiting(), edge_queue_.lowest_waiting());
      if (level_ == no_level) {
        level_ = lowest_level;
        return;
      }
      vertex_queue_.rise(level_);
      edge_queue_.rise(level_);
    }
  }

  /// Runs what is due, and returns its count.
  std::uint64_t sweep(Engine mode) {
    if (run_.options.check.schedule_seed != 0) {
      put_off_some(vertex_queue_.due(), run_.vertex_mail.signalled(), shuffle_);
      put_off_some(edge_queue_.due(), run_.edge_mail.signalled(), shuffle_);
    }
    if (run_.before_round) run_.before_round(mode, vertex_queue_.due().set, edge_queue_.due().set);
    const std::uint64_t count = due_count();
    if constexpr (Traits::has_apply) {
      const Active& due = vertex_queue_.due();
      const ListPlan& plan = Traits::has_scatter ? run_.topology.scatter : run_.topology.gather;
      const std::uint64_t edges =
          run_.threads.count() == 1 ? 0 : estimate_edges(due, plan, run_.fragment.heavy_end);
      run_due(vertex_queue_, vertices_, run_.fragment.replicas, edges + Cost::visit * due.count);
    }
    if constexpr (Traits::has_apply_edge) {
      run_due(edge_queue_, edges_, *run_.topology.edge_replicas,
              (Cost::visit + run_.edges_per_search()) * edge_queue_.due().count);
    }
    take_counts();
    return count;
  }

  /// Between sweeps. Sends what is written, and handles what has come. True if anything had.
  bool serve() {
    if (lone_) return false;
    Lane lane(shared_, 0);
    const bool any = serve(lane);
    lane.state->meter.enter(Phase::scheduling);
    take_counts();
    return any;
  }

  /// Between sweeps. Sleeps until something arrives, or for a short while.
  void wait() {
    run_.meter.enter(waiting_phase());
    shared_.messenger.wait();
    run_.meter.enter(Phase::scheduling);
  }

  void hand_over() {
    vertex_queue_.hand_over();
    edge_queue_.hand_over();
    level_ = lowest_level;
  }

 private:
  // A lane turns to its messages after touching so many edges. A shorter stretch would make a message of each
  // record, the more so the more workers share them.
  static constexpr std::uint64_t least_work_between_messages = 32768;
  static constexpr std::uint64_t work_per_peer = 1024;

  /// An adaptive run keeps to a program's levels in both modes.
  bool by_rank() const {
    return run_.options.scheduler == Scheduler::priority ||
           (run_.options.engine == Engine::adaptive && (Traits::has_level || Traits::has_edge_level));
  }

  std::uint64_t due_count() { return vertex_queue_.due().count + edge_queue_.due().count; }

  Phase waiting_phase() const {
    if constexpr (Traits::has_apply) {
      if (vertices_.waits_for_locks()) return Phase::locks;
    }
    return Phase::barrier;
  }

  template <class Queue, class Tasks>
  void run_due(Queue& queue, Tasks& tasks, const Replicas& replicas, std::uint64_t work) {
    Active& due = queue.due();
    const bool runs_ahead = run_.options.scheduler == Scheduler::sweep && !queue.ranked() &&
                            run_.options.check.schedule_seed == 0;
    shared_.parallel = run_.threads.count() > 1 && work >= least_parallel_work;
    for_words(run_.threads, due.lines, work, [&](unsigned number, Words words) {
      Lane lane(shared_, number);
      LaneState& state = *lane.state;
      state.meter.enter(Phase::apply);
      try {
        words.for_each([&](std::size_t word) {
          const std::uint64_t bits = due.set.word(word);
          if (bits == 0 && !runs_ahead) return;
          tasks.run_word(lane, word, bits, runs_ahead ? replicas.owned_word(word) : 0);
          if (!lone_ && state.meter.counts.work() - state.served_at >= serving_work_) interrupt(lane);
        });
      } catch (...) {
        failed_ = true;
        throw;
      }
      state.meter.enter(Phase::scheduling);
    });
    shared_.parallel = false;
    due.clear();
  }

  [[gnu::noinline]] void interrupt(Lane& lane) {
    LaneMeter& meter = lane.state->meter;
    for (bool any = serve(lane); !may_start() && !failed_; any = serve(lane)) {
      if (any) continue;
      meter.enter(waiting_phase());
      shared_.messenger.wait();
    }
    lane.state->served_at = meter.counts.work();
    meter.enter(Phase::apply);
  }

  [[gnu::noinline]] bool serve(Lane& lane) {
    LaneMeter& meter = lane.state->meter;
    meter.enter(Phase::communication);
    shared_.messenger.flush();
    const bool any = shared_.messenger.poll([&](ByteReader& reader) {
      while (!reader.done()) {
        meter.begin_sample();
        handle(lane, read<Record>(reader), reader);
        meter.end_sample();
      }
    });
    // The answers leave after the work that made them has been charged.
    if (any) meter.enter(Phase::communication);
    shared_.messenger.flush();
    return any;
  }

  void handle(Lane& lane, Record record, ByteReader& reader) {
    if (record >= Record::edge_signal) return edges_.handle(lane, record, reader);
    if constexpr (Traits::has_apply) {
      vertices_.handle(lane, record, reader);
      return vertices_.resume_unparked(lane);
    }
    fail_unknown_item();
  }

  void take_counts() {
    Position& position = run_.position;
    for (LaneState& lane : shared_.lanes) {
      const LaneCounts counts = lane.meter.pass_on(run_.meter);
      position.updates += counts.updates;
      position.fresh_updates += counts.fresh;
      position.messages += counts.fresh;
      position.limited |= lane.limited;
      lane.served_at = 0;
    }
    if (!lone_) shared_.messenger.count_bytes();
  }

  Run& run_;
  AsyncShared<Run> shared_;
  std::conditional_t<Traits::has_apply, VertexTasks<Run>, Unused> vertices_;
  EdgeTasks<Run> edges_;
  TaskQueue<Run, false> vertex_queue_;
  TaskQueue<Run, true> edge_queue_;
  bool lone_;
  std::uint64_t serving_work_;
  Random shuffle_;
  std::int64_t level_ = lowest_level;
  std::atomic<bool> failed_{false};
};

}  // namespace gasworks::detail

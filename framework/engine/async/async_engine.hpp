#pragma once

#include <atomic>
#include <bit>
#include <cstdint>
#include <type_traits>
#include <utility>

#include <gasworks/engine/async/edge_tasks.hpp>
#include <gasworks/engine/async/task_queue.hpp>
#include <gasworks/engine/async/vertex_tasks.hpp>
#include <gasworks/engine/async/waves.hpp>

namespace gasworks::detail {

/// Asynchronous execution: a signalled vertex or edge runs as soon as a lane is free, and sees the newest
/// data. No worker waits for another, except at a pause and when all have run out of work.
template <class Run>
class AsyncEngine {
  using Traits = typename Run::Traits;
  using Lane = AsyncLane<Run>;
  using Aggregate = typename Run::Aggregate;

 public:
  explicit AsyncEngine(Run& run)
      : run_(run),
        vertex_count_(run.fragment.vertex_count()),
        shared_(run),
        vertices_(shared_),
        edges_(shared_),
        queue_(run.options.scheduler, vertex_count_ + run.edge_mail.size(), run.threads.count()),
        unparked_(Scheduler::fifo, vertex_count_, run.threads.count()) {
    if (Traits::triangles == Triangles::all) run.topology.triangles->need_lists();
  }

  /// Collective.
  Outcome run() {
    for (bool worked = false;; worked = true) {
      run_.settle_mail();
      bool idle = count_signalled() == 0;
      if (run_.position.update_owed && (!worked || idle)) {
        const Decision decision = run_.call_update(all_sum(run_.context, run_.take_aggregate()), idle);
        if (decision.stop) return Outcome::converged;
        run_.signal_as_decided(decision);
        idle = count_signalled() == 0;
      }
      // At the limit, an `update` that always signals would never end.
      const bool limited = all_sum(run_.context, run_.position.limited ? 1U : 0U) != 0;
      if (limited && (idle || !draining_)) return Outcome::limit;
      if (idle) return Outcome::converged;
      if (std::exchange(draining_, false)) return Outcome::paused;
      queue_signalled();
      work_until_quiet();
      if (stopping_) return Outcome::converged;
      withdraw_queued();
      run_.position.update_owed = true;
    }
  }

 private:
  std::uint64_t count_signalled() {
    std::uint64_t count = 0;
    for (const IndexSet* set : {&run_.vertex_mail.signalled(), &run_.edge_mail.signalled()}) {
      set->list_lines(lines_);
      count += set->count(lines_);
    }
    return all_sum(run_.context, count);
  }

  /// Moves the signals from the mailboxes into the queue.
  void queue_signalled() {
    Lane lane(shared_, 0);
    const std::uint64_t messages = lane.output->messages;
    const auto queue_all = [&](IndexSet& set, const auto& send) {
      set.list_lines(lines_);
      set.for_each(lines_, [&](std::size_t item) {
        send(item);
        if (lane.output->woken.size() >= 4096) pass_on(lane);
      });
      set.clear(lines_);
    };
    const auto nothing = [](auto& /*mail*/) {};
    queue_all(run_.vertex_mail.signalled(),
              [&](std::size_t vertex) { lane.send_to_vertex(static_cast<LocalVertex>(vertex), nothing); });
    queue_all(run_.edge_mail.signalled(), [&](LocalEdge edge) { lane.send_to_edge(edge, nothing); });
    pass_on(lane);
    lane.output->messages = messages;
  }

  void withdraw_queued() {
    for (std::vector<std::uint64_t> batch; queue_.pop(batch);) {
      for (const std::uint64_t task : batch) {
        if (task < vertex_count_) {
          if (shared_.vertex_signals.withdraw(task)) run_.vertex_mail.signalled().insert(task);
        } else if (shared_.edge_signals.withdraw(task - vertex_count_)) {
          run_.edge_mail.signalled().insert(task - vertex_count_);
        }
      }
    }
  }

  /// Lanes work in slices of time. Between two, this worker takes its part in the waves.
  void work_until_quiet() {
    Waves waves(run_.context, shared_.post);
    double next_report = run_.clock.seconds() + run_.options.update_every_seconds;
    for (;;) {
      const bool worked =
          work_slice(waves.reported() ? run_.clock.seconds() + 0.1 : std::min(next_report, run_.pause_after));
      const bool idle = unparked_.empty() && (draining_ || queue_.empty());
      if (!waves.reported() && (idle || run_.clock.seconds() >= next_report || run_.wants_pause())) {
        Bytes aggregate;
        write(aggregate, run_.take_aggregate());
        waves.report(idle, run_.wants_pause(), aggregate);
      }
      if (const std::optional<Verdict> verdict = waves.poll(add_up)) {
        follow(*verdict);
        if (verdict->quiet) return;
        next_report = run_.clock.seconds() + run_.options.update_every_seconds;
      } else if (!worked) {
        shared_.post.wait();
      }
      run_.report_progress();
    }
  }

  static constexpr auto add_up = [](const std::vector<Bytes>& parts) {
    Aggregate total{};
    for (const Bytes& part : parts) {
      ByteReader reader(part);
      total += read<Aggregate>(reader);
    }
    Bytes bytes;
    write(bytes, total);
    return bytes;
  };

  void follow(const Verdict& verdict) {
    ByteReader reader(verdict.aggregate);
    Aggregate total = read<Aggregate>(reader);
    if (verdict.busy && !draining_) {
      const Decision decision = run_.call_update(std::move(total), false);
      run_.signal_as_decided(decision);
      queue_signalled();
      stopping_ = decision.stop;
    } else if (run_.context.rank() == 0) {
      run_.aggregates[0].value += total;
    }
    draining_ = draining_ || stopping_ || verdict.pause;
  }

  /// Runs tasks and handles records until none are left, a note has come, or the clock passes `end`.
  bool work_slice(double end) {
    std::atomic<unsigned> busy{0};
    std::atomic<bool> worked{false};
    std::atomic<bool> over{false};
    run_.threads.each_lane(run_.threads.count(), [&](unsigned number) {
      Lane lane(shared_, number);
      try {
        for (unsigned attempts = 0; !over.load(std::memory_order_relaxed);) {
          if (attempts == 0 || run_.context.workers() > 1 || !queue_.empty() || !unparked_.empty()) {
            ++busy;
            const bool found = work_batch(lane);
            --busy;
            if (found) {
              attempts = 0;
              worked.store(true, std::memory_order_relaxed);
              if (shared_.post.has_note() || run_.clock.seconds() >= end) over = true;
              continue;
            }
          }
          // A lane that is still at work may make more.
          if (busy == 0) break;
          back_off(attempts);
        }
      } catch (...) {
        over = true;
        throw;
      }
    });
    for (LaneOutput& output : shared_.outputs) {
      run_.position.updates += std::exchange(output.updates, 0);
      run_.position.messages += std::exchange(output.messages, 0);
      run_.position.limited |= output.limited;
    }
    return worked;
  }

  bool work_batch(Lane& lane) {
    bool found = shared_.post.poll([&](ByteReader& reader) {
      while (!reader.done()) handle(lane, read<Record>(reader), reader);
    });
    std::vector<std::uint64_t>& batch = lane.output->batch;
    bool may_start = !draining_ && !shared_.post.congested();
    if constexpr (Traits::has_apply) {
      if (unparked_.pop(batch)) {
        found = true;
        for (const std::uint64_t vertex : batch) vertices_.resume(lane, static_cast<LocalVertex>(vertex));
      }
      may_start = may_start && !vertices_.saturated();
    }
    if (may_start && queue_.pop(batch)) {
      found = true;
      for (const std::uint64_t task : batch) {
        if constexpr (Traits::has_apply) {
          if (task < vertex_count_) vertices_.start(lane, static_cast<LocalVertex>(task));
        }
        if constexpr (Traits::has_apply_edge) {
          if (task >= vertex_count_) edges_.start(lane, task - vertex_count_);
        }
      }
    }
    if (!found) return false;
    pass_on(lane);
    shared_.post.flush();
    return true;
  }

  void handle(Lane& lane, Record record, ByteReader& reader) {
    if (record >= Record::edge_signal) return edges_.handle(lane, record, reader);
    if constexpr (Traits::has_apply) return vertices_.handle(lane, record, reader);
    fail_unknown_item();
  }

  /// Queues what the lane has woken.
  void pass_on(Lane& lane) {
    LaneOutput& output = *lane.output;
    output.levels.clear();
    if (AsyncShared<Run>::ranked(run_)) {
      std::size_t kept = 0;
      for (const std::uint64_t task : output.woken) {
        const auto level = task < vertex_count_ ? rank_vertex(lane, static_cast<LocalVertex>(task))
                                                : rank_edge(lane, task - vertex_count_);
        if (!level) continue;
        output.woken[kept++] = task;
        output.levels.push_back(*level);
      }
      output.woken.resize(kept);
    }
    queue_.push(output.woken, output.levels);
    unparked_.push(output.unparked);
    output.woken.clear();
    output.unparked.clear();
  }

  std::optional<std::int64_t> rank_vertex(Lane& lane, LocalVertex vertex) {
    const std::conditional_t<Lane::locks_neighbours, Locked, Unlocked> locked(
        shared_.vertex_data.lock_of(vertex));
    const auto& data = lane.neighbour_data(vertex);
    return shared_.vertex_signals.rank(vertex, [&](auto& mail) {
      finish(mail.message);
      [[maybe_unused]] const OwnVertex<Lane, Hook::ask> asked(lane, vertex, data, mail);
      return at_vertex(Traits::has_priority ? "priority" : "level", run_.fragment, vertex,
                       [&]() -> std::int64_t {
                         if constexpr (Traits::has_priority) {
                           // Priorities within a factor of two share a bucket.
                           const auto bits = std::bit_cast<std::int64_t>(
                               static_cast<double>(std::as_const(run_.program).priority(asked)));
                           return bits < 0 ? (bits >> 52U) + 2049 : -(bits >> 52U);
                         } else if constexpr (Traits::has_level) {
                           return std::as_const(run_.program).level(asked);
                         } else {
                           return 0;
                         }
                       });
    });
  }

  std::optional<std::int64_t> rank_edge([[maybe_unused]] Lane& lane, LocalEdge edge) {
    std::int64_t level = 0;
    if constexpr (Traits::has_edge_level) {
      // The hook may read the ends' data, whose locks come before the signals'.
      auto message = shared_.edge_signals.peek(edge);
      finish(message);
      const auto data = shared_.edge_data.copy(edge);
      level = at_edge("edge_level", lane, edge, [&] {
        return std::as_const(run_.program).edge_level(OwnEdge<Lane, Hook::ask>(lane, edge, data, &message));
      });
    }
    return shared_.edge_signals.rank(edge, [&](auto& /*mail*/) { return level; });
  }

  Run& run_;
  LocalVertex vertex_count_;
  AsyncShared<Run> shared_;
  std::conditional_t<Traits::has_apply, VertexTasks<Run>, Unused> vertices_;
  EdgeTasks<Run> edges_;
  TaskQueue queue_;
  TaskQueue unparked_;
  Lines lines_;
  /// No new run starts, so that the job comes to rest.
  bool draining_ = false;
  bool stopping_ = false;
};

}  // namespace gasworks::detail

#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <utility>

#include <gasworks/internal/engine/async/async_lane.hpp>
#include <gasworks/internal/engine/async/neighbour_locks.hpp>

namespace gasworks::detail {

/// The runs of vertices under the asynchronous engine. A master with mirrors goes through these steps, and no
/// lane waits between them: lock each replica (under edge consistency), gather on each, apply, update and
/// scatter on each, unlock. A run that need not wait for any of that takes a short way.
template <class Run>
class VertexTasks {
  using Traits = typename Run::Traits;
  using Lane = AsyncLane<Run>;
  using Mail = typename Traits::Mail;
  using Gather = typename Traits::Gather;
  using VertexData = typename Run::VertexData;
  static constexpr bool gathers = Traits::has_gather && !Traits::cache_gather;

 public:
  explicit VertexTasks(AsyncShared<Run>& shared)
      : shared_(shared), run_(shared.run), replicas_(run_.fragment.replicas), messenger_(shared.messenger) {
    if (run_.options.consistency == Consistency::edge && (run_.threads.count() > 1 || !replicas_.lone()))
      locks_.emplace(run_.topology.all, run_.fragment.vertex_count());
    if (locks_ || (gathers && !replicas_.lone()))
      pending_ = Array<PendingUpdate>(run_.fragment.vertex_count());
  }

  /// Too many runs wait for locks or mirrors to start more.
  bool saturated() const { return waiting_.load(std::memory_order_relaxed) > most_waiting; }
  bool waits_for_locks() const { return locks_ && waiting_.load(std::memory_order_relaxed) != 0; }

  /// See `for_sweep`.
  void run_word(Lane& lane, std::size_t word, std::uint64_t due, std::uint64_t open) {
    LaneMeter& meter = lane.state->meter;
    if constexpr (!Traits::removes && !Lane::locks_neighbours) {
      if (!meter.begin_sample() && pending_.empty()) return run_word_at_once(lane, word, due, open);
    } else {
      meter.begin_sample();
    }
    for_sweep(lane.vertex_slot, word, due, open, [&](std::size_t vertex) {
      start(lane, static_cast<LocalVertex>(vertex));
      resume_unparked(lane);
    });
    meter.end_sample();
  }

  void resume_unparked(Lane& lane) {
    for (std::vector<std::uint64_t>& unparked = lane.state->unparked; !unparked.empty();) {
      const auto vertex = static_cast<LocalVertex>(unparked.back());
      unparked.pop_back();
      resume(lane, vertex);
    }
  }

  void handle(Lane& lane, Record record, ByteReader& reader) {
    const auto vertex = read_index<LocalVertex>(reader, run_.fragment.vertex_count());
    const bool needs_locks = record == Record::lock || record == Record::locked || record == Record::unlock ||
                             record == Record::scattered;
    if (replicas_.owns(vertex) != (record >= Record::signal) || (needs_locks && !locks_) ||
        (record == Record::partial && pending_.empty()))
      fail_unknown_item();
    switch (record) {
      case Record::signal:
        return lane.vertex_slot.send(vertex, [&](Mail& mail) { mail += read<Mail>(reader); });
      case Record::lock:
        lane.state->meter.mark(Phase::locks);
        if (locks_->acquire(vertex)) tell_master(Record::locked, vertex);
        return;
      case Record::locked:
        return lock_next(lane, vertex);
      case Record::gather:
        lane.round = lane.first_round + read<std::uint32_t>(reader);
        return tell_master(Record::partial, vertex, gather_here(lane, vertex));
      case Record::partial:
        return add_partial(lane, vertex, read<Gather>(reader));
      case Record::update:
        return update_mirror(lane, vertex, reader);
      case Record::scattered:
        return note_scattered(lane, vertex);
      case Record::unlock:
        return locks_->release(vertex, lane.state->unparked);
      default:
        fail_unknown_item();
    }
  }

 private:
  /// Enough runs under way to hide a round trip; more would only work on older data.
  static constexpr std::int64_t most_waiting = 8192;

  /// A master's run, while it waits for its mirrors.
  struct PendingUpdate {
    [[no_unique_address]] Mail mail;
    /// Of signals that came due meanwhile.
    [[no_unique_address]] Mail later;
    [[no_unique_address]] Gather total;
    std::uint16_t awaited;
    std::uint16_t locks_asked;
    bool running;
    bool again;
    SpinLock lock;
  };

  [[gnu::flatten, gnu::noinline]] void run_word_at_once(const Lane& shared_lane, std::size_t word,
                                                        std::uint64_t due, std::uint64_t open) {
    // Atomic loads make the compiler read again whatever is not local.
    Lane lane = shared_lane;
    LaneCounts counts = lane.state->meter.counts;
    std::uint32_t* runs = run_.vertex_runs.data();
    const bool lone = replicas_.lone();
    Gather total{};
    for_sweep(lane.vertex_slot, word, due, open, [&](std::size_t item) {
      const auto vertex = static_cast<LocalVertex>(item);
      Mail mail = lane.vertex_slot.take(vertex, counts.fresh);
      if (is_removed(lane, vertex)) return;
      if (!lane.begin_run(runs[vertex])) return shared_.vertex_signals.hold_back(vertex, std::move(mail));
      const std::uint32_t round = runs[vertex]++;
      ++counts.updates;
      reset(total);
      counts.gathered += gather_edges(lane, vertex, total);
      const bool scatters = apply_data(lane, vertex, mail, total);
      if (!lone) update_mirrors(vertex, round, scatters, false);
      if (scatters) counts.scattered += scatter_edges(lane, vertex);
    });
    lane.state->meter.counts = counts;
  }

  static bool is_removed(const Lane& lane, LocalVertex vertex) {
    return lane.vertex_states != nullptr && has(lane.vertex_states[vertex], State::removed);
  }

  [[gnu::noinline]] void start(Lane& lane, LocalVertex vertex) {
    LaneMeter& meter = lane.state->meter;
    meter.mark(Phase::apply);
    Mail mail = lane.vertex_slot.take(vertex, meter.counts.fresh);
    if (!pending_.empty() && !claim(vertex, mail)) return;
    if (is_removed(lane, vertex)) return finish(lane, vertex);
    if (!lane.begin_run(run_.vertex_runs[vertex])) {
      shared_.vertex_signals.hold_back(vertex, std::move(mail));
      return finish(lane, vertex);
    }
    if (!locks_) return gather(lane, vertex, mail);
    meter.mark(Phase::locks);
    ++waiting_;
    pending_[vertex].mail = std::move(mail);
    pending_[vertex].locks_asked = 0;
    lock_next(lane, vertex);
  }

  /// False if the vertex is still running. It then keeps the mail, and runs again.
  bool claim(LocalVertex vertex, const Mail& mail) {
    PendingUpdate& update = pending_[vertex];
    const Locked locked(update.lock);
    if (!std::exchange(update.running, true)) return true;
    update.later += mail;
    update.again = true;
    return false;
  }

  /// For a vertex that was parked on a neighbour.
  void resume(Lane& lane, LocalVertex vertex) {
    lane.state->meter.mark(Phase::locks);
    if (!locks_->resume(vertex)) return;
    if (replicas_.owns(vertex)) {
      lock_next(lane, vertex);
    } else {
      tell_master(Record::locked, vertex);
    }
  }

  template <class... Fields>
  void tell_master(Record record, LocalVertex vertex, const Fields&... fields) {
    const Remote master = replicas_.master(vertex);
    messenger_.write_record(master.worker, record, static_cast<LocalVertex>(master.index), fields...);
  }

  template <class... Fields>
  void tell_mirrors(Record record, LocalVertex vertex, const Fields&... fields) {
    for (const Remote mirror : replicas_.mirrors(vertex)) {
      messenger_.write_record(mirror.worker, record, static_cast<LocalVertex>(mirror.index), fields...);
    }
  }

  /// Asks for the lock of the replica on the next worker up, or gathers if it has them all.
  void lock_next(Lane& lane, LocalVertex vertex) {
    const std::span<const Remote> mirrors = replicas_.mirrors(vertex);
    std::size_t own_turn = 0;
    while (own_turn < mirrors.size() && mirrors[own_turn].worker < run_.context.rank()) ++own_turn;
    std::size_t turn = pending_[vertex].locks_asked++;
    if (turn == own_turn) {
      if (!locks_->acquire(vertex)) return;
      turn = pending_[vertex].locks_asked++;
    }
    if (turn > mirrors.size()) {
      Mail mail = std::exchange(pending_[vertex].mail, Mail{});
      return gather(lane, vertex, mail);
    }
    const Remote mirror = mirrors[turn < own_turn ? turn : turn - 1];
    messenger_.write_record(mirror.worker, Record::lock, static_cast<LocalVertex>(mirror.index));
  }

  /// Gathers into `total`, or scatters. Returns the count of edges.
  template <Hook hook, class... Total>
  [[gnu::always_inline]] std::uint64_t for_edges(Lane& lane, const ListPlan& plan, Edges edges,
                                                 LocalVertex vertex, Total&... total) {
    const auto& program = run_.program;
    constexpr bool gathering = hook == Hook::gather;
    constexpr bool varies = gathering ? Traits::gather_edges_vary : Traits::scatter_edges_vary;
    constexpr Edges fixed = gathering ? Traits::gather_edges : Traits::scatter_edges;
    constexpr bool one_list = fixed != Edges::all && fixed != Edges::none && !Traits::writes_edges;
    std::uint64_t count = 0;
    for (unsigned list = 0; list < (one_list ? 1 : plan.count); ++list) {
      if (varies && !plan.uses(list, edges)) continue;
      const Lists lists = plan.lists[list];
      const LocalEdge first = lists.offsets[vertex];
      const LocalEdge last = lists.offsets[vertex + 1];
      count += last - first;
      if constexpr (gathering) {
        call_gather(program, lane, lists, vertex, first, last, total...);
      } else {
        call_scatter(program, lane, lists, vertex, first, last);
      }
    }
    return count;
  }

  [[gnu::always_inline]] std::uint64_t gather_edges([[maybe_unused]] Lane& lane,
                                                    [[maybe_unused]] LocalVertex vertex,
                                                    [[maybe_unused]] Gather& total) {
    if constexpr (gathers) {
      const auto& program = run_.program;
      lane.unpublished = false;
      return for_edges<Hook::gather>(lane, run_.topology.gather, gather_edges_of(program, lane, vertex),
                                     vertex, total);
    }
    return 0;
  }

  [[gnu::always_inline]] bool apply_data(Lane& lane, LocalVertex vertex, Mail& mail, Gather& gathered) {
    const auto& program = run_.program;
    Gather* total = &gathered;
    if constexpr (Traits::cache_gather) total = &(run_.cache[vertex] += mail.delta);
    if constexpr (Lane::locks_neighbours) {
      const LockedIfAny locked(lane.shared_vertices.lock_of(vertex));
      return call_apply(program, lane, vertex, lane.vertex_data[vertex], mail.message, *total);
    } else {
      VertexData data = lane.vertex_data[vertex];
      const bool scatters = call_apply(program, lane, vertex, data, mail.message, *total);
      lane.shared_vertices.store(vertex, data);
      return scatters;
    }
  }

  [[gnu::always_inline]] std::uint64_t scatter_edges([[maybe_unused]] Lane& lane,
                                                     [[maybe_unused]] LocalVertex vertex) {
    if constexpr (Traits::has_scatter) {
      const auto& program = run_.program;
      lane.unpublished = lane.parallel;
      return for_edges<Hook::scatter>(lane, run_.topology.scatter, scatter_edges_of(program, lane, vertex),
                                      vertex);
    }
    return 0;
  }

  [[gnu::flatten, gnu::noinline]] Gather gather_here(const Lane& shared_lane, LocalVertex vertex) {
    Lane lane = shared_lane;
    LaneMeter& meter = lane.state->meter;
    Gather total{};
    if (gathers) meter.mark(Phase::gather);
    meter.counts.gathered += gather_edges(lane, vertex, total);
    if (gathers && !replicas_.lone()) meter.mark(Phase::communication);
    return total;
  }

  [[gnu::flatten, gnu::noinline]] void scatter_here(const Lane& shared_lane, LocalVertex vertex) {
    Lane lane = shared_lane;
    lane.state->meter.mark(Phase::scatter);
    lane.state->meter.counts.scattered += scatter_edges(lane, vertex);
  }

  [[gnu::noinline]] void update_mirrors(LocalVertex vertex, std::uint32_t round, bool scatters,
                                        bool removed) {
    tell_mirrors(Record::update, vertex, round, scatters, removed, run_.view.vertex_data[vertex]);
  }

  [[gnu::noinline]] void gather(Lane& lane, LocalVertex vertex, Mail& mail) {
    const std::uint32_t round = run_.vertex_runs[vertex];
    lane.round = lane.first_round + round;
    Gather total = gather_here(lane, vertex);
    if (!gathers || replicas_.mirrors(vertex).empty()) return apply(lane, vertex, mail, total);
    if (!locks_) ++waiting_;
    PendingUpdate& update = pending_[vertex];
    {
      const Locked locked(update.lock);
      update.mail = std::move(mail);
      update.total = std::move(total);
      update.awaited = static_cast<std::uint16_t>(replicas_.mirrors(vertex).size());
    }
    tell_mirrors(Record::gather, vertex, round);
  }

  void add_partial(Lane& lane, LocalVertex vertex, const Gather& partial) {
    PendingUpdate& update = pending_[vertex];
    {
      const Locked locked(update.lock);
      update.total += partial;
      if (--update.awaited != 0) return;
    }
    if (!locks_) --waiting_;
    Mail mail = std::exchange(update.mail, Mail{});
    Gather total = std::exchange(update.total, Gather{});
    apply(lane, vertex, mail, total);
  }

  [[gnu::noinline]] void apply(Lane& lane, LocalVertex vertex, Mail& mail, Gather& gathered) {
    const std::uint32_t round = run_.vertex_runs[vertex]++;
    lane.round = lane.first_round + round;
    LaneMeter& meter = lane.state->meter;
    if (gathers || locks_) meter.mark(Phase::apply);
    ++meter.counts.updates;
    const bool scatters = apply_data(lane, vertex, mail, gathered);
    const bool removed = Traits::removes && lane.removing;
    const bool awaits = locks_ && scatters && !replicas_.mirrors(vertex).empty();
    if (awaits) {
      const Locked locked(pending_[vertex].lock);
      pending_[vertex].awaited = static_cast<std::uint16_t>(replicas_.mirrors(vertex).size() + 1);
    }
    if (!replicas_.lone()) {
      meter.mark(Phase::communication);
      update_mirrors(vertex, round, scatters, removed);
    }
    scatter_and_remove(lane, vertex, scatters, removed);
    if (awaits) {
      note_scattered(lane, vertex);
    } else {
      release(lane, vertex);
    }
  }

  void update_mirror(Lane& lane, LocalVertex vertex, ByteReader& reader) {
    lane.round = lane.first_round + read<std::uint32_t>(reader);
    const bool scatters = read<bool>(reader);
    const bool removed = read<bool>(reader);
    lane.shared_vertices.store(vertex, read<VertexData>(reader));
    scatter_and_remove(lane, vertex, scatters, removed);
    if (locks_ && scatters) tell_master(Record::scattered, vertex);
  }

  void scatter_and_remove(Lane& lane, LocalVertex vertex, bool scatters, [[maybe_unused]] bool removed) {
    if (scatters) scatter_here(lane, vertex);
    if constexpr (Traits::removes) {
      std::vector<LocalEdge>& doomed = lane.state->doomed;
      if (removed) lane.vertex_states[vertex] = State::removed;
      for (unsigned list = 0; removed && list < run_.topology.all.count; ++list) {
        const Lists& lists = run_.topology.all.lists[list];
        for (LocalEdge entry = lists.offsets[vertex]; entry < lists.offsets[vertex + 1]; ++entry)
          doomed.push_back(lists.edge(entry));
      }
      for (const LocalEdge edge : doomed) shared_.remove_edge(edge);
      doomed.clear();
    }
  }

  void note_scattered(Lane& lane, LocalVertex vertex) {
    {
      const Locked locked(pending_[vertex].lock);
      if (--pending_[vertex].awaited != 0) return;
    }
    release(lane, vertex);
  }

  void release(Lane& lane, LocalVertex vertex) {
    if (locks_) {
      lane.state->meter.mark(Phase::locks);
      tell_mirrors(Record::unlock, vertex);
      locks_->release(vertex, lane.state->unparked);
      --waiting_;
    }
    finish(lane, vertex);
  }

  void finish(Lane& lane, LocalVertex vertex) {
    if (pending_.empty()) return;
    PendingUpdate& update = pending_[vertex];
    const Locked locked(update.lock);
    update.running = false;
    if (std::exchange(update.again, false))
      lane.vertex_slot.send(vertex, [&](Mail& mail) { mail += std::exchange(update.later, Mail{}); });
  }

  AsyncShared<Run>& shared_;
  Run& run_;
  const Replicas& replicas_;
  Messenger& messenger_;
  std::optional<NeighbourLocks> locks_;
  Array<PendingUpdate> pending_;
  alignas(64) std::atomic<std::int64_t> waiting_{0};
};

}  // namespace gasworks::detail

#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <utility>

#include <gasworks/engine/async/neighbour_locks.hpp>
#include <gasworks/engine/async/shared.hpp>

namespace gasworks::detail {

/// The runs of vertices under the asynchronous engine. A master with mirrors goes through these steps, and no
/// lane waits between them: lock each replica (under edge consistency), gather on each, apply, update and
/// scatter on each, unlock. The task of a mirror is to forward its combined signals.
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
      : shared_(shared), run_(shared.run), replicas_(run_.fragment.replicas), post_(shared.post) {
    if (run_.options.consistency == Consistency::edge)
      locks_.emplace(run_.topology.all, run_.fragment.vertex_count());
    if (!replicas_.lone()) flights_ = Array<Flight>(run_.fragment.vertex_count());
  }

  /// Too many runs wait for locks or mirrors to start more.
  bool saturated() const { return waiting_.load(std::memory_order_relaxed) > 8192; }

  void start(Lane& lane, LocalVertex vertex) {
    if (!shared_.vertex_signals.claim(vertex)) return;
    if (!replicas_.owns(vertex)) {
      tell_master(Record::signal, vertex, shared_.vertex_signals.take(vertex));
      finish(lane, vertex);
    } else if ((lane.vertex_states != nullptr && has(lane.vertex_states[vertex], State::removed)) ||
               !shared_.may_run(run_.vertex_runs[vertex], *lane.output)) {
      shared_.vertex_signals.take(vertex);
      finish(lane, vertex);
    } else if (locks_) {
      ++waiting_;
      if (!flights_.empty()) flights_[vertex].locks_asked = 0;
      if (!replicas_.lone()) {
        lock_next(lane, vertex);
      } else if (locks_->acquire(vertex)) {
        gather(lane, vertex);
      }
    } else {
      gather(lane, vertex);
    }
  }

  /// For a vertex that was parked on a neighbour.
  void resume(Lane& lane, LocalVertex vertex) {
    if (!locks_->resume(vertex)) return;
    if (replicas_.lone()) {
      gather(lane, vertex);
    } else if (replicas_.owns(vertex)) {
      lock_next(lane, vertex);
    } else {
      tell_master(Record::locked, vertex);
    }
  }

  void handle(Lane& lane, Record record, ByteReader& reader) {
    const auto vertex = read_index<LocalVertex>(reader, run_.fragment.vertex_count());
    const bool needs_locks = record == Record::lock || record == Record::locked || record == Record::unlock ||
                             record == Record::scattered;
    if (replicas_.owns(vertex) != (record >= Record::signal) || (needs_locks && !locks_)) fail_unknown_item();
    switch (record) {
      case Record::signal:
        return lane.send_to_vertex(vertex, [&](Mail& mail) { mail += read<Mail>(reader); });
      case Record::lock:
        if (locks_->acquire(vertex)) tell_master(Record::locked, vertex);
        return;
      case Record::locked:
        return lock_next(lane, vertex);
      case Record::gather:
        lane.round = read<std::uint32_t>(reader);
        return tell_master(Record::partial, vertex, gather_here(lane, vertex));
      case Record::partial:
        return add_partial(lane, vertex, read<Gather>(reader));
      case Record::update:
        return update_mirror(lane, vertex, reader);
      case Record::scattered:
        return note_scattered(lane, vertex);
      case Record::unlock:
        return locks_->release(vertex, lane.output->unparked);
      default:
        fail_unknown_item();
    }
  }

 private:
  /// A master's run, while it waits for its mirrors.
  struct Flight {
    [[no_unique_address]] Mail mail;
    [[no_unique_address]] Gather total;
    std::uint16_t awaited;
    std::uint16_t locks_asked;
    SpinLock lock;
  };

  template <class... Fields>
  void tell_master(Record record, LocalVertex vertex, const Fields&... fields) {
    const Remote master = replicas_.master(vertex);
    post_.write_record(master.worker, record, static_cast<LocalVertex>(master.index), fields...);
  }

  template <class... Fields>
  void tell_mirrors(Record record, LocalVertex vertex, const Fields&... fields) {
    for (const Remote mirror : replicas_.mirrors(vertex)) {
      post_.write_record(mirror.worker, record, static_cast<LocalVertex>(mirror.index), fields...);
    }
  }

  /// Asks for the lock of the replica on the next worker up, or gathers if it has them all.
  void lock_next(Lane& lane, LocalVertex vertex) {
    const std::span<const Remote> mirrors = replicas_.mirrors(vertex);
    std::size_t own_turn = 0;
    while (own_turn < mirrors.size() && mirrors[own_turn].worker < run_.context.rank()) ++own_turn;
    std::size_t turn = flights_[vertex].locks_asked++;
    if (turn == own_turn) {
      if (!locks_->acquire(vertex)) return;
      turn = flights_[vertex].locks_asked++;
    }
    if (turn > mirrors.size()) return gather(lane, vertex);
    const Remote mirror = mirrors[turn < own_turn ? turn : turn - 1];
    post_.write_record(mirror.worker, Record::lock, static_cast<LocalVertex>(mirror.index));
  }

  template <Hook hook, class Body>
  [[gnu::always_inline]] void for_edges(Lane& lane, const ListPlan& plan, Edges edges, LocalVertex vertex,
                                        const Body& body) {
    for (unsigned list = 0; list < plan.count; ++list) {
      const Lists lists = plan.lists[list];
      if (plan.uses(list, edges))
        for_entries<hook>(lane, lists, vertex, lists.offsets[vertex], lists.offsets[vertex + 1], body);
    }
  }

  [[gnu::flatten, gnu::noinline]] Gather gather_here([[maybe_unused]] const Lane& shared_lane,
                                                     [[maybe_unused]] LocalVertex vertex) {
    Gather total{};
    if constexpr (gathers) {
      // Atomic loads make the compiler read again whatever is not local.
      Lane lane = shared_lane;
      const auto& program = std::as_const(run_.program);
      for_edges<Hook::gather>(lane, run_.topology.gather, gather_edges_of(program, lane, vertex), vertex,
                              [&](auto edge) { total += program.gather(edge); });
    }
    return total;
  }

  [[gnu::flatten, gnu::noinline]] void scatter_here([[maybe_unused]] Lane& lane,
                                                    [[maybe_unused]] LocalVertex vertex) {
    if constexpr (Traits::has_scatter) {
      // The new data must be visible before a signal is skipped because the vertex is signalled already.
      __sync_synchronize();
      const auto& program = std::as_const(run_.program);
      for_edges<Hook::scatter>(lane, run_.topology.scatter, scatter_edges_of(program, lane, vertex), vertex,
                               [&](auto edge) { program.scatter(edge); });
    }
  }

  void gather(Lane& lane, LocalVertex vertex) {
    lane.round = run_.vertex_runs[vertex];
    Mail mail = shared_.vertex_signals.take(vertex);
    Gather total = gather_here(lane, vertex);
    if (!gathers || replicas_.mirrors(vertex).empty()) return apply(lane, vertex, mail, total);
    if (!locks_) ++waiting_;
    Flight& flight = flights_[vertex];
    {
      const Locked locked(flight.lock);
      flight.mail = std::move(mail);
      flight.total = std::move(total);
      flight.awaited = static_cast<std::uint16_t>(replicas_.mirrors(vertex).size());
    }
    tell_mirrors(Record::gather, vertex, static_cast<std::uint32_t>(lane.round));
  }

  void add_partial(Lane& lane, LocalVertex vertex, const Gather& partial) {
    Flight& flight = flights_[vertex];
    {
      const Locked locked(flight.lock);
      flight.total += partial;
      if (--flight.awaited != 0) return;
    }
    if (!locks_) --waiting_;
    Mail mail = std::exchange(flight.mail, Mail{});
    Gather total = std::exchange(flight.total, Gather{});
    apply(lane, vertex, mail, total);
  }

  [[gnu::noinline]] void apply(Lane& lane, LocalVertex vertex, Mail& mail, Gather& gathered) {
    const std::uint32_t round = run_.vertex_runs[vertex]++;
    lane.round = round;
    Gather* total = &gathered;
    if constexpr (Traits::cache_gather) total = &(run_.cache[vertex] += mail.delta);
    bool scatters = false;
    if constexpr (Lane::locks_neighbours) {
      const Locked locked(shared_.vertex_data.lock_of(vertex));
      scatters = call_apply(std::as_const(run_.program), lane, vertex, lane.vertex_data[vertex], mail.message,
                            *total);
    } else {
      VertexData data = lane.vertex_data[vertex];
      scatters = call_apply(std::as_const(run_.program), lane, vertex, data, mail.message, *total);
      shared_.vertex_data.store(vertex, data);
    }
    const bool removed = Traits::removes && lane.removing;
    const bool awaits = locks_ && scatters && !replicas_.mirrors(vertex).empty();
    if (awaits) {
      const Locked locked(flights_[vertex].lock);
      flights_[vertex].awaited = static_cast<std::uint16_t>(replicas_.mirrors(vertex).size() + 1);
    }
    tell_mirrors(Record::update, vertex, round, scatters, removed, lane.vertex_data[vertex]);
    scatter_and_remove(lane, vertex, scatters, removed);
    if (awaits) {
      note_scattered(lane, vertex);
    } else {
      release(lane, vertex);
    }
  }

  void update_mirror(Lane& lane, LocalVertex vertex, ByteReader& reader) {
    lane.round = read<std::uint32_t>(reader);
    const bool scatters = read<bool>(reader);
    const bool removed = read<bool>(reader);
    shared_.vertex_data.store(vertex, read<VertexData>(reader));
    scatter_and_remove(lane, vertex, scatters, removed);
    if (locks_ && scatters) tell_master(Record::scattered, vertex);
  }

  void scatter_and_remove(Lane& lane, LocalVertex vertex, bool scatters, [[maybe_unused]] bool removed) {
    if (scatters) scatter_here(lane, vertex);
    if constexpr (Traits::removes) {
      std::vector<LocalEdge>& doomed = lane.output->doomed;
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
      const Locked locked(flights_[vertex].lock);
      if (--flights_[vertex].awaited != 0) return;
    }
    release(lane, vertex);
  }

  void release(Lane& lane, LocalVertex vertex) {
    if (locks_) {
      tell_mirrors(Record::unlock, vertex);
      locks_->release(vertex, lane.output->unparked);
      --waiting_;
    }
    finish(lane, vertex);
  }

  void finish(Lane& lane, LocalVertex vertex) {
    if (shared_.vertex_signals.finish(vertex)) lane.wake(vertex);
  }

  AsyncShared<Run>& shared_;
  Run& run_;
  const Replicas& replicas_;
  Post& post_;
  std::optional<NeighbourLocks> locks_;
  Array<Flight> flights_;
  alignas(64) std::atomic<std::int64_t> waiting_{0};
};

}  // namespace gasworks::detail

#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <type_traits>
#include <vector>

#include <gasworks/engine/async/post.hpp>
#include <gasworks/engine/async/signals.hpp>

namespace gasworks::detail {

/// The first field of a record. The second is the number of a vertex or an edge at the receiver.
enum class Record : std::uint8_t {
  // From a master to a mirror.
  lock,
  gather,
  update,
  unlock,
  // From a mirror to its master.
  signal,
  locked,
  partial,
  scattered,
  // Between an edge and its ghosts.
  edge_signal,
  edge_update,
};

/// What one lane has produced and not yet passed on.
struct alignas(64) LaneOutput {
  /// Tasks to queue: vertices, and after them edges.
  std::vector<std::uint64_t> woken;
  std::vector<std::uint64_t> unparked;
  std::vector<LocalEdge> doomed;
  std::vector<std::uint64_t> batch;
  std::vector<std::int64_t> levels;
  std::uint64_t updates = 0;
  std::uint64_t messages = 0;
  bool limited = false;
};

/// Data that one lane writes while others read: a word is read and written whole, anything larger under a
/// lock.
template <class Data>
class SharedData {
 public:
  static constexpr bool needs_lock = !FitsOneWord<Data> && !std::is_empty_v<Data>;

  explicit SharedData(Data* data) : data_(data), locks_(lock_count) {}

  SpinLock& lock_of(std::size_t item) { return locks_[item % lock_count]; }

  Data copy(std::size_t item) {
    if constexpr (needs_lock) {
      const Locked locked(lock_of(item));
      return data_[item];
    } else if constexpr (std::is_empty_v<Data>) {
      return {};
    } else {
      return load_relaxed(data_[item]);
    }
  }

  void store(std::size_t item, [[maybe_unused]] Data value) {
    if constexpr (needs_lock) {
      const Locked locked(lock_of(item));
      data_[item] = std::move(value);
    } else if constexpr (!std::is_empty_v<Data>) {
      store_relaxed(data_[item], value);
    }
  }

 private:
  static constexpr std::size_t lock_count = 16384;

  Data* data_;
  Array<SpinLock> locks_;
};

/// What the lanes of the asynchronous engine share. Locks are taken in the order: one vertex's data, one
/// edge's data, one item's signals.
template <class Run>
struct AsyncShared {
  using Traits = typename Run::Traits;

  explicit AsyncShared(Run& running)
      : run(running),
        post(run.context),
        vertex_signals(run.vertex_mail, ranked(run)),
        edge_signals(run.edge_mail, ranked(run)),
        vertex_data(run.view.vertex_data),
        edge_data(run.view.edge_data),
        outputs(run.threads.count()) {}

  static bool ranked(const Run& run) {
    return run.options.scheduler == Scheduler::priority &&
           (Traits::has_level || Traits::has_priority || Traits::has_edge_level);
  }

  /// Counts a run of an item. False if it has reached the limit.
  bool may_run(std::uint32_t& runs, LaneOutput& output) const {
    if (run.options.max_supersteps != 0 && runs >= run.options.max_supersteps) {
      output.limited = true;
      return false;
    }
    ++output.updates;
    return true;
  }

  /// Removes an edge that is this worker's own.
  void remove_edge(LocalEdge edge) {
    store_relaxed(run.view.edge_states[edge], State::removed);
    for (const Remote ghost : run.topology.edge_replicas->mirrors(edge)) {
      post.write_record(ghost.worker, Record::edge_update, LocalEdge{ghost.index}, true, false);
    }
  }

  Run& run;
  Post post;
  Signals<typename Traits::Mail> vertex_signals;
  Signals<typename Traits::EdgeMessage> edge_signals;
  SharedData<typename Run::VertexData> vertex_data;
  SharedData<typename Run::EdgeData> edge_data;
  std::vector<LaneOutput> outputs;
};

/// What hooks reach while other lanes run other vertices.
template <class Run>
struct AsyncLane : View<typename Run::VertexData, typename Run::EdgeData> {
  using Traits = typename Run::Traits;
  using VertexData = typename Run::VertexData;
  using EdgeData = typename Run::EdgeData;
  static constexpr bool locks_neighbours = SharedData<VertexData>::needs_lock;

  AsyncLane(AsyncShared<Run>& all, unsigned number)
      : View<VertexData, EdgeData>(all.run.view),
        shared(&all),
        output(&all.outputs[number]),
        aggregate(&all.run.aggregates[number].value),
        cursor(Traits::triangles != Triangles::none ? &all.run.topology.triangles->cursor(number) : nullptr),
        seed(all.run.options.seed) {}

  /// Holds, for one call of `gather` or `scatter`, the locks on what the hook sees by reference.
  struct EdgeGuard {
    std::conditional_t<locks_neighbours, Locked, Unlocked> other;
    std::conditional_t<Traits::writes_edges, Locked, Unlocked> edge;
  };
  EdgeGuard guard_edge(const Lists& lists, LocalVertex other, LocalEdge entry) const {
    return {
        decltype(EdgeGuard::other)(shared->vertex_data.lock_of(other)),
        decltype(EdgeGuard::edge)(shared->edge_data.lock_of(Traits::writes_edges ? lists.edge(entry) : 0))};
  }

  decltype(auto) neighbour_data(LocalVertex vertex) const {
    if constexpr (FitsOneWord<VertexData> && !std::is_empty_v<VertexData>) {
      return load_relaxed(this->vertex_data[vertex]);
    } else {
      return std::as_const(this->vertex_data[vertex]);
    }
  }
  VertexData end_data(LocalVertex vertex) const { return shared->vertex_data.copy(vertex); }
  decltype(auto) data_of_edge(LocalEdge edge) const {
    if constexpr (Traits::has_apply_edge) {
      return shared->edge_data.copy(edge);
    } else {
      return std::as_const(this->edge_data[edge]);
    }
  }

  template <class Combine>
  [[gnu::always_inline]] void send_to_vertex(LocalVertex vertex, const Combine& combine) const {
    if (shared->vertex_signals.send(vertex, combine)) wake(vertex);
  }
  template <class Combine>
  [[gnu::always_inline]] void send_to_edge(LocalEdge edge, const Combine& combine) const {
    if (shared->edge_signals.send(edge, combine)) wake(this->fragment->vertex_count() + edge);
  }
  [[gnu::noinline]] void wake(std::uint64_t task) const {
    output->woken.push_back(task);
    ++output->messages;
  }

  template <class... Value>
  void signal_vertex(LocalVertex vertex, const Value&... message) const {
    send_to_vertex(vertex, [&]([[maybe_unused]] auto& mail) { ((mail.message += message), ...); });
  }
  template <class Value>
  void post_delta(LocalVertex vertex, const Value& delta) const {
    send_to_vertex(vertex, [&](auto& mail) { mail.delta += delta; });
  }
  template <class... Value>
  void signal_edge(LocalEdge edge, const Value&... message) const {
    send_to_edge(edge, [&]([[maybe_unused]] auto& mail) { ((mail += message), ...); });
  }
  void doom_edge(LocalEdge edge) const { output->doomed.push_back(edge); }

  AsyncShared<Run>* shared;
  LaneOutput* output;
  typename Traits::Aggregate* aggregate;
  TriangleCursor* cursor;
  std::uint64_t seed;
  /// How often the running vertex or edge has run before.
  std::uint64_t round = 0;
  bool removing = false;
};

}  // namespace gasworks::detail

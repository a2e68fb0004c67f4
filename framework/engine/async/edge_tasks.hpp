#pragma once

#include <utility>

#include <gasworks/engine/async/shared.hpp>

namespace gasworks::detail {

/// The runs of edges under the asynchronous engine. An edge has all that it reads on its own worker, so it
/// runs in one go. The task of a ghost is to forward its combined signals.
template <class Run>
class EdgeTasks {
  using Traits = typename Run::Traits;
  using Lane = AsyncLane<Run>;
  using EdgeMessage = typename Traits::EdgeMessage;
  using EdgeData = typename Run::EdgeData;

 public:
  explicit EdgeTasks(AsyncShared<Run>& shared)
      : shared_(shared), run_(shared.run), replicas_(*run_.topology.edge_replicas) {}

  void start(Lane& lane, LocalEdge edge) {
    if (!shared_.edge_signals.claim(edge)) return;
    EdgeMessage message = shared_.edge_signals.take(edge);
    if (!replicas_.owns(edge)) {
      const Remote master = replicas_.master(edge);
      shared_.post.write_record(master.worker, Record::edge_signal, LocalEdge{master.index}, message);
    } else if ((lane.edge_states == nullptr || !has(load_relaxed(lane.edge_states[edge]), State::removed)) &&
               shared_.may_run(run_.edge_runs[edge], *lane.output)) {
      run(lane, edge, message);
    }
    if (shared_.edge_signals.finish(edge)) lane.wake(run_.fragment.vertex_count() + edge);
  }

  void handle(Lane& lane, Record record, ByteReader& reader) {
    const auto edge = read_index<LocalEdge>(reader, lane.table->size());
    const bool is_signal = record == Record::edge_signal;
    if (replicas_.owns(edge) != is_signal || (is_signal && !Traits::has_apply_edge)) fail_unknown_item();
    if (is_signal)
      return lane.send_to_edge(edge, [&](EdgeMessage& mail) { mail += read<EdgeMessage>(reader); });
    if (read<bool>(reader)) store_relaxed(lane.edge_states[edge], State::ghost | State::removed);
    if (read<bool>(reader)) shared_.edge_data.store(edge, read<EdgeData>(reader));
  }

 private:
  void run(Lane& lane, LocalEdge edge, EdgeMessage& message) {
    const auto& program = std::as_const(run_.program);
    lane.round = run_.edge_runs[edge]++;
    EdgeData data = lane.edge_data[edge];
    const LocalVertex source = Traits::triangles != Triangles::none ? lane.table->source_of(edge) : no_vertex;
    bool scatters = false;
    if constexpr (Traits::has_gather_edge) {
      const auto gathered = at_edge("gather_edge", lane, edge, [&] {
        return program.gather_edge(OwnEdge<Lane, Hook::gather>(lane, edge, data, nullptr, source));
      });
      scatters = call_apply_edge(program, lane, edge, data, message, gathered);
    } else {
      scatters = call_apply_edge(program, lane, edge, data, message);
    }
    shared_.edge_data.store(edge, data);
    const bool removed = Traits::removes && lane.removing;
    if (removed) store_relaxed(lane.edge_states[edge], State::removed);
    // The ghosts get the data before any signal that it causes, as both go the same way.
    for (const Remote ghost : replicas_.mirrors(edge)) {
      shared_.post.write_record(ghost.worker, Record::edge_update, LocalEdge{ghost.index}, removed, true,
                                data);
    }
    if constexpr (Traits::has_scatter_edge) {
      if (!scatters) return;
      __sync_synchronize();
      at_edge("scatter_edge", lane, edge,
              [&] { program.scatter_edge(OwnEdge<Lane, Hook::scatter>(lane, edge, data, nullptr, source)); });
    }
  }

  AsyncShared<Run>& shared_;
  Run& run_;
  const Replicas& replicas_;
};

}  // namespace gasworks::detail

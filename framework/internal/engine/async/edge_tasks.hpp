#pragma once

#include <utility>

#include <gasworks/internal/engine/async/async_lane.hpp>

namespace gasworks::detail {

/// The runs of edges under the asynchronous engine. An edge has all that it reads on its own worker, so it
/// runs in one go.
template <class Run>
class EdgeTasks {
  using Traits = typename Run::Traits;
  using Lane = AsyncLane<Run>;
  using EdgeMessage = typename Traits::EdgeMessage;
  using EdgeData = typename Run::EdgeData;

 public:
  explicit EdgeTasks(AsyncShared<Run>& shared)
      : shared_(shared),
        run_(shared.run),
        replicas_(*run_.topology.edge_replicas),
        search_edges_(run_.edges_per_search()) {}

  /// See `for_sweep`.
  [[gnu::noinline]] void run_word(Lane& lane, std::size_t word, std::uint64_t due, std::uint64_t open) {
    LaneMeter& meter = lane.state->meter;
    meter.begin_sample();
    LocalVertex source = no_vertex;
    for_sweep(lane.edge_slot, word, due, open, [&](LocalEdge edge) {
      EdgeMessage message = lane.edge_slot.take(edge, meter.counts.fresh);
      if (lane.edge_states != nullptr && has(load_relaxed(lane.edge_states[edge]), State::removed)) return;
      if (!lane.begin_run(run_.edge_runs[edge]))
        return shared_.edge_signals.hold_back(edge, std::move(message));
      if (Traits::triangles != Triangles::none &&
          (source == no_vertex || edge >= lane.table->offsets[source + 1]))
        source = lane.table->source_of(edge);
      run(lane, edge, source, message);
    });
    meter.end_sample();
  }

  void handle(Lane& lane, Record record, ByteReader& reader) {
    const auto edge = read_index<LocalEdge>(reader, lane.table->size());
    const bool is_signal = record == Record::edge_signal;
    if (replicas_.owns(edge) != is_signal || (is_signal && !Traits::has_apply_edge)) fail_unknown_item();
    if (is_signal)
      return lane.edge_slot.send(edge, [&](EdgeMessage& mail) { mail += read<EdgeMessage>(reader); });
    if (read<bool>(reader)) store_relaxed(lane.edge_states[edge], State::ghost | State::removed);
    if (read<bool>(reader)) lane.shared_edges.store(edge, read<EdgeData>(reader));
  }

 private:
  void run(Lane& lane, LocalEdge edge, LocalVertex source, EdgeMessage& message) {
    const auto& program = run_.program;
    LaneMeter& meter = lane.state->meter;
    ++run_.edge_runs[edge];
    ++meter.counts.updates;
    EdgeData data = lane.edge_data[edge];
    if constexpr (Traits::has_gather_edge) {
      meter.mark(Phase::gather);
      meter.counts.gathered += search_edges_;
    }
    const auto gathered = call_gather_edge(program, lane, edge_alone(edge, source), data);
    meter.mark(Phase::apply);
    [[maybe_unused]] const bool scatters = call_apply_edge(program, lane, edge, data, message, gathered);
    lane.shared_edges.store(edge, data);
    const bool removed = Traits::removes && lane.removing;
    if (removed) store_relaxed(lane.edge_states[edge], State::removed);
    // The ghosts get the data before any signal that it causes, as both go the same way.
    for (const Remote ghost : replicas_.mirrors(edge)) {
      shared_.messenger.write_record(ghost.worker, Record::edge_update, LocalEdge{ghost.index}, removed, true,
                                     data);
    }
    if constexpr (Traits::has_scatter_edge) {
      if (!scatters) return;
      meter.mark(Phase::scatter);
      meter.counts.scattered += search_edges_;
      if (lane.parallel) __sync_synchronize();
      call_scatter_edge(program, lane, edge_alone(edge, source), data);
    }
  }

  AsyncShared<Run>& shared_;
  Run& run_;
  const Replicas& replicas_;
  std::uint64_t search_edges_;
};

}  // namespace gasworks::detail

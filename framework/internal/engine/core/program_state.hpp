#pragma once

#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

#include <gasworks/internal/engine/core/run_base.hpp>
#include <gasworks/internal/program/lane.hpp>
#include <gasworks/internal/program/round.hpp>

namespace gasworks::detail {

/// The program of a run with its aggregate: the global values, which are the same under every engine.
template <class ProgramType>
struct ProgramState : RunBase {
  using Program = ProgramType;
  using Traits = detail::Traits<Program>;
  using Aggregate = typename Traits::Aggregate;

  ProgramState(Program& running, Fragment& graph, const RunOptions& chosen)
      : RunBase(graph, chosen), program(running), aggregates(threads.count()), changing_(running) {}

  template <class VertexData, class EdgeData>
  [[gnu::always_inline]] LaneBase<Program, VertexData, EdgeData> lane_base(
      const View<VertexData, EdgeData>& view, unsigned lane, TriangleCursor* cursor = nullptr) {
    return {view, &aggregates[lane].value, cursor, meter.unchanged(lane), options.seed};
  }

  /// What this worker's lanes have aggregated since the last call.
  Aggregate take_aggregate() {
    Aggregate total = std::exchange(aggregates[0].value, Aggregate{});
    for (std::size_t other = 1; other < aggregates.size(); ++other)
      total += std::exchange(aggregates[other].value, Aggregate{});
    if (Traits::declares_Aggregate && on_aggregate) on_aggregate(total);
    return total;
  }

  /// Collective. Calls the hook `update`.
  Decision update(bool idle) {
    if constexpr (Traits::declares_Aggregate) return update(all_sum(context, take_aggregate()), idle);
    return update({}, idle);
  }

  /// The same, where the aggregate of all workers is at hand.
  Decision update([[maybe_unused]] Aggregate total, [[maybe_unused]] bool idle) {
    Decision decision;
    if constexpr (Traits::has_update) {
      finish(total);
      Round<Aggregate> round(total, position.update_calls++, idle, decision);
      changing_.update(round);
      round_was_read = round_was_read || decision.read_supersteps;
      decision.signal_edges = decision.signal_edges && Traits::has_apply_edge;
      // Where nothing but edges runs, there is nothing else to signal.
      decision.signal_vertices = decision.signal_vertices && (Traits::has_apply || !Traits::has_apply_edge);
    }
    position.update_owed = false;
    return decision;
  }

  /// Only `update` changes a program's members, so only with it must a checkpoint hold them.
  static constexpr bool keeps_program = Traits::has_update && !std::is_empty_v<Program>;

  /// Collective.
  void save_globals(Bytes& label) {
    aggregates[0].value = take_aggregate();
    write(label, all_sum(context, aggregates[0].value));
    if constexpr (keeps_program && Serialisable<Program>) write(label, program);
  }

  void restore_globals(ByteReader& label, bool with_aggregate) {
    Aggregate aggregate = with_aggregate ? read<Aggregate>(label) : Aggregate{};
    if (context.rank() == 0) aggregates[0].value = std::move(aggregate);
    if constexpr (keeps_program && Serialisable<Program>) read_into(label, changing_);
  }

  const Program& program;
  std::vector<Padded<Aggregate>> aggregates;
  /// For checks, if any are asked for.
  std::function<void(const Aggregate&)> on_aggregate;

 private:
  Program& changing_;
};

}  // namespace gasworks::detail

#pragma once

#include <optional>
#include <string>
#include <type_traits>
#include <typeinfo>

#include <gasworks/internal/engine/async/async_engine.hpp>
#include <gasworks/internal/engine/check/audit.hpp>
#include <gasworks/internal/engine/core/checkpoint.hpp>
#include <gasworks/internal/engine/core/conductor.hpp>
#include <gasworks/internal/engine/measure/error_history.hpp>
#include <gasworks/internal/engine/program_fault.hpp>
#include <gasworks/internal/engine/sync/sync_engine.hpp>
#include <gasworks/internal/program/checks.hpp>
#include <gasworks/runtime/simulation/delayed_link.hpp>

namespace gasworks {
namespace detail {

/// Runs engines from pause to pause, as the conductor says.
template <class Run>
Outcome run_engines(Run& run, CheckpointSession& session) {
  using Traits = typename Run::Traits;
  // The synchronous engine's lists of live triangles do not learn of what the other removes.
  constexpr bool may_return_to_sync = !(Traits::removes && Traits::triangles == Triangles::all);
  Conductor conductor(run.context, run.options, run.clock, run.position, run.meter,
                      run.vertex_mail.size() + run.edge_mail.size(), session.saves(), may_return_to_sync);
  std::optional<SyncEngine<Run>> sync;
  std::optional<std::conditional_t<Traits::sync_only.empty(), AsyncEngine<Run>, Unused>> async;
  for (;;) {
    Outcome outcome = Outcome::converged;
    if (conductor.mode() == Engine::sync) {
      if (!sync) sync.emplace(run);
      run.pause_after = conductor.begin();
      outcome = sync->run();
    } else if constexpr (Traits::sync_only.empty()) {
      if (!async) async.emplace(run);
      run.in_lock_step = false;
      run.pause_after = conductor.begin();
      outcome = async->run();
    }
    outcome = conductor.end(outcome, run.vertex_runs, run.edge_runs);
    if (outcome != Outcome::paused) return outcome;
    if (conductor.wants_checkpoint()) save_checkpoint(run, session);
  }
}

/// The checks and the error samples of a run, where they are asked for.
template <class Run>
struct Observers {
  [[gnu::cold]] explicit Observers(Run& run) {
    const RunOptions& options = run.options;
    if (options.check.combiners || options.check.serialisation || options.check.oscillation) {
      audit.emplace(run);
      if constexpr (Run::Traits::declares_Aggregate)
        run.on_aggregate = [this](const typename Run::Aggregate& total) { audit->see_aggregate(total); };
    }
    if (options.measurements != nullptr && options.measurements->sample_error) history.emplace(run);
    if (!audit && !history) return;
    run.before_round = [this](Engine mode, const IndexSet& vertices, const IndexSet& edges) {
      if (history) history->before_round();
      if (audit) audit->before_round(mode, vertices, edges);
    };
  }

  [[gnu::cold]] std::vector<OwnError> end() {
    if (audit) audit->at_end();
    return history ? history->errors() : std::vector<OwnError>();
  }

  std::optional<Audit<Run>> audit;
  std::optional<ErrorHistory<Run>> history;
};

template <class Program, class VertexData, class EdgeData>
RunStatistics run_program(Program& program, Store<VertexData, EdgeData>& store, const RunOptions& options,
                          const VertexSet* start) {
  using Run = RunState<Program, VertexData, EdgeData>;
  using Declared = Traits<Program>;
  Fragment& fragment = *store.fragment;
  const bool sync = options.engine == Engine::sync;
  if (!sync && !Declared::sync_only.empty()) {
    throw UsageError("this program needs --engine sync: " + std::string(Declared::sync_only));
  }
  if (keeps_program<Program> && !Serialisable<Program> && !options.checkpoint.directory.empty()) {
    throw UsageError(
        "to be checkpointed, a program with `update` must be trivially copyable or have `serialize`");
  }
  if (start != nullptr) start->detail().require_part_of(fragment);

  RunStatistics statistics;
  const Stopwatch stopwatch;
  CheckpointSession session(fragment, options, typeid(Run).name());
  Run run(program, store, options);
  statistics.prepare_seconds = stopwatch.seconds();
  Observers<Run> observers(run);
  start_together(fragment.context, options, run.clock);
  const DelayedLink link(fragment.context, options.injected);
  const std::uint64_t bytes_before = fragment.context.detail().bytes_sent;

  if (!sync) {
    run.vertex_runs = Array<std::uint32_t>(run.vertex_mail.size());
    run.edge_runs = Array<std::uint32_t>(run.edge_mail.size());
  }
  if (session.found()) {
    restore_checkpoint(run, session);
    run.in_lock_step = sync;
    run.meter.start();
  } else {
    run.meter.start();
    run.begin(start);
    if constexpr (Declared::cache_gather) {
      run.meter.enter(Phase::gather);
      fill_cache(run);
      run.meter.enter(Phase::scheduling);
    }
  }
  const Outcome outcome = run_engines(run, session);
  const std::vector<OwnError> errors = observers.end();
  run.end();

  statistics.converged = outcome == Outcome::converged;
  add_up_statistics(fragment.context, run.position, bytes_before, run.clock, statistics);
  if (options.measurements != nullptr) {
    record_run(fragment.context, options,
               {.program = name_of_type(typeid(Program)),
                .own_error = ErrorHistory<Run>::own_error,
                .statistics = statistics},
               run.meter.slices(), errors);
  }
  return statistics;
}

template <class Given, class VertexData, class EdgeData>
RunStatistics check_and_run(Given& given, Store<VertexData, EdgeData>& store, const RunOptions& options,
                            const VertexSet* start) {
  using Program = std::remove_const_t<Given>;
  if (options.engine == Engine::block)
    throw UsageError("the block engine needs blocks: call run(program, graph, blocks_for(graph), options)");
  if constexpr (!Checks<Program, BulkLane<Program, VertexData, EdgeData>>::passed) {
    return {};
  } else if constexpr (std::is_const_v<Given>) {
    Program copy = given;
    return run_program(copy, store, options, start);
  } else {
    return run_program(given, store, options, start);
  }
}

}  // namespace detail

/// The type of graph that a program runs on.
template <class Program>
using GraphFor =
    Graph<typename detail::Traits<Program>::VertexData, typename detail::Traits<Program>::EdgeData>;

/// A graph with the structure of `graph`, and default data of the program's types.
template <class Program, class VertexData, class EdgeData>
GraphFor<Program> graph_for(const Graph<VertexData, EdgeData>& graph) {
  return graph
      .template with_data<typename GraphFor<Program>::VertexData, typename GraphFor<Program>::EdgeData>();
}

/// Runs a program until nothing is signalled, and leaves its results in the graph. Collective.
/// What the hook `update` changes, it changes in `program`.
template <class Program, class VertexData, class EdgeData>
RunStatistics run(Program&& program, Graph<VertexData, EdgeData>& graph, const RunOptions& options = {}) {
  return detail::check_and_run(program, graph.detail(), options, nullptr);
}

/// The same, but only the vertices of `start` begin.
template <class Program, class VertexData, class EdgeData>
RunStatistics run(Program&& program, Graph<VertexData, EdgeData>& graph, const VertexSet& start,
                  const RunOptions& options = {}) {
  return detail::check_and_run(program, graph.detail(), options, &start);
}

}  // namespace gasworks

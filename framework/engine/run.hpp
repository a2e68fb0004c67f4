#pragma once

#include <string>
#include <type_traits>
#include <typeinfo>

#include <gasworks/engine/async/async_engine.hpp>
#include <gasworks/engine/core/checkpoint.hpp>
#include <gasworks/engine/sync/sync_engine.hpp>
#include <gasworks/program/checks.hpp>

namespace gasworks {
namespace detail {

template <class Engine, class Run>
Outcome run_with_checkpoints(Run& run, CheckpointSession& session) {
  Engine engine(run);
  for (;;) {
    if (session.saves()) run.pause_after = run.clock.seconds() + run.options.checkpoint.every_seconds;
    const Outcome outcome = engine.run();
    if (outcome != Outcome::paused) return outcome;
    save_checkpoint(run, session);
  }
}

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
  Stopwatch stopwatch;
  CheckpointSession session(fragment, options, typeid(Run).name());
  Run run(program, store, options);
  statistics.prepare_seconds = stopwatch.lap();
  const std::uint64_t bytes_before = fragment.context.detail().bytes_sent;

  if (!sync) {
    run.vertex_runs = Array<std::uint32_t>(run.vertex_mail.size());
    run.edge_runs = Array<std::uint32_t>(run.edge_mail.size());
  }
  if (session.found()) {
    restore_checkpoint(run, session);
  } else {
    run.begin(start);
    if constexpr (Declared::cache_gather) fill_cache(run);
  }
  Outcome outcome = Outcome::converged;
  if (sync) {
    outcome = run_with_checkpoints<SyncEngine<Run>>(run, session);
  } else if constexpr (Declared::sync_only.empty()) {
    outcome = run_with_checkpoints<AsyncEngine<Run>>(run, session);
  }
  run.end();

  statistics.converged = outcome == Outcome::converged;
  statistics.supersteps = run.position.supersteps;
  statistics.bytes_sent = all_sum(fragment.context, fragment.context.detail().bytes_sent - bytes_before);
  statistics.updates = all_sum(fragment.context, run.position.updates);
  statistics.messages = all_sum(fragment.context, run.position.messages);
  statistics.run_seconds = stopwatch.seconds();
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

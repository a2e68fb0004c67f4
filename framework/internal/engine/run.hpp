#pragma once

#include <optional>
#include <string>
#include <type_traits>
#include <typeinfo>

#include <gasworks/internal/cover/covered_store.hpp>
#include <gasworks/internal/engine/async/async_schedule.hpp>
#include <gasworks/internal/engine/check/observers.hpp>
#include <gasworks/internal/engine/check_and_run.hpp>
#include <gasworks/internal/engine/core/checkpoint.hpp>
#include <gasworks/internal/engine/core/run_loop.hpp>
#include <gasworks/internal/engine/sync/sync_schedule.hpp>

// `run` for vertex programs: it joins the run loop, the state on the fragment, and the two schedules.
namespace gasworks {
namespace detail {

template <class Run>
class VertexExecution final : public ExecutionOf<Run> {
  using Traits = typename Run::Traits;
  using ExecutionOf<Run>::state_;

 public:
  VertexExecution(Run& run, const VertexSet* start) : ExecutionOf<Run>(run), start_(start), observers_(run) {}

 private:
  void begin(bool resumed) override {
    if (resumed) {
      state_.copy_edges_to_mirrors();
      state_.topology.share_removals();
      state_.in_lock_step = state_.options.engine == Engine::sync;
      return;
    }
    state_.begin(start_);
    if constexpr (Traits::cache_gather) {
      state_.meter.enter(Phase::gather);
      fill_cache(state_);
      state_.meter.enter(Phase::scheduling);
    }
  }

  Schedule& schedule([[maybe_unused]] Engine mode) override {
    if constexpr (Traits::sync_only.empty()) {
      if (mode != Engine::sync) return async_ ? *async_ : async_.emplace(state_);
    }
    return sync_ ? *sync_ : sync_.emplace(state_);
  }

  std::vector<OwnError> end() override {
    sync_.reset();
    async_.reset();
    std::vector<OwnError> errors = observers_.end();
    state_.end();
    return errors;
  }

  const VertexSet* start_;
  Observers<Run> observers_;
  std::optional<SyncSchedule<Run>> sync_;
  std::optional<std::conditional_t<Traits::sync_only.empty(), AsyncSchedule<Run>, Unused>> async_;
};

template <class Program>
void require_fit_engine(const RunOptions& options) {
  if (options.engine == Engine::block)
    throw UsageError("the block engine needs blocks: call run(program, graph, blocks_for(graph), options)");
  if (options.engine != Engine::sync && !Traits<Program>::sync_only.empty())
    throw UsageError("this program needs --engine sync: " + std::string(Traits<Program>::sync_only));
}

template <class Program, class VertexData, class EdgeData>
struct OnFragment {
  using Run = RunState<Program, VertexData, EdgeData>;
  using Lane = BulkLane<Program, VertexData, EdgeData>;

  static RunStatistics run(Program& program, Store<VertexData, EdgeData>& store, const RunOptions& options,
                           const VertexSet* start) {
    require_fit_engine<Program>(options);
    if (start != nullptr) start->detail().require_part_of(*store.fragment);
    const Stopwatch preparing;
    if constexpr (Run::Traits::split_hook != SplitHook::none) {
      if (Cover* cover = cover_for(*store.fragment, options, start))
        return run_on_cover(program, store, options, *cover, preparing);
    }
    return execute(program, store, options, start, nullptr, preparing);
  }

 private:
  static RunStatistics execute(Program& program, Store<VertexData, EdgeData>& store,
                               const RunOptions& options, const VertexSet* start, const Cover* cover,
                               const Stopwatch& preparing) {
    ProgramFacts facts = VertexExecution<Run>::facts();
    facts.own_error = ErrorHistory<Run>::own_error;
    // The lists of live triangles that supersteps use do not learn of what sweeps remove.
    facts.may_return_to_sync = !(Run::Traits::removes && Run::Traits::triangles == Triangles::all);
    Run state(program, store, options, cover);
    return VertexExecution<Run>(state, start).run(facts, preparing);
  }

  /// Collective. Null where the halo must serve, or where a halo stands ready anyway.
  static Cover* cover_for(Fragment& fragment, const RunOptions& options, const VertexSet* start) {
    if (fragment.context.workers() == 1 || fragment.info.directed || fragment.has_halo() ||
        options.engine != Engine::sync || start != nullptr)
      return nullptr;
    // The cover holds edges more than once, so it cannot work this out.
    if (!options.checkpoint.directory.empty()) fragment.graph_hash();
    return Cover::of(fragment);
  }

  static RunStatistics run_on_cover(Program& program, Store<VertexData, EdgeData>& store,
                                    const RunOptions& options, Cover& cover, const Stopwatch& preparing) {
    const Context& context = store.fragment->context;
    Store<VertexData, EdgeData> covered = spread_over(cover, store);
    cover.link_vertices(Run::Traits::has_init || Run::Traits::has_apply);
    RunStatistics statistics = execute(program, covered, options, nullptr, &cover, preparing);
    cover.link_vertices(false);
    const Clock collecting(context);
    const std::uint64_t bytes_before = context.detail().bytes_sent;
    collect_from<typename Run::Traits>(cover, covered, store);
    statistics.bytes_sent += all_sum(context, context.detail().bytes_sent - bytes_before);
    statistics.run_seconds += collecting.seconds();
    // What is left after removals is seldom searched again, so the memory is better given back.
    if (Run::Traits::removes) store.fragment->cover.reset();
    return statistics;
  }
};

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
  return detail::check_and_run<detail::OnFragment>(program, graph.detail(), options, nullptr);
}

/// The same, but only the vertices of `start` begin.
template <class Program, class VertexData, class EdgeData>
RunStatistics run(Program&& program, Graph<VertexData, EdgeData>& graph, const VertexSet& start,
                  const RunOptions& options = {}) {
  return detail::check_and_run<detail::OnFragment>(program, graph.detail(), options, &start);
}

}  // namespace gasworks

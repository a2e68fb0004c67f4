#pragma once

#include <string>
#include <type_traits>
#include <typeinfo>

#include <gasworks/internal/blocks/blocks.hpp>
#include <gasworks/internal/engine/block/block_driver.hpp>
#include <gasworks/internal/engine/block/block_schedule.hpp>
#include <gasworks/internal/engine/block/checkpoint.hpp>
#include <gasworks/internal/engine/block/vertex_driver.hpp>
#include <gasworks/internal/engine/check_and_run.hpp>
#include <gasworks/internal/engine/core/run_loop.hpp>
#include <gasworks/internal/engine/core/run_state.hpp>

// `run` on blocks: it joins the run loop, the state on the blocks, and their schedule.
namespace gasworks {
namespace detail {

/// Throws a UsageError if the program cannot run on blocks with these options.
template <class Program>
void require_fit_for_blocks(const RunOptions& options) {
  if constexpr (!BlockProgram<Program>) {
    constexpr std::string_view reason = unfit_for_blocks<Program>();
    if (!reason.empty())
      throw UsageError("this program cannot run with --engine block: " + std::string(reason));
  }
  if (options.consistency == Consistency::edge) {
    throw UsageError("--consistency edge needs --engine async: the ends of a cut edge run together");
  }
  require_savable(!ProgramState<Program>::keeps_program || Serialisable<Program>, options);
}

/// Collective. Checks that the blocks are this graph's, and returns the options that tell its checkpoints
/// apart.
RunOptions options_for_blocks(const Fragment& fragment, const Array<State>& vertex_states,
                              const Array<State>& edge_states, const BlockLayout& layout, RunOptions options);

/// Collective. Runs `init_edge` where the edges are placed, before the blocks copy them. It may read what
/// `init` gives, but the blocks run `init` themselves, so the vertices' data is put back.
template <class Program, class VertexData, class EdgeData>
void initialise_edges(Program& program, Store<VertexData, EdgeData>& store, const RunOptions& options) {
  const std::vector<VertexData> before(store.vertex_data.begin(), store.vertex_data.end());
  RunState<Program, VertexData, EdgeData>(program, store, {.seed = options.seed}).initialise();
  std::copy(before.begin(), before.end(), store.vertex_data.begin());
}

template <class State>
class BlockExecution final : public ExecutionOf<State> {
 public:
  explicit BlockExecution(State& state) : ExecutionOf<State>(state), schedule_(state) {}

 private:
  using Driver =
      std::conditional_t<BlockProgram<typename State::Program>, BlockDriver<State>, VertexDriver<State>>;

  void begin(bool resumed) override { schedule_.begin(resumed); }
  Schedule& schedule(Engine /*mode*/) override { return schedule_; }
  std::vector<OwnError> end() override {
    schedule_.end();
    this->state_.end();
    return {};
  }

  BlockSchedule<State, Driver> schedule_;
};

template <class Program, class VertexData, class EdgeData>
struct OnBlocks {
  using State = BlockState<Program, VertexData, EdgeData>;
  /// The one that the program is checked on.
  using Lane =
      std::conditional_t<BlockProgram<Program>, BlockLane<State>, BulkLane<Program, VertexData, EdgeData>>;

  static RunStatistics run(Program& program, Store<VertexData, EdgeData>& store, BlockLayout& layout,
                           const RunOptions& given) {
    require_fit_for_blocks<Program>(given);
    if constexpr (BlockProgram<Program> || unfit_for_blocks<Program>().empty()) {
      const Stopwatch preparing;
      const RunOptions options =
          options_for_blocks(*store.fragment, store.vertex_states, store.edge_states, layout, given);
      if constexpr (Traits<Program>::has_init_edge) initialise_edges(program, store, options);
      State state(program, store, layout, options);
      return BlockExecution<State>(state).run(BlockExecution<State>::facts(), preparing);
    }
    return {};
  }
};

}  // namespace detail

/// Runs a block program until every block has voted to halt and no signal is under way, and leaves its
/// results in the graph. Or runs a vertex program whose result does not depend on the order of its vertices,
/// to a fixed point inside each block in each superstep. `options.engine` is not looked at. Collective.
template <class Given, class VertexData, class EdgeData>
RunStatistics run(Given&& program, Graph<VertexData, EdgeData>& graph, const Blocks& blocks,
                  const RunOptions& options = {}) {
  return detail::check_and_run<detail::OnBlocks>(program, graph.detail(), blocks.detail(), options);
}

}  // namespace gasworks

#pragma once

#include <string>
#include <type_traits>
#include <typeinfo>

#include <gasworks/internal/blocks/block_driver.hpp>
#include <gasworks/internal/blocks/blocks.hpp>
#include <gasworks/internal/blocks/engine.hpp>
#include <gasworks/internal/blocks/vertex_driver.hpp>
#include <gasworks/internal/engine/core/run_state.hpp>

namespace gasworks {

/// A struct with the hook `compute`, and no `apply`. The hooks' signatures are checked when it is run.
template <class Program>
concept BlockProgram = std::is_class_v<Program> && std::copy_constructible<Program> &&
                       detail::BlockTraits<Program>::has_compute && !VertexProgram<Program>;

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
  if (keeps_program<Program> && !Serialisable<Program> && !options.checkpoint.directory.empty()) {
    throw UsageError(
        "to be checkpointed, a program with `update` must be trivially copyable or have `serialize`");
  }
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

template <template <class, class> class Driver, class Program, class VertexData, class EdgeData>
RunStatistics run_on_blocks(Program& program, Store<VertexData, EdgeData>& store, BlockLayout& layout,
                            const RunOptions& given) {
  using Run = BlockState<Program, VertexData, EdgeData>;
  const Stopwatch stopwatch;
  const RunOptions options =
      options_for_blocks(*store.fragment, store.vertex_states, store.edge_states, layout, given);
  CheckpointSession session(*store.fragment, options, typeid(Run).name());
  if constexpr (Traits<Program>::has_init_edge) initialise_edges(program, store, options);
  BlockEngine<Program, Run, Driver<Program, Run>> engine(program, store, layout, options);
  const double prepare_seconds = stopwatch.seconds();
  RunStatistics statistics = engine.run(session);
  statistics.prepare_seconds = prepare_seconds;
  return statistics;
}

}  // namespace detail

/// Runs a block program until every block has voted to halt and no signal is under way, and leaves its
/// results in the graph. Or runs a vertex program whose result does not depend on the order of its vertices,
/// to a fixed point inside each block in each superstep. `options.engine` is not looked at. Collective.
template <class Given, class VertexData, class EdgeData>
RunStatistics run(Given&& program, Graph<VertexData, EdgeData>& graph, const Blocks& blocks,
                  const RunOptions& options = {}) {
  using Program = std::remove_cvref_t<Given>;
  if constexpr (std::is_const_v<std::remove_reference_t<Given>>) {
    return run(Program(program), graph, blocks, options);
  } else {
    detail::require_fit_for_blocks<Program>(options);
    if constexpr (BlockProgram<Program>) {
      return detail::run_on_blocks<detail::BlockDriver>(program, graph.detail(), blocks.detail(), options);
    } else if constexpr (detail::Checks<Program, detail::BulkLane<Program, VertexData, EdgeData>>::passed &&
                         detail::unfit_for_blocks<Program>().empty()) {
      return detail::run_on_blocks<detail::VertexDriver>(program, graph.detail(), blocks.detail(), options);
    } else {
      return {};
    }
  }
}

}  // namespace gasworks

#include <algorithm>

#include <gasworks/internal/engine/run_blocks.hpp>

namespace gasworks::detail {

RunOptions options_for_blocks(const Fragment& fragment, const Array<State>& vertex_states,
                              const Array<State>& edge_states, const BlockLayout& layout,
                              RunOptions options) {
  if (&fragment != layout.fragment.get()) throw UsageError("these blocks were made for another graph");
  const auto removed = [](State state) { return has(state, State::removed); };
  const bool changed =
      std::ranges::any_of(vertex_states, removed) || std::ranges::any_of(edge_states, removed);
  if (all_sum(fragment.context, changed ? 1U : 0U) != 0) {
    throw UsageError("blocks hold the graph as it was built: call restore() to bring back what is removed");
  }
  options.engine = Engine::block;
  if (!options.checkpoint.directory.empty()) {
    options.checkpoint.fingerprint += " --partition #" + std::to_string(layout.hash());
  }
  return options;
}

}  // namespace gasworks::detail

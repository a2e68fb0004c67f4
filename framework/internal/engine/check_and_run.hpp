#pragma once

#include <type_traits>
#include <utility>

#include <gasworks/internal/program/checks.hpp>
#include <gasworks/internal/run_options/options.hpp>

// The gate between `run` and an engine, which is compiled only for a program that passes its checks.
namespace gasworks::detail {

template <class Runner>
struct AddressOfRun {
  static constexpr auto value = &Runner::run;
};

/// The address of `Runner::run`. GCC does not compile a function that is reached in this way, through a
/// function and then a constant, if a hook has meanwhile failed to compile. So it does not repeat the
/// hook's error for each engine. To other compilers this is a plain call.
template <class Runner>
auto unless_a_hook_failed() {
  return AddressOfRun<Runner>::value;
}

/// Calls `Runner<Program, VertexData, EdgeData>::run`, if the program passes its checks on that runner's
/// Lane. A const program is copied, as `update` may change it.
template <template <class, class, class> class Runner, class Given, class VertexData, class EdgeData,
          class... Arguments>
RunStatistics check_and_run(Given& given, Store<VertexData, EdgeData>& store, Arguments&&... arguments) {
  using Program = std::remove_const_t<Given>;
  using Chosen = Runner<Program, VertexData, EdgeData>;
  using Checked = Checks<Program, typename Chosen::Lane>;
  static_cast<void>(&Checked::compile_hooks);
  if constexpr (Checked::passed) {
    std::conditional_t<std::is_const_v<Given>, Program, Program&> program = given;
    return unless_a_hook_failed<Chosen>()(program, store, std::forward<Arguments>(arguments)...);
  }
  return {};
}

}  // namespace gasworks::detail

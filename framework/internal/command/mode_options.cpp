#include <utility>

#include <gasworks/internal/command/mode_options.hpp>
#include <gasworks/runtime/simulation/handicap.hpp>

namespace gasworks::detail {

void declare_modes(Options& options, Invocation& call) {
  const CommandInfo& info = call.command->info();
  if (info.input != Input::graph || !info.runs_programs) return;
  Conditions& conditions = call.run.injected;
  options.add("trace", call.trace, "write a Chrome trace, which Perfetto opens").output_file().incidental();
  options.add("simulate", call.simulated_workers, "run this many workers in simulated time")
      .at_least(1)
      .at_most(max_simulated_workers)
      .excludes("workers");
  options.add("latency", conditions.latency_seconds, "delay each message; 5e-05 if simulated")
      .value_name("SECONDS")
      .incidental();
  options
      .add("bandwidth", conditions.bytes_per_second,
           "what a worker can send a second; 0 is no limit, 1.25e9 if simulated")
      .value_name("BYTES")
      .incidental();
  options.add("jitter", conditions.jitter, "messages and work take up to this share longer; 0.1 if simulated")
      .incidental();
  options.add("stragglers", conditions.stragglers, "how many workers are slow").incidental();
  options.add("slowdown", conditions.slowdown, "how many times as long a straggler takes").incidental();
  options.add("schedule-seed", call.run.check.schedule_seed,
              "shuffle the order of tasks, without supersteps; 0 does not");
}

void check_modes(Invocation& call) {
  const auto given = [&](const char* name) { return find_given(call.given, name) != nullptr; };
  if (given("staleness") && call.run.engine != Engine::stale)
    call.warnings.emplace_back("--staleness has no effect without --engine stale");
  if (given("slowdown") && call.run.injected.stragglers == 0)
    call.warnings.emplace_back("--slowdown has no effect without --stragglers");
  if (call.trace == "-") throw UsageError("--trace needs a file, not standard output");
  call.run.injected.seed = call.run.seed;
  // A launcher may yet supply any count of real workers.
  validate(call.run.injected, call.simulated_workers.value_or(given("workers") ? call.launch.workers : ~0U));
  if (!call.simulated_workers) return;

  for (const char* name : {"rank", "size", "coordinator"}) {
    if (given(name)) throw UsageError(std::string("--simulate runs in one process, and takes no --") + name);
  }
  if (call.launch.threads > 1)
    call.warnings.emplace_back("--threads has no effect: a simulated worker has one");
  const Conditions usual = SimulationOptions{}.conditions;
  Conditions conditions = std::exchange(call.run.injected, {});
  if (!given("latency")) conditions.latency_seconds = usual.latency_seconds;
  if (!given("bandwidth")) conditions.bytes_per_second = usual.bytes_per_second;
  if (!given("jitter")) conditions.jitter = usual.jitter;
  call.simulation = {.workers = *call.simulated_workers, .conditions = conditions};
}

}  // namespace gasworks::detail

#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include <gasworks/runtime/simulation/conditions.hpp>

namespace gasworks {

/// When vertices run: in supersteps (BSP), without them, within a bound on staleness, in whichever of the
/// first two is faster, or block by block.
enum class Engine : std::uint8_t { sync, async, stale, adaptive, block };
/// Which signalled vertices run first, where there are no supersteps.
enum class Scheduler : std::uint8_t { fifo, sweep, priority };
/// With `edge`, no two neighbours run at the same time.
enum class Consistency : std::uint8_t { vertex, edge };

/// How far a run has come, on this worker.
struct Progress {
  std::uint64_t supersteps = 0;
  std::uint64_t updates = 0;
  double seconds = 0;
};

/// Where and how often a run is saved, and whether it resumes.
struct CheckpointOptions {
  /// Where checkpoints go; empty for none.
  std::string directory{};
  double every_seconds = 60;
  /// Continue from the newest sound checkpoint in the directory, if there is one.
  bool resume = false;
  /// Describes the options that shape the result. A checkpoint made with another text is refused.
  std::string fingerprint{};
};

/// Ways to find out whether a program depends on its schedule. A failed test throws a ProgramFault.
struct CheckOptions {
  /// If not 0, the engines without supersteps run tasks in an order drawn from this seed.
  std::uint64_t schedule_seed = 0;
  /// Tests on values met in the run that each combiner is commutative and associative, up to rounding.
  bool combiners = false;
  /// Tests that data and messages are the same after being written and read.
  bool serialisation = false;
  /// Tests that a synchronous run never returns to a state that it was in.
  bool oscillation = false;
};

struct Measurements;

/// How a program is run.
struct RunOptions {
  Engine engine = Engine::sync;
  /// These two matter only where there are no supersteps.
  Scheduler scheduler = Scheduler::fifo;
  Consistency consistency = Consistency::vertex;
  /// The seed of every random stream.
  std::uint64_t seed = 0;
  /// The run stops unconverged after this many supersteps, or, with no supersteps, once a vertex or edge
  /// has run this many times. 0 means no limit.
  std::uint64_t max_supersteps = 0;
  /// With no supersteps, the hook `update` is called about this often.
  double update_every_seconds = 0.05;
  CheckpointOptions checkpoint{};
  /// Called a few times a second, from one thread at a time.
  std::function<void(const Progress&)> on_progress{};
  /// Called on worker 0 with a sentence that the user should see, such as where a run resumed.
  std::function<void(const std::string&)> on_notice{};
  /// Under `Engine::stale`, how many sweeps a worker may be ahead of the slowest.
  unsigned staleness = 2;
  /// Where to record what the run does, if anywhere.
  Measurements* measurements = nullptr;
  /// Delay and stragglers to add to a real run. A simulated one has them from `simulate`.
  Conditions injected{};
  CheckOptions check{};
  /// For `blocks_for`: the file of a partition. If empty, it makes one.
  std::string partition{};
};

/// What one run, or several added together, did on all workers.
struct RunStatistics {
  /// False if a limit ended the run while work remained.
  bool converged = true;
  std::uint64_t supersteps = 0;
  /// How often a vertex or an edge ran.
  std::uint64_t updates = 0;
  /// Signals delivered, counted after combining.
  std::uint64_t messages = 0;
  std::uint64_t bytes_sent = 0;
  /// Time spent building the indexes that the program needed.
  double prepare_seconds = 0;
  double run_seconds = 0;
  /// True if `run_seconds` is virtual time.
  bool simulated = false;

  RunStatistics& operator+=(const RunStatistics& other) {
    converged = converged && other.converged;
    supersteps += other.supersteps;
    updates += other.updates;
    messages += other.messages;
    bytes_sent += other.bytes_sent;
    prepare_seconds += other.prepare_seconds;
    run_seconds += other.run_seconds;
    simulated = simulated || other.simulated;
    return *this;
  }
};

}  // namespace gasworks

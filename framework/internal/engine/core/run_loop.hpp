#pragma once

#include <vector>

#include <gasworks/internal/engine/core/checkpoint_session.hpp>
#include <gasworks/internal/engine/core/program_state.hpp>
#include <gasworks/internal/engine/core/schedule.hpp>
#include <gasworks/internal/engine/measure/recorder.hpp>
#include <gasworks/runtime/core/stopwatch.hpp>

// The one run loop: start or resume, then `update` and a step of a schedule in turn, with pauses for
// checkpoints and for changes of mode, and at last the statistics. It is compiled once, for all programs.
namespace gasworks::detail {

/// What the loop needs to know of a program.
struct ProgramFacts {
  ProgramIdentity identity;
  /// Whether a checkpoint can hold the program's members, where it must.
  bool savable = true;
  /// Whether the hook `error` or `edge_error` measures the error.
  bool own_error = false;
  /// Whether an adaptive run may go back to supersteps once it has left them.
  bool may_return_to_sync = true;
};

/// The steps of a run that depend on the program's types. All but `schedule` are collective.
class Execution {
 public:
  Execution(const Execution&) = delete;
  Execution& operator=(const Execution&) = delete;

  /// Runs to the end, and leaves the results in the graph. `preparing` was started before the state was made.
  RunStatistics run(const ProgramFacts& facts, const Stopwatch& preparing);

 protected:
  explicit Execution(RunBase& run) : run_(run) {}
  ~Execution() = default;

 private:
  /// Runs the hooks that begin a run, or if it is `resumed`, rebuilds what a checkpoint leaves out.
  virtual void begin(bool resumed) = 0;
  virtual Schedule& schedule(Engine mode) = 0;
  virtual Decision update(bool idle) = 0;
  /// Returns the samples of the error, if any were taken.
  virtual std::vector<OwnError> end() = 0;

  // A checkpoint has a part from each worker, and one label. Any count of workers can read the parts.
  virtual void save(Bytes& part, Bytes& label) = 0;
  virtual void restore_part(ByteReader& part) = 0;
  virtual void restore_label(ByteReader& label, bool with_aggregate) = 0;

  Outcome run_until_pause(Schedule& schedule);
  void save_checkpoint(CheckpointSession& session);
  void restore_checkpoint(const CheckpointSession& session);

  RunBase& run_;
};

/// What all engines do alike for a program. `State` is a RunState or a BlockState.
template <class State>
class ExecutionOf : public Execution {
  using Traits = typename State::Traits;

 protected:
  explicit ExecutionOf(State& state) : Execution(state), state_(state) {}
  ~ExecutionOf() = default;

  State& state_;

 public:
  static ProgramFacts facts() {
    return {identity_of<typename State::Program, typename State::VertexData, typename State::EdgeData>(),
            !State::keeps_program || Serialisable<typename State::Program>};
  }

 private:
  Decision update(bool idle) final { return state_.update(idle); }

  [[gnu::cold]] void save(Bytes& part, Bytes& label) final {
    write_checkpoint_part(state_, part);
    state_.save_globals(label);
  }
  [[gnu::cold]] void restore_part(ByteReader& part) final { read_checkpoint_part(state_, part); }
  [[gnu::cold]] void restore_label(ByteReader& label, bool with_aggregate) final {
    state_.restore_globals(label, with_aggregate);
  }
};

/// Throws a UsageError if checkpoints are asked for, and cannot hold the program.
void require_savable(bool savable, const RunOptions& options);

}  // namespace gasworks::detail

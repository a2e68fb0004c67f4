#include <algorithm>

#include <gasworks/internal/engine/core/mode_policy.hpp>
#include <gasworks/internal/engine/core/run_loop.hpp>
#include <gasworks/runtime/simulation/delayed_link.hpp>

namespace gasworks::detail {
namespace {

/// Collective. Sets the clocks to zero, and where their readings will be compared, at the same moment.
void start_clocks(RunBase& run) {
  if (const VirtualTime* time = run.context.detail().virtual_time) {
    const double last = all_reduce(run.context, time->now(),
                                   [](double& latest, double own) { latest = std::max(latest, own); });
    run.clock.turn_back_to(time->now() - last);
    return;
  }
  if (run.options.measurements != nullptr) all_sum(run.context, 0);
  run.clock.turn_back_to(0);
}

}  // namespace

void require_savable(bool savable, const RunOptions& options) {
  if (savable || options.checkpoint.directory.empty()) return;
  throw UsageError(
      "to be checkpointed, a program with `update` must be trivially copyable or have `serialize`");
}

RunStatistics Execution::run(const ProgramFacts& facts, const Stopwatch& preparing) {
  const Context& context = run_.context;
  require_savable(facts.savable, run_.options);
  CheckpointSession session(run_.fragment, run_.options, facts.identity);
  RunStatistics statistics{.prepare_seconds = preparing.seconds()};

  start_clocks(run_);
  const DelayedLink link(context, run_.options.injected);
  const std::uint64_t bytes_before = context.detail().bytes_sent;
  if (session.found()) restore_checkpoint(session);
  run_.meter.start();
  begin(session.found().has_value());

  ModePolicy policy(run_, session.saves(), facts.may_return_to_sync);
  Outcome outcome = Outcome::paused;
  while (outcome == Outcome::paused) {
    Schedule& chosen = schedule(policy.mode());
    run_.pause_after = policy.begin();
    outcome = run_until_pause(chosen);
    if (outcome != Outcome::converged) chosen.hand_over();
    policy.end(outcome);
    if (outcome == Outcome::paused && policy.wants_checkpoint()) save_checkpoint(session);
  }
  if (outcome == Outcome::limit) {
    if (session.saves_at_limit()) save_checkpoint(session);
    session.note_limit(run_.options.max_supersteps);
  }
  const std::vector<OwnError> errors = end();

  statistics += all_sum(context, RunStatistics{.converged = outcome == Outcome::converged,
                                               .updates = run_.position.updates,
                                               .messages = run_.position.messages,
                                               .bytes_sent = context.detail().bytes_sent - bytes_before,
                                               .simulated = context.simulated()});
  statistics.supersteps = run_.position.supersteps;
  statistics.run_seconds = run_.clock.seconds();
  if (run_.options.measurements != nullptr) {
    record_run(context, run_.options,
               {.program = name_of_type(*facts.identity.program),
                .own_error = facts.own_error,
                .statistics = statistics},
               run_.meter.slices(), errors);
  }
  return statistics;
}

/// Makes at least one step before it pauses, so that a run gets on however often it is asked to.
Outcome Execution::run_until_pause(Schedule& schedule) {
  schedule.take_over();
  for (bool stepped = false;; stepped = true) {
    Work work = schedule.find_work();
    if (run_.position.update_owed && !work.interrupted) {
      const Decision decision = update(work.idle);
      if (decision.stop) return Outcome::converged;
      if (decision.signal_vertices || decision.signal_edges) {
        schedule.signal_all(decision);
        work = schedule.find_work();
      }
    }
    if (work.idle) return Outcome::converged;
    if (work.at_limit) return Outcome::limit;
    if (stepped && work.pause_wanted) return Outcome::paused;
    if (!schedule.step()) return Outcome::converged;
    run_.position.update_owed = true;
    run_.report_progress();
  }
}

// A change to the label or to a part needs a new `checkpoint_version`, and a way to read the old one.
void Execution::save_checkpoint(CheckpointSession& session) {
  const Position& position = run_.position;
  Bytes part;
  Bytes label;
  const std::uint64_t updates = all_sum(run_.context, position.updates);
  const std::uint64_t messages = all_sum(run_.context, position.messages);
  write(label, position.supersteps, position.update_calls, updates, messages, position.level,
        position.update_owed);
  save(part, label);
  session.save(part, label);
}

void Execution::restore_checkpoint(const CheckpointSession& session) {
  const FoundCheckpoint& found = *session.found();
  for (unsigned number = 0; number < found.parts; ++number) {
    const Bytes part = session.read(number);
    ByteReader reader(part);
    restore_part(reader);
  }

  ByteReader label(found.label);
  Position& position = run_.position;
  const auto read_all = [&](auto&... fields) { (read_into(label, fields), ...); };
  // In version 1 the block engine saved just after `update`, and had a shorter label.
  const bool short_label = found.version == 1 && run_.options.engine == Engine::block;
  if (short_label) {
    read_all(position.supersteps, position.updates, position.messages);
    position.update_calls = position.supersteps + 1;
    position.update_owed = false;
  } else {
    read_all(position.supersteps, position.update_calls, position.updates, position.messages, position.level,
             position.update_owed);
    // The flag that `has_lost_signals` has found clear.
    if (found.version == 1) read<bool>(label);
  }
  if (run_.context.rank() != 0) position.updates = position.messages = 0;
  restore_label(label, !short_label);
}

}  // namespace gasworks::detail

#include <array>
#include <utility>

#include <gasworks/internal/engine/core/checkpoint_session.hpp>
#include <gasworks/runtime/serial/serialise.hpp>

namespace gasworks::detail {
namespace {

/// The options that must not change on resuming. The limit may, so that a run can go on past it.
std::string describe(const RunOptions& options) {
  constexpr std::array schedulers{"fifo", "sweep", "priority"};
  std::string text = options.checkpoint.fingerprint;
  if (!text.empty()) text += ' ';
  if (options.engine == Engine::block) return text + "--engine block --seed " + std::to_string(options.seed);
  if (options.engine == Engine::sync) {
    text += "--engine sync";
  } else {
    text += options.engine == Engine::stale      ? "--engine stale"
            : options.engine == Engine::adaptive ? "--engine adaptive"
                                                 : "--engine async";
    text += std::string(" --scheduler ") + schedulers.at(static_cast<unsigned>(options.scheduler));
    text += options.consistency == Consistency::edge ? " --consistency edge" : " --consistency vertex";
  }
  return text + " --seed " + std::to_string(options.seed);
}

/// Without supersteps, version 1 dropped the signal of an item that had run as often as the limit allowed,
/// and only set a flag in the label, after five counts and another flag. To go on from there would give wrong
/// rows.
bool has_lost_signals(const FoundCheckpoint& found, Engine engine) {
  if (found.version != 1 || engine == Engine::block) return false;
  ByteReader label(found.label);
  label.take(5 * sizeof(std::uint64_t) + sizeof(bool));
  return read<bool>(label);
}

}  // namespace

CheckpointSession::CheckpointSession(Fragment& fragment, const RunOptions& options,
                                     const ProgramIdentity& program)
    : lineage_(*fragment.lineage), program_(program) {
  const CheckpointOptions& chosen = options.checkpoint;
  if (chosen.directory.empty()) {
    if (chosen.resume) throw UsageError("--resume needs --checkpoint DIR");
    return;
  }
  if (!(chosen.every_seconds >= 0)) throw UsageError("--checkpoint-every must not be negative");
  run_number_ = lineage_.runs_started++;
  saves_ = true;
  store_.emplace(fragment.context, chosen.directory,
                 CheckpointIdentity{fragment.graph_hash(), describe(options)},
                 &lineage_.checkpoint_series[chosen.directory]);
  if (chosen.resume && !lineage_.resumed) look_for_checkpoint(fragment.context, options);
}

void CheckpointSession::look_for_checkpoint(const Context& context, const RunOptions& options) {
  const auto tell = [&](const std::string& notice) {
    if (options.on_notice && context.rank() == 0) options.on_notice(notice);
  };
  const std::string& directory = options.checkpoint.directory;
  found_ = store_->find_newest();
  if (!found_) {
    lineage_.resumed = true;
    tell("no checkpoint in " + directory + ": starting afresh");
    return;
  }
  ByteReader reader(found_->label);
  const auto saved_run = detail::read<std::uint64_t>(reader);
  if (saved_run > run_number_) {
    saves_ = false;
    found_.reset();
    return;
  }
  if (saved_run < run_number_ || !program_.matches(detail::read<std::string>(reader), found_->version)) {
    throw Error("the checkpoint in " + directory + " was made by another program");
  }
  lineage_.resumed = true;
  if (found_->version > 1 && detail::read<std::uint64_t>(reader) != lineage_.limits_met) {
    found_.reset();
    tell("the checkpoint in " + directory +
         " builds on a step that stopped at another limit: starting afresh");
    return;
  }
  found_->label = Bytes(reader.take(reader.remaining()));
  for (const std::string& notice : found_->notices) tell(notice);
  if (has_lost_signals(*found_, options.engine)) {
    found_.reset();
    tell("the checkpoint in " + directory +
         " lacks the signals that met the limit of its run: starting afresh");
    return;
  }
  tell("resuming from the checkpoint in " + directory);
}

void CheckpointSession::save(const Bytes& part, const Bytes& label) {
  Bytes whole_label;
  write(whole_label, run_number_, program_.text(), lineage_.limits_met);
  whole_label.append(label.data(), label.size());
  store_->save(part, whole_label);
}

}  // namespace gasworks::detail

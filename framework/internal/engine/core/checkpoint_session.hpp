#pragma once

#include <optional>
#include <string>

#include <gasworks/internal/engine/core/program_identity.hpp>
#include <gasworks/internal/graph/fragment.hpp>
#include <gasworks/internal/run_options/options.hpp>
#include <gasworks/runtime/checkpoint/store.hpp>

namespace gasworks::detail {

/// One run's dealings with the checkpoint directory. A job may run several programs in turn, and a checkpoint
/// belongs to one of them: on resuming, the runs before it are repeated, and leave the directory alone.
class CheckpointSession {
 public:
  /// Collective.
  CheckpointSession(Fragment& fragment, const RunOptions& options, const ProgramIdentity& program);

  bool saves() const { return saves_; }
  /// A job goes on after a run has met its limit, but it is that first run which a higher limit continues.
  bool saves_at_limit() const { return saves_ && lineage_.limits_met == 0; }
  /// Notes that this run stopped at a limit. What later runs save holds only if it stops there again.
  void note_limit(std::uint64_t limit) {
    lineage_.limits_met = mix(mix(lineage_.limits_met, run_number_), limit);
  }
  /// What to resume from, if anything, with the label that `save` was given.
  const std::optional<FoundCheckpoint>& found() const { return found_; }
  Bytes read(unsigned part) const { return store_->read(part); }

  /// Collective.
  void save(const Bytes& part, const Bytes& label);

 private:
  void look_for_checkpoint(const Context& context, const RunOptions& options);

  Lineage& lineage_;
  const ProgramIdentity& program_;
  std::uint64_t run_number_ = 0;
  bool saves_ = false;
  std::optional<CheckpointStore> store_;
  std::optional<FoundCheckpoint> found_;
};

}  // namespace gasworks::detail

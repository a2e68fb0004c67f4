#pragma once

#include <optional>
#include <string>

#include <gasworks/internal/engine/options.hpp>
#include <gasworks/internal/graph/fragment.hpp>
#include <gasworks/runtime/checkpoint/store.hpp>

namespace gasworks::detail {

/// One run's dealings with the checkpoint directory. A job may run several programs in turn, and a checkpoint
/// belongs to one of them: on resuming, the runs before it are repeated, and leave the directory alone.
class CheckpointSession {
 public:
  /// Collective. `program` tells programs apart.
  CheckpointSession(Fragment& fragment, const RunOptions& options, std::string program);

  bool saves() const { return saves_; }
  /// What to resume from, if anything, with the label that `save` was given.
  const std::optional<FoundCheckpoint>& found() const { return found_; }
  Bytes read(unsigned part) const { return store_->read(part); }

  /// Collective.
  void save(const Bytes& part, const Bytes& label);

 private:
  void look_for_checkpoint(const Fragment& fragment, const RunOptions& options);

  std::uint64_t run_number_ = 0;
  std::string program_;
  bool saves_ = false;
  std::optional<CheckpointStore> store_;
  std::optional<FoundCheckpoint> found_;
};

}  // namespace gasworks::detail

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <gasworks/runtime/checkpoint/format.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail {

struct FoundCheckpoint {
  Bytes label{};
  /// How many workers wrote it.
  unsigned parts = 0;
  std::uint64_t version = checkpoint_version;
  /// A sentence for the user on each newer checkpoint that was passed over.
  std::vector<std::string> notices{};
};

/// Whether a store may write or delete a file of this name.
bool is_checkpoint_file(std::string_view name);
bool holds_checkpoints(const std::string& directory);

/// Which range of checkpoint numbers a job has in a directory; none until it first saves or resumes there.
using CheckpointSeries = std::optional<std::uint64_t>;

/// A job's checkpoints in one directory, which all workers share. Other jobs' and other files are left alone.
/// Collective calls succeed on all workers, or throw the same Error on all.
class CheckpointStore {
 public:
  /// Touches nothing on disk. The stores of one job's runs share a `series`, which must outlive them.
  CheckpointStore(Context context, std::string directory, CheckpointIdentity identity,
                  CheckpointSeries* series = nullptr);

  /// Collective. Adds a checkpoint, whole or not at all, and keeps one before it. Worker 0's label is stored.
  void save(const Bytes& part, const Bytes& label);

  /// Collective. The newest sound checkpoint for this graph and these options, or nothing if the directory
  /// has none at all. Throws if it has only others, damaged ones or one of a newer version.
  std::optional<FoundCheckpoint> find_newest();

  /// Any part of the checkpoint that was last found or saved. Not collective, so all workers must have
  /// finished reading before the second `save` from here.
  Bytes read(unsigned part) const;

 private:
  std::string manifest_path(std::uint64_t number) const;
  std::string draft_path(std::uint64_t number) const;
  std::string part_path(std::uint64_t number, std::size_t part) const;
  Bytes read_part(std::uint64_t number, std::size_t part, const CheckpointSeal& expected) const;
  CheckpointSeries& series() { return shared_series_ != nullptr ? *shared_series_ : own_series_; }
  std::uint64_t claim_series() const;
  std::uint64_t next_number();
  void discard(std::uint64_t number, unsigned part) const;
  void commit(std::uint64_t number, const CheckpointManifest& manifest) const;
  /// Why a checkpoint is not for this job; empty if it is.
  std::string mismatch(const CheckpointIdentity& found) const;

  Context context_;
  std::string directory_;
  CheckpointIdentity identity_;
  CheckpointSeries* shared_series_;
  CheckpointSeries own_series_;
  std::uint64_t current_ = 0;  // the checkpoint last found or saved; they count from 1
  std::vector<CheckpointSeal> parts_;
};

}  // namespace gasworks::detail

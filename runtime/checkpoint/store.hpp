#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <gasworks/runtime/checkpoint/format.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail {

struct FoundCheckpoint {
  Bytes label{};
  /// How many workers wrote it.
  unsigned parts = 0;
  /// A sentence for the user on each newer checkpoint that was passed over.
  std::vector<std::string> notices{};
};

/// The checkpoints in one directory, which all workers share. Other files in it are left alone.
/// Collective calls succeed on all workers, or throw the same Error on all.
class CheckpointStore {
 public:
  /// Touches nothing on disk.
  CheckpointStore(Context context, std::string directory, CheckpointIdentity identity);

  /// Collective. Adds a checkpoint, whole or not at all, and keeps one before it. Worker 0's label is stored.
  void save(const Bytes& part, const Bytes& label);

  /// Collective. The newest sound checkpoint, or nothing if the directory has none. Throws if it is for
  /// another graph, other options or a newer version, or if all are damaged.
  std::optional<FoundCheckpoint> find_newest();

  /// Any part of the checkpoint that was last found or saved. Not collective, so all workers must have
  /// finished reading before the second `save` from here.
  Bytes read(unsigned part) const;

 private:
  std::string manifest_path(std::uint64_t number) const;
  std::string part_path(std::uint64_t number, std::size_t part) const;
  Bytes read_part(std::uint64_t number, std::size_t part, const CheckpointSeal& expected) const;
  void commit(std::uint64_t number, const CheckpointManifest& manifest) const;
  void require_same_job(const CheckpointIdentity& found) const;

  Context context_;
  std::string directory_;
  CheckpointIdentity identity_;
  std::uint64_t current_ = 0;  // the checkpoint last found or saved; they count from 1
  std::vector<CheckpointSeal> parts_;
};

}  // namespace gasworks::detail

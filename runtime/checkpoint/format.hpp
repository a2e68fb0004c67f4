#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <gasworks/runtime/serial/bytes.hpp>

// A checkpoint file is a seal and then its content. The seal keeps its layout in every version, so that
// a damaged version number can be told from a newer one.
namespace gasworks::detail {

inline constexpr std::uint64_t checkpoint_version = 2;

/// What a checkpoint belongs to.
struct CheckpointIdentity {
  std::uint64_t graph_hash = 0;
  std::string options{};
};

struct CheckpointSeal {
  std::uint64_t magic = 0;
  std::uint64_t version = 0;
  std::uint64_t size = 0;
  std::uint64_t checksum = 0;  // of the version and the content

  bool operator==(const CheckpointSeal&) const = default;
};

/// The file that commits a checkpoint. It repeats the seals of the parts, so none can be swapped.
struct CheckpointManifest {
  CheckpointIdentity identity{};
  Bytes label{};
  std::vector<CheckpointSeal> parts{};
};

/// A sound file that this version cannot read. Unlike damage, it is no reason to use an older checkpoint.
class NewerCheckpoint : public Error {
 public:
  using Error::Error;
};

CheckpointSeal seal_checkpoint(std::span<const std::byte> content,
                               std::uint64_t version = checkpoint_version);

/// Throws an Error that says what is wrong unless `seal` is the seal of `content`.
void verify_checkpoint(const CheckpointSeal& seal, std::span<const std::byte> content);

/// These two deal with a manifest's content, without the seal.
Bytes encode_manifest(const CheckpointManifest& manifest);
CheckpointManifest decode_manifest(std::span<const std::byte> content);

}  // namespace gasworks::detail

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <gasworks/runtime/checkpoint/format.hpp>
#include <gasworks/runtime/serial/serialise.hpp>

namespace gasworks::detail {
namespace {

constexpr std::uint64_t magic = 0x54504b4357534147U;  // "GASWCKPT"

}  // namespace

CheckpointSeal seal_checkpoint(std::span<const std::byte> content, std::uint64_t version) {
  return {magic, version, content.size(), XXH3_64bits_withSeed(content.data(), content.size(), version)};
}

void verify_checkpoint(const CheckpointSeal& seal, std::span<const std::byte> content) {
  if (seal.magic != magic) throw Error("it is not a checkpoint file");
  if (seal.size != content.size()) throw Error("it has the wrong length");
  if (seal != seal_checkpoint(content, seal.version)) throw Error("its checksum is wrong");
  if (seal.version > checkpoint_version) {
    throw NewerCheckpoint("a newer version of Gasworks wrote it, in format " + std::to_string(seal.version) +
                          "; this one reads format " + std::to_string(checkpoint_version));
  }
}

Bytes encode_manifest(const CheckpointManifest& manifest) {
  Bytes content;
  write(content, manifest.identity.graph_hash);
  write(content, manifest.identity.options);
  write(content, std::uint64_t{manifest.label.size()});
  content.append(manifest.label.data(), manifest.label.size());
  for (const CheckpointSeal& part : manifest.parts) write(content, part);
  return content;
}

CheckpointManifest decode_manifest(std::span<const std::byte> content) {
  ByteReader reader(content);
  CheckpointManifest manifest;
  read_into(reader, manifest.identity.graph_hash);
  read_into(reader, manifest.identity.options);
  manifest.label = Bytes(reader.take(read<std::uint64_t>(reader)));
  while (!reader.done()) manifest.parts.push_back(read<CheckpointSeal>(reader));
  if (manifest.parts.empty()) throw Error("it lists no parts");
  return manifest;
}

}  // namespace gasworks::detail

// Reads the input as a checkpoint's manifest, both with a seal and, since no fuzzer guesses a checksum,
// without.

#include <algorithm>

#include <gasworks/runtime/checkpoint/format.hpp>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer fixes the name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace gasworks::detail;
  try {
    ByteReader input(std::as_bytes(std::span(data, size)));
    CheckpointSeal seal;
    input.copy_to(&seal, sizeof seal);
    const std::span<const std::byte> content = input.take(input.remaining());
    if (!std::ranges::equal(encode_manifest(decode_manifest(content)).view(), content)) __builtin_trap();
    verify_checkpoint(seal, content);
  } catch (const gasworks::Error&) {
    return 0;  // the right answer to bad input
  }
  return 0;
}

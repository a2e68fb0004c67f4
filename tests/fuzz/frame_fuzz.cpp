// Feeds frames to worker 0 of three. Each frame in the input follows its length, in four bytes.

#include <array>

#include <gasworks/runtime/transport/frame.hpp>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer fixes the name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace gasworks::detail;
  std::array<MessageAssembler, 3> senders;
  try {
    for (ByteReader input(std::as_bytes(std::span(data, size))); !input.done();) {
      std::uint32_t length = 0;
      input.copy_to(&length, sizeof length);
      ByteReader frame(input.take(length));
      const FrameHeader header = decode_frame_header(frame.take(sizeof header), 0, senders.size());
      const std::optional<Bytes> message = senders[header.sender].add(header, frame.take(frame.remaining()));
      if (message && message->size() != header.message_size) __builtin_trap();
      if (message && header.kind > MessageKind::pulse) decode_outcome(message->view());
    }
  } catch (const gasworks::Error&) {
    return 0;  // the right answer to bad input
  }
  return 0;
}

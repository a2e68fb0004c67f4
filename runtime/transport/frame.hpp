#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include <gasworks/runtime/serial/bytes.hpp>

// What travels between processes. A message is cut into frames, which follow each other without a gap.
namespace gasworks::detail {

inline constexpr std::uint32_t frame_magic = 0x46574147U;  // "GAWF"
inline constexpr std::uint16_t protocol_version = 1;
/// Bounds what a link must buffer, and still makes a frame's header and calls a small part of its cost.
inline constexpr std::size_t largest_payload = std::size_t{1} << 18U;

/// The first two match Channel.
enum class MessageKind : std::uint16_t { collective, engine, pulse, failure, outcome };

struct FrameHeader {
  std::uint32_t magic = frame_magic;
  std::uint16_t version = protocol_version;
  MessageKind kind = MessageKind::pulse;
  std::uint32_t sender = 0;
  /// Counts the frames from this sender to this receiver, so that none can go missing unnoticed.
  std::uint32_t sequence = 0;
  /// Of the whole message.
  std::uint64_t message_size = 0;
  /// How much the sender has taken of what the receiver sent it, for back-pressure.
  std::uint64_t consumed = 0;
};

/// Throws an Error unless the bytes are a header from another of `workers` workers to `receiver`.
FrameHeader decode_frame_header(std::span<const std::byte> bytes, unsigned receiver, unsigned workers);

/// Joins one sender's frames. Memory grows with what has arrived, not with what a header claims.
class MessageAssembler {
 public:
  /// Returns the message that this frame completes, if any. Throws an Error if the frame does not fit.
  std::optional<Bytes> add(const FrameHeader& header, std::span<const std::byte> payload);

 private:
  Bytes message_;
  std::size_t capacity_ = 0;
  FrameHeader first_;
  std::uint32_t next_sequence_ = 0;
};

/// How a worker's part of a job, or the whole job, ended.
struct Outcome {
  enum class Kind : std::uint8_t { returned, error, usage_error, interrupted };

  Kind kind = Kind::returned;
  std::int32_t status = 0;
  std::string cause{};

  bool failed() const { return kind != Kind::returned; }
  bool operator==(const Outcome&) const = default;
};

/// A very long cause is cut, so that the result fits in a pipe.
Bytes encode_outcome(const Outcome& outcome);
Outcome decode_outcome(std::span<const std::byte> bytes);

}  // namespace gasworks::detail

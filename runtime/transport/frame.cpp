#include <algorithm>
#include <utility>

#include <gasworks/runtime/transport/frame.hpp>

namespace gasworks::detail {
namespace {

/// Memory for this much is taken on a header's word; for more, only as frames arrive.
constexpr std::size_t trusted_size = std::size_t{32} << 20U;
/// More than any machine's memory, so only a damaged header claims it.
constexpr std::uint64_t largest_message = std::uint64_t{1} << 44U;
/// An outcome must fit the 4,096 bytes that a pipe takes in one piece.
constexpr std::size_t longest_cause = 4000;

[[noreturn]] void reject(const std::string& fault) { throw Error("malformed frame: " + fault); }

}  // namespace

FrameHeader decode_frame_header(std::span<const std::byte> bytes, unsigned receiver, unsigned workers) {
  FrameHeader header;
  if (bytes.size() != sizeof header) reject("its header has the wrong length");
  ByteReader(bytes).copy_to(&header, sizeof header);
  if (header.magic != frame_magic) reject("it is not from Gasworks");
  if (header.version != protocol_version) reject("it is from another version of Gasworks");
  if (header.kind > MessageKind::outcome) reject("its kind is unknown");
  if (header.sender >= workers || header.sender == receiver) reject("its sender is not in this job");
  const bool carries_data = header.kind <= MessageKind::engine;
  if (header.message_size > (carries_data ? largest_message : largest_payload)) reject("it is oversized");
  return header;
}

std::optional<Bytes> MessageAssembler::add(const FrameHeader& header, std::span<const std::byte> payload) {
  if (header.sequence != next_sequence_++) reject("the one before it is missing");
  if (message_.empty()) first_ = header;
  if (header.kind != first_.kind || header.message_size != first_.message_size) {
    reject("it interrupts another message");
  }
  const std::uint64_t missing = header.message_size - message_.size();
  if (payload.size() > missing || (payload.empty() && missing != 0)) {
    reject("its length is not the one announced");
  }
  if (message_.size() + payload.size() > capacity_) {
    capacity_ = std::min<std::uint64_t>(header.message_size, std::max(trusted_size, 4 * message_.size()));
    message_.reserve(capacity_);
  }
  message_.append(payload.data(), payload.size());
  if (message_.size() < header.message_size) return std::nullopt;
  capacity_ = 0;
  return std::exchange(message_, {});
}

Bytes encode_outcome(const Outcome& outcome) {
  Bytes bytes;
  bytes.append(&outcome.kind, sizeof outcome.kind);
  bytes.append(&outcome.status, sizeof outcome.status);
  bytes.append(outcome.cause.data(), std::min(outcome.cause.size(), longest_cause));
  return bytes;
}

Outcome decode_outcome(std::span<const std::byte> bytes) {
  ByteReader reader(bytes);
  Outcome outcome;
  reader.copy_to(&outcome.kind, sizeof outcome.kind);
  reader.copy_to(&outcome.status, sizeof outcome.status);
  if (outcome.kind > Outcome::Kind::interrupted) reject("its outcome is unknown");
  outcome.cause.resize(reader.remaining());
  reader.copy_to(outcome.cause.data(), outcome.cause.size());
  return outcome;
}

}  // namespace gasworks::detail

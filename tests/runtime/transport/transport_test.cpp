#include <algorithm>

#include <gasworks/runtime/transport/mesh.hpp>
#include <gasworks/runtime/transport/zmq_link.hpp>

#include "support/catch.hpp"

namespace gasworks::detail {
namespace {

using namespace std::chrono_literals;

Bytes frame(const FrameHeader& header, std::size_t payload_size = 0) {
  Bytes bytes(std::as_bytes(std::span(&header, 1)));
  std::fill_n(bytes.extend(payload_size), payload_size, std::byte{7});
  return bytes;
}

/// Worker 0 of two on loopback, and a bare socket through which a test speaks as worker 1.
class Listener {
 public:
  explicit Listener(const std::optional<JobKey>& key = {}) : sockets_(2, key) {
    auto link = std::make_unique<ZmqLink>(0, 2, key);
    link->inbound().bind("tcp://127.0.0.1:*");
    endpoint = link->inbound().get(zmq::sockopt::last_endpoint);
    replies_.bind("tcp://127.0.0.1:*");
    link->connect(1, replies_.get(zmq::sockopt::last_endpoint));
    mesh = std::make_unique<Mesh>(std::move(link), MeshOptions{.silence_timeout = 60s});
  }

  zmq::socket_t socket() { return sockets_.make(zmq::socket_type::push, ZmqSockets::Role::connecting); }

 private:
  ZmqSockets sockets_;
  zmq::socket_t replies_ = sockets_.make(zmq::socket_type::pull, ZmqSockets::Role::listening);

 public:
  std::string endpoint;
  std::unique_ptr<Mesh> mesh;
};

void push(zmq::socket_t& socket, const Bytes& bytes, zmq::send_flags flags = {}) {
  socket.send(zmq::const_buffer(bytes.data(), bytes.size()), flags | zmq::send_flags::dontwait);
}

TEST_CASE("a malformed frame fails the job with its reason") {
  constexpr auto engine = MessageKind::engine;
  const std::vector<std::pair<std::string, std::vector<Bytes>>> cases{
      {"wrong length", {Bytes()}},
      {"not from Gasworks", {frame({.magic = 1, .sender = 1})}},
      {"another version", {frame({.version = protocol_version + 1, .sender = 1})}},
      {"kind is unknown", {frame({.kind = MessageKind{9}, .sender = 1})}},
      {"not in this job", {frame({.sender = 0})}},
      {"not in this job", {frame({.sender = 2})}},
      {"is missing", {frame({.sender = 1, .sequence = 1})}},
      {"never sent", {frame({.sender = 1, .consumed = 1})}},
      {"oversized", {frame({.kind = engine, .sender = 1, .message_size = ~0ULL}, largest_payload)}},
      {"not the one announced", {frame({.kind = engine, .sender = 1, .message_size = 3}, 4)}},
      {"past the end", {frame({.kind = MessageKind::outcome, .sender = 1})}},
      {"outcome is unknown", {frame({.kind = MessageKind::outcome, .sender = 1, .message_size = 5}, 5)}},
      // The first frame claims 8 TiB, which no machine could allocate.
      {"interrupts another message",
       {frame({.kind = engine, .sender = 1, .message_size = 1ULL << 43U}, largest_payload),
        frame({.sender = 1, .sequence = 1})}},
  };
  for (const auto& [reason, frames] : cases) {
    Listener listener;
    zmq::socket_t socket = listener.socket();
    socket.connect(listener.endpoint);
    for (const Bytes& bytes : frames) push(socket, bytes);
    CHECK_THROWS_WITH(listener.mesh->receive(1, Channel::engine, 30s), mentions(reason));
    CHECK_THROWS_WITH(listener.mesh->send(1, Channel::engine, {}), mentions(reason));
  }
}

TEST_CASE("an oversized frame breaks the connection unread") {
  Listener listener;
  zmq::socket_t socket = listener.socket();
  socket.set(zmq::sockopt::reconnect_ivl, -1);
  socket.connect(listener.endpoint);
  push(socket, frame({.kind = MessageKind::engine, .sender = 1, .message_size = 1 << 20}, 1 << 20));
  for (int tries = 0; tries < 3000 && socket.get(zmq::sockopt::events) != 0; ++tries) {
    CHECK_FALSE(listener.mesh->receive(1, Channel::engine, 10ms));
  }
  CHECK(socket.get(zmq::sockopt::events) == 0);
}

TEST_CASE("knowing the public key is not enough to be admitted") {
  const JobKey key = decode_key(new_key_text());
  const JobKey other = decode_key(new_key_text());
  Listener listener(key);
  zmq::socket_t stranger = listener.socket();
  stranger.set(zmq::sockopt::curve_secretkey, zmq::buffer(other.secret));
  stranger.set(zmq::sockopt::curve_publickey, zmq::buffer(other.public_part));
  stranger.connect(listener.endpoint);
  push(stranger, frame({.kind = MessageKind::engine, .sender = 1, .message_size = 1}, 1));
  CHECK_FALSE(listener.mesh->receive(1, Channel::engine, 500ms));

  zmq::socket_t member = listener.socket();
  member.connect(listener.endpoint);
  push(member, frame({.kind = MessageKind::engine, .sender = 1, .message_size = 2}, 2));
  CHECK(listener.mesh->receive(1, Channel::engine, 30s).value().size() == 2);
}

TEST_CASE("any change to a key is noticed") {
  const std::string text = new_key_text();
  CHECK_NOTHROW(decode_key(text));
  CHECK_THROWS_WITH(decode_key("secret"), mentions("not a Gasworks key"));
  CHECK_THROWS_WITH(decode_key("gasworks-key 2 "), mentions("another version"));
  for (std::size_t length = 0; length + 1 < text.size(); ++length) {
    CHECK_THROWS_AS(decode_key(text.substr(0, length)), Error);
    std::string changed = text;
    changed[length] = '\xff';
    CHECK_THROWS_AS(decode_key(changed), Error);
  }
}

TEST_CASE("a message larger than the trusted size is joined") {
  constexpr std::size_t frames = 150;
  MessageAssembler assembler;
  std::optional<Bytes> message;
  for (std::uint32_t number = 0; number < frames; ++number) {
    REQUIRE_FALSE(message);
    const std::vector payload(largest_payload, static_cast<std::byte>(number));
    message = assembler.add({.sequence = number, .message_size = frames * largest_payload}, payload);
  }
  REQUIRE(message.value().size() == frames * largest_payload);
  for (std::size_t number = 0; number < frames; ++number) {
    CHECK(message->data()[number * largest_payload] == static_cast<std::byte>(number));
  }
}

}  // namespace
}  // namespace gasworks::detail

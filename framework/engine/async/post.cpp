#include <chrono>
#include <mutex>

#include <gasworks/engine/async/post.hpp>

namespace gasworks::detail {
namespace {

/// The first byte of a message.
enum class Kind : std::uint8_t { records, note };

}  // namespace

Post::Post(const Context& context)
    : context_(context),
      transport_(context.workers() > 1 ? context.detail().transport.get() : nullptr),
      peers_(context.workers()) {}

Post::~Post() { context_.detail().bytes_sent += bytes_; }

void Post::open(Peer& peer) {
  peer.outgoing.reserve(1024);
  write(peer.outgoing, Kind::records);
  peer.written.store(true, std::memory_order_relaxed);
}

void Post::flush() {
  for (unsigned worker = 0; worker < peers_.size(); ++worker) {
    Peer& peer = peers_[worker];
    if (!peer.written.load(std::memory_order_relaxed)) continue;
    const Locked locked(peer.out_lock);
    if (!peer.written.exchange(false, std::memory_order_relaxed)) continue;
    ++sent_;
    bytes_ += peer.outgoing.size();
    transport_->send(worker, Channel::engine, std::move(peer.outgoing));
  }
}

bool Post::poll(FunctionRef<void(ByteReader&)> handle) {
  bool any = false;
  for (unsigned worker = 0; worker < peers_.size(); ++worker) {
    if (worker == context_.rank()) continue;
    const std::unique_lock locked(peers_[worker].in_lock, std::try_to_lock);
    // The bound keeps one busy peer from shutting out the others.
    for (int taken = 0; locked.owns_lock() && taken < 16; ++taken) {
      const std::optional<Bytes> message =
          transport_->receive(worker, Channel::engine, std::chrono::microseconds(0));
      if (!message) break;
      any = true;
      ByteReader reader(*message);
      if (read<Kind>(reader) == Kind::note) {
        keep_note(Bytes(reader.take(reader.remaining())));
      } else {
        ++received_;
        handle(reader);
      }
    }
  }
  return any;
}

void Post::wait() const {
  if (transport_ != nullptr) transport_->wait(Channel::engine, std::chrono::milliseconds(2));
}

void Post::send_note(unsigned worker, const Bytes& note) {
  if (worker == context_.rank()) {
    keep_note(note);
    return;
  }
  Bytes message;
  write(message, Kind::note);
  message.append(note.data(), note.size());
  bytes_ += message.size();
  transport_->send(worker, Channel::engine, std::move(message));
}

void Post::keep_note(Bytes note) {
  const Locked locked(notes_lock_);
  notes_.push_back(std::move(note));
  ++notes_waiting_;
}

std::optional<Bytes> Post::take_note() {
  const Locked locked(notes_lock_);
  if (notes_.empty()) return std::nullopt;
  Bytes note = std::move(notes_.front());
  notes_.pop_front();
  --notes_waiting_;
  return note;
}

}  // namespace gasworks::detail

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
      threaded_(context.threads() > 1),
      peers_(context.workers()) {}

void Post::open(std::size_t worker) {
  peers_[worker].outgoing.reserve(peers_.size() <= 16 ? 16384 : 256);
  write(peers_[worker].outgoing, Kind::records);
  const Locked locked(written_lock_);
  written_.push_back(static_cast<unsigned>(worker));
}

void Post::flush() {
  if (transport_ == nullptr) return;
  std::vector<unsigned> workers;
  {
    const Locked locked(written_lock_);
    workers.swap(written_);
  }
  for (const unsigned worker : workers) {
    Peer& peer = peers_[worker];
    const Locked locked(peer.out_lock);
    ++sent_;
    bytes_ += peer.outgoing.size();
    transport_->send(worker, Channel::engine, std::move(peer.outgoing));
  }
}

bool Post::poll(FunctionRef<void(ByteReader&)> handle) {
  if (transport_ == nullptr) return false;
  bool any = false;
  std::vector<unsigned> senders;
  transport_->list_senders(Channel::engine, senders);
  for (const unsigned worker : senders) {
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
  if (transport_ == nullptr) return;
  // The end of congestion is not announced.
  transport_->wait(Channel::engine, std::chrono::microseconds(congested() ? 200 : 2000));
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
  if (!has_note()) return std::nullopt;
  const Locked locked(notes_lock_);
  Bytes note = std::move(notes_.front());
  notes_.pop_front();
  --notes_waiting_;
  return note;
}

}  // namespace gasworks::detail

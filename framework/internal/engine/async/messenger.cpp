#include <chrono>
#include <mutex>

#include <gasworks/internal/engine/async/messenger.hpp>

namespace gasworks::detail {
namespace {

/// The first byte of a message.
enum class Kind : std::uint8_t { records, receipt, note };

/// A worker confirms the batches that it has handled, so many at a time. One that is sent more than it can
/// handle would never get to its own vertices, while the others repeated their work on its old data.
constexpr unsigned batches_per_receipt = 4;
constexpr unsigned most_unconfirmed = 2 * batches_per_receipt;

/// Keeps one busy peer from shutting out the others.
constexpr int most_batches_per_poll = 16;
/// A batch starts with room for its usual size, unless there are so many peers that their batches stay small.
constexpr std::size_t few_peers = 16;
constexpr std::size_t large_batch_bytes = 16384;
constexpr std::size_t small_batch_bytes = 256;
/// A waiting worker still looks at its clock this often; and more often for the end of congestion, which is
/// not announced.
constexpr std::chrono::microseconds longest_wait{2000};
constexpr std::chrono::microseconds longest_congested_wait{200};

}  // namespace

Messenger::Messenger(const Context& context)
    : context_(context),
      transport_(context.workers() > 1 ? context.detail().transport.get() : nullptr),
      threaded_(context.threads() > 1),
      peers_(context.workers()) {}

void Messenger::open(std::size_t worker) {
  peers_[worker].outgoing.reserve(peers_.size() <= few_peers ? large_batch_bytes : small_batch_bytes);
  write(peers_[worker].outgoing, Kind::records);
  const Locked locked(written_lock_);
  written_.push_back(static_cast<unsigned>(worker));
}

void Messenger::flush() {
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
    if (++peer.unconfirmed == most_unconfirmed) ++peers_behind_;
    transport_->send(worker, Channel::engine, std::move(peer.outgoing));
  }
}

bool Messenger::poll(FunctionRef<void(ByteReader&)> handle) {
  if (transport_ == nullptr) return false;
  bool any = false;
  std::vector<unsigned> senders;
  transport_->list_senders(Channel::engine, senders);
  for (const unsigned worker : senders) {
    const std::unique_lock locked(peers_[worker].in_lock, std::try_to_lock);

    for (int taken = 0; locked.owns_lock() && taken < most_batches_per_poll; ++taken) {
      const std::optional<Bytes> message =
          transport_->receive(worker, Channel::engine, std::chrono::microseconds(0));
      if (!message) break;
      any = true;
      ByteReader reader(*message);
      const auto kind = read<Kind>(reader);
      if (kind == Kind::note) {
        keep_note(Bytes(reader.take(reader.remaining())));
        continue;
      }
      ++received_;
      if (kind == Kind::receipt) {
        take_receipt(peers_[worker]);
        continue;
      }
      handle(reader);
      if (++peers_[worker].handled % batches_per_receipt == 0) send_receipt(worker);
    }
  }
  return any;
}

void Messenger::send_receipt(unsigned worker) {
  ++sent_;
  bytes_ += sizeof(Kind);
  transport_->send(worker, Channel::engine, to_bytes(Kind::receipt));
}

void Messenger::take_receipt(Peer& peer) {
  const Locked locked(peer.out_lock);
  if (peer.unconfirmed < batches_per_receipt) throw Error("malformed data: a receipt for what was not sent");
  const bool was_behind = peer.unconfirmed >= most_unconfirmed;
  peer.unconfirmed -= batches_per_receipt;
  if (was_behind && peer.unconfirmed < most_unconfirmed) --peers_behind_;
}

void Messenger::wait() const {
  if (transport_ == nullptr) return;

  transport_->wait(Channel::engine, transport_->congested() ? longest_congested_wait : longest_wait);
}

void Messenger::send_note(unsigned worker, const Bytes& note) {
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

void Messenger::keep_note(Bytes note) {
  const Locked locked(notes_lock_);
  notes_.push_back(std::move(note));
  ++notes_waiting_;
}

std::optional<Bytes> Messenger::take_note() {
  if (!has_note()) return std::nullopt;
  const Locked locked(notes_lock_);
  Bytes note = std::move(notes_.front());
  notes_.pop_front();
  --notes_waiting_;
  return note;
}

}  // namespace gasworks::detail

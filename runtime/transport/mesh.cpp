#include <algorithm>
#include <utility>

#include <gasworks/runtime/transport/mesh.hpp>

namespace gasworks::detail {
namespace {

using std::chrono::duration;
using std::chrono::microseconds;
using namespace std::chrono_literals;

/// Far below any time-out, and too seldom to disturb a thread that computes.
constexpr microseconds watchdog_tick = 20ms;
/// A congested worker starts no work until it reads a receipt, so it looks for one more often.
constexpr microseconds congested_tick = 500us;
/// So many pulses fall in one silence time-out that a few late ones do no harm.
constexpr int pulses_per_timeout = 8;
/// After one worker throws, the others get this long to reach the same error by themselves.
constexpr microseconds throw_alike_time = 500ms;
/// A peer's last frames may still be on their way when the connection to it closes.
constexpr duration<double> parting_time = 2s;

/// What a message counts for in back-pressure; empty ones take memory too.
std::uint64_t weight(const Bytes& message) { return message.size() + 64; }

std::string worker_name(unsigned worker) { return "worker " + std::to_string(worker); }

Bytes to_bytes(const std::string& text) { return encode_outcome({Outcome::Kind::error, 1, text}); }

}  // namespace

Mesh::Mesh(std::unique_ptr<Link> link, MeshOptions options)
    : link_(std::move(link)), options_(std::move(options)), rank_(link_->rank()), peers_(link_->size()) {
  watchdog_ = std::thread([this] { watch(); });
}

Mesh::~Mesh() {
  stop_watchdog();
  if (link_) link_->close(false);
}

void Mesh::send(unsigned to, Channel channel, Bytes message) {
  const Lock lock(mutex_);
  check();
  peers_[to].sent += weight(message);
  backlog_ += weight(message);
  post(to, static_cast<MessageKind>(channel), std::move(message));
  if (!watchdog_driving_ && link_->needs_driving()) watchdog_call_.notify_one();
  check();
}

std::optional<Bytes> Mesh::receive(unsigned from, Channel channel, microseconds patience) {
  Lock lock(mutex_);
  check();
  Peer& peer = peers_[from];
  std::deque<Bytes>& queue = peer.inbox[static_cast<std::size_t>(channel)];
  const auto waits_in_vain = [&] { return queue.empty() && peer.outcome && channel == Channel::collective; };
  await(lock, patience, [&] { return !queue.empty() || failed_ || waits_in_vain(); });
  if (waits_in_vain()) {
    const Outcome job = verdict();
    announce_failure(job.failed() ? job.cause
                                  : worker_name(from) + " finished while others were still waiting for it");
  }
  check();
  if (queue.empty()) return std::nullopt;

  Bytes message = std::move(queue.front());
  queue.pop_front();
  --waiting_[static_cast<std::size_t>(channel)];
  peer.consumed += weight(message);
  // What all peers together leave unreported must stay well below the limit.
  if (peer.consumed - peer.consumed_reported > backlog_limit / 2 / size()) post(from, MessageKind::pulse, {});
  return message;
}

void Mesh::wait(Channel channel, microseconds patience) {
  Lock lock(mutex_);
  const bool was_congested = congested();
  await(lock, patience, [&] {
    return waiting_[static_cast<std::size_t>(channel)] != 0 || failed_ || (was_congested && !congested());
  });
  check();
}

void Mesh::check() const {
  if (failed_.load(std::memory_order_acquire)) throw Error(failure_);
}

void Mesh::fail(const std::string& reason) noexcept {
  const Lock lock(mutex_);
  announce_failure(worker_name(rank_) + ": " + reason);
}

void Mesh::post(unsigned to, MessageKind kind, Bytes message) {
  Peer& peer = peers_[to];
  const auto owner = std::make_shared<const Bytes>(std::move(message));
  FrameHeader header{.kind = kind, .sender = rank_, .message_size = owner->size(), .consumed = peer.consumed};
  peer.consumed_reported = peer.consumed;
  std::span<const std::byte> rest = owner->view();
  try {
    do {
      const std::size_t length = std::min(rest.size(), link_->frame_payload());
      header.sequence = peer.next_sequence++;
      link_->send(to, header, rest.first(length), owner);
      rest = rest.subspan(length);
    } while (!rest.empty());
  } catch (const std::exception& error) {
    set_failure(worker_name(rank_) + " cannot send to " + worker_name(to) + ": " + error.what());
  }
}

void Mesh::post_to_all(MessageKind kind, const Bytes& message) {
  for (unsigned to = 0; to < size(); ++to) {
    if (to != rank_ && !peers_[to].lost) post(to, kind, message);
  }
}

void Mesh::pump() {
  if (link_broken_) return;
  bool heard = false;
  try {
    link_->drain([&](std::span<const std::byte> header, std::span<const std::byte> payload) {
      accept(header, payload);
      heard = true;
    });
  } catch (const std::exception& error) {
    link_broken_ = true;  // what follows a bad frame cannot be trusted
    announce_failure(worker_name(rank_) + ": " + error.what());
  }
  if (heard) wake_waiters();
}

void Mesh::accept(std::span<const std::byte> header_bytes, std::span<const std::byte> payload) {
  const FrameHeader header = decode_frame_header(header_bytes, rank_, size());
  Peer& peer = peers_[header.sender];
  if (header.consumed < peer.acknowledged || header.consumed > peer.sent) {
    throw Error("malformed frame: it acknowledges what was never sent");
  }
  backlog_ -= header.consumed - std::exchange(peer.acknowledged, header.consumed);
  peer.silence = {};
  std::optional<Bytes> message = peer.assembler.add(header, payload);
  if (!message) return;
  switch (header.kind) {
    case MessageKind::collective:
    case MessageKind::engine:
      peer.inbox[static_cast<std::size_t>(header.kind)].push_back(std::move(*message));
      ++waiting_[static_cast<std::size_t>(header.kind)];
      break;
    case MessageKind::failure:
      set_failure(decode_outcome(message->view()).cause);
      break;
    case MessageKind::outcome:
      record_outcome(header.sender, decode_outcome(message->view()));
      break;
    case MessageKind::pulse:
      break;
  }
}

void Mesh::record_outcome(unsigned worker, Outcome outcome) {
  if (outcome.failed() && !first_throw_at_) first_throw_at_ = Clock::now();
  peers_[worker].outcome = std::move(outcome);
}

bool Mesh::await(Lock& lock, microseconds patience, FunctionRef<bool()> ready) {
  if (ready()) return true;
  const Clock::time_point start = Clock::now();
  while (true) {
    pump();
    if (ready()) return true;
    const auto waited = std::chrono::duration_cast<microseconds>(Clock::now() - start);
    if (waited >= patience) return false;
    const microseconds left = std::min<microseconds>(patience - waited, 1s);
    if (link_awaited_ || link_broken_) {
      news_.wait_for(lock, left);
    } else {
      link_awaited_ = true;
      lock.unlock();
      link_->await(left, waited);
      lock.lock();
      link_awaited_ = false;
      news_.notify_all();  // another waiter may have to take over
    }
  }
}

void Mesh::wake_waiters() {
  news_.notify_all();
  if (link_awaited_) link_->interrupt();
}

void Mesh::set_failure(const std::string& text) {
  if (failed_) return;
  failure_ = text;
  failed_at_ = Clock::now();
  failed_.store(true, std::memory_order_release);
  wake_waiters();
}

void Mesh::announce_failure(const std::string& text) {
  if (failed_) return;
  set_failure(text);
  post_to_all(MessageKind::failure, to_bytes(text));
}

void Mesh::check_liveness(duration<double> elapsed) {
  const bool finishing = peers_[rank_].outcome.has_value();
  for (unsigned worker = 0; worker < size(); ++worker) {
    Peer& peer = peers_[worker];
    if (worker == rank_ || peer.lost || (finishing && peer.outcome)) continue;
    peer.silence += elapsed;
    // No worker leaves in good order before it has this one's outcome.
    const bool gone = link_->severed(worker) && (!finishing || failed_ || peer.silence > parting_time);
    if (!gone && peer.silence <= options_.silence_timeout) continue;
    peer.lost = true;
    announce_failure(worker_name(worker) + " was lost: " +
                     (gone ? "its connection to " + worker_name(rank_) + " closed"
                           : worker_name(rank_) + " no longer hears from it"));
    wake_waiters();
  }
}

Outcome Mesh::verdict() const {
  for (unsigned worker = 0; worker < size(); ++worker) {
    std::optional<Outcome> thrown = peers_[worker].outcome;
    if (!thrown || !thrown->failed() || thrown->kind == Outcome::Kind::interrupted) continue;
    if (!std::ranges::all_of(peers_, [&](const Peer& peer) { return peer.outcome == thrown; })) {
      thrown->cause = worker_name(worker) + ": " + thrown->cause;
    }
    return *thrown;
  }
  if (failed_) return {Outcome::Kind::error, 1, failure_};
  Outcome job;
  for (const Peer& peer : peers_) {
    if (peer.outcome && peer.outcome->failed()) return {Outcome::Kind::error, 1, peer.outcome->cause};
    if (peer.outcome && job.status == 0) job.status = peer.outcome->status;
  }
  return job;
}

void Mesh::watch() {
  const duration<double> pulse_interval =
      std::min<duration<double>>(options_.silence_timeout / pulses_per_timeout, 1s);
  Lock lock(mutex_);
  Clock::time_point last_check = Clock::now();
  Clock::time_point last_pulse = last_check;
  while (!stopping_) {
    watchdog_driving_ = link_->needs_driving();
    if (watchdog_driving_ && !link_broken_) {
      lock.unlock();
      link_->await_room(watchdog_tick);
      lock.lock();
    } else {
      watchdog_call_.wait_for(lock, congested() ? congested_tick : watchdog_tick);
    }
    pump();
    const Clock::time_point now = Clock::now();
    if (stopping_ || now - last_check < watchdog_tick) continue;
    // Time in which this process did not run, as after Ctrl-Z, is not the others' silence.
    check_liveness(std::min<duration<double>>(now - std::exchange(last_check, now), 2 * pulse_interval));
    if (now - last_pulse >= pulse_interval) {
      last_pulse = now;
      post_to_all(MessageKind::pulse, {});
    }
    if (!failed_ && first_throw_at_ && now - *first_throw_at_ > throw_alike_time)
      set_failure(verdict().cause);
    if (failed_ && !peers_[rank_].outcome && now - failed_at_ > options_.grace && options_.abandon) {
      std::exchange(options_.abandon, nullptr)(verdict());
    }
  }
}

void Mesh::stop_watchdog() {
  {
    const Lock lock(mutex_);
    stopping_ = true;
  }
  watchdog_call_.notify_one();
  if (watchdog_.joinable()) watchdog_.join();
}

Outcome Mesh::finish(Outcome own) {
  Lock lock(mutex_);
  if (own.failed() && failed_ && own.cause == failure_) own.kind = Outcome::Kind::interrupted;
  const Bytes encoded = encode_outcome(own);
  record_outcome(rank_, decode_outcome(encoded.view()));
  post_to_all(MessageKind::outcome, encoded);
  const auto settled = [&] {
    return std::ranges::all_of(peers_, [](const Peer& peer) { return peer.outcome || peer.lost; }) ||
           (failed_ && Clock::now() - failed_at_ > options_.grace);
  };
  while (!await(lock, watchdog_tick, settled)) {
  }
  Outcome job = verdict();
  const bool orderly =
      std::ranges::all_of(peers_, [](const Peer& peer) { return peer.outcome && !peer.lost; });
  set_failure("the job has ended");  // for a Context that outlives it
  lock.unlock();
  stop_watchdog();
  std::exchange(link_, nullptr)->close(orderly);
  return job;
}

}  // namespace gasworks::detail

// The link between the workers of one machine. Each ordered pair has a ring buffer with one writer and one
// reader, so there is no lock that a dying worker could take with it. A worker with nothing to read sleeps on
// a futex.

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstring>
#include <deque>
#include <thread>
#include <vector>

#include <linux/futex.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include <gasworks/runtime/core/descriptor.hpp>
#include <gasworks/runtime/transport/shared_memory.hpp>

namespace gasworks::detail {
namespace {

using std::chrono::microseconds;
using std::chrono::steady_clock;
using namespace std::chrono_literals;

constexpr std::size_t line_bytes = 64;
/// For all the rings into one worker together, so that its memory does not grow with the count of workers.
/// It holds what an engine sends in one go, and still fits a core's cache.
constexpr std::size_t inbound_bytes = std::size_t{1} << 20U;
/// With several frames in a ring, the reader copies one while the writer copies the next.
constexpr std::size_t frames_per_ring = 4;
/// Longer than it takes to wake a sleeping core, or two workers would keep finding each other asleep.
constexpr microseconds ring_spin_time = 100us;
/// Workers that share a core first give it to each other, which costs less than sleeping and being woken.
constexpr int turns_before_sleep = 4;

void relax_core() {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

/// Lets one thread sleep until another, in any process, has news for it.
class alignas(line_bytes) EventCount {
 public:
  /// Read this before looking for news, and wait with it afterwards.
  std::uint32_t count() const { return count_.load(); }

  void notify() {
    ++count_;
    if (asleep_.load() && asleep_.exchange(false))
      syscall(SYS_futex, &count_, FUTEX_WAKE, 1, nullptr, nullptr, 0);
  }

  void wait(std::uint32_t seen, microseconds patience) {
    const timespec timeout{patience.count() / 1'000'000, patience.count() % 1'000'000 * 1000};
    asleep_ = true;
    if (count() == seen) syscall(SYS_futex, &count_, FUTEX_WAIT, seen, &timeout, nullptr, 0);
    asleep_ = false;
  }

 private:
  std::atomic<std::uint32_t> count_;
  std::atomic<bool> asleep_;
};

/// What stands before each payload in a ring.
struct Record {
  /// In place of a size: the next record is at the ring's start.
  static constexpr std::uint64_t wrap = ~std::uint64_t{0};

  static std::size_t bytes_for(std::size_t payload) {
    return (sizeof(Record) + payload + line_bytes - 1) / line_bytes * line_bytes;
  }

  std::uint64_t payload_size;
  FrameHeader header;
};

}  // namespace

/// How the others get one worker's attention. All zeroes is the state at the start, as for a Ring.
struct SharedMemory::Doorbell {
  /// For the thread in `await`: a frame has come, or there is room for one.
  EventCount news;
  /// For the thread in `await_room`, while none is in `await`.
  EventCount room;
  /// A bit for each worker that has written since the last `drain`.
  alignas(line_bytes) std::array<std::atomic<std::uint64_t>, most_workers / 64> senders;
  alignas(line_bytes) std::atomic<bool> awaiting;
  alignas(line_bytes) std::atomic<bool> closed;
  std::atomic<bool> gone;
};

/// Its records follow it in memory. Both counts are of bytes, and only ever grow.
struct SharedMemory::Ring {
  std::byte* records() { return reinterpret_cast<std::byte*>(this + 1); }

  alignas(line_bytes) std::atomic<std::uint64_t> written;
  alignas(line_bytes) std::atomic<std::uint64_t> read;
  std::atomic<bool> wants_room;
};

class SharedMemory::RingLink final : public Link {
 public:
  RingLink(const SharedMemory& memory, unsigned rank)
      : Link(rank, memory.workers_),
        memory_(memory),
        own_(memory.doorbell(rank)),
        capacity_(memory.ring_bytes_ - sizeof(Ring)),
        outbound_(size()) {}

  std::size_t frame_payload() const override {
    return std::min(largest_payload, capacity_ / frames_per_ring / line_bytes * line_bytes - sizeof(Record));
  }

  void send(unsigned to, const FrameHeader& header, std::span<const std::byte> payload,
            const std::shared_ptr<const Bytes>& owner) override {
    Outbound& outbound = outbound_[to];
    flush(to);
    if (outbound.queue.empty() && try_write(to, header, payload)) return;
    outbound.queue.push_back({header, payload, owner});
    ++queued_;
  }

  void drain(Sink sink) override {
    news_seen_.store(own_.news.count(), std::memory_order_release);
    room_seen_.store(own_.room.count(), std::memory_order_relaxed);
    for (unsigned to = 0; to < size() && queued_ != 0; ++to) flush(to);
    for (unsigned word = 0; word * 64 < size(); ++word) {
      if (own_.senders[word].load() == 0) continue;
      for (std::uint64_t bits = own_.senders[word].exchange(0); bits != 0; bits &= bits - 1)
        read_from(word * 64 + static_cast<unsigned>(std::countr_zero(bits)), sink);
    }
  }

  bool severed(unsigned peer) override { return memory_.doorbell(peer).gone; }
  bool needs_driving() const override { return queued_ != 0; }
  void allow_spinning(unsigned /*spare_cores*/) override { spinning_ = true; }

  void await(microseconds patience, microseconds /*waited*/) override {
    const std::uint32_t seen = news_seen_;
    // Another thread may have drained since, and so have counted the interruption as seen.
    if (interrupted_.exchange(false)) return;
    own_.awaiting = true;
    if (spinning_ && patience > 0us) {
      const microseconds spin = std::min(patience, ring_spin_time);
      const auto end = steady_clock::now() + spin;
      while (own_.news.count() == seen && steady_clock::now() < end) relax_core();
      patience -= spin;
    }
    for (int turn = 0; !spinning_ && turn < turns_before_sleep && own_.news.count() == seen; ++turn)
      std::this_thread::yield();
    if (patience > 0us && own_.news.count() == seen) own_.news.wait(seen, patience);
    own_.awaiting = false;
  }

  void await_room(microseconds patience) override {
    own_.room.wait(room_seen_.load(std::memory_order_relaxed), patience);
  }

  void interrupt() override {
    interrupted_ = true;
    own_.news.notify();
  }

  void close(bool orderly) override {
    own_.closed = true;
    const auto deadline = steady_clock::now() + closing_time(orderly);
    while (true) {
      drain([](auto /*header*/, auto /*payload*/) {});
      if (queued_ == 0 || steady_clock::now() > deadline) return;
      await(closing_time(false), {});
    }
  }

 private:
  struct Frame {
    FrameHeader header;
    std::span<const std::byte> payload;
    std::shared_ptr<const Bytes> owner;
  };
  struct Outbound {
    std::deque<Frame> queue;
    /// The ring's `read` when last looked at, as looking takes its cache line from the reader.
    std::uint64_t read = 0;
  };

  bool try_write(unsigned to, const FrameHeader& header, std::span<const std::byte> payload) {
    Ring& ring = memory_.ring(rank(), to);
    const std::uint64_t written = ring.written.load(std::memory_order_relaxed);
    const std::size_t bytes = Record::bytes_for(payload.size());
    std::size_t offset = written % capacity_;
    const std::size_t skipped = offset + bytes > capacity_ ? capacity_ - offset : 0;
    const std::uint64_t end = written + skipped + bytes;
    std::uint64_t& read = outbound_[to].read;
    if (end - read > capacity_) read = ring.read;
    if (end - read > capacity_) {
      ring.wants_room = true;
      // The reader may have made room just before it could see the wish.
      read = ring.read;
      if (end - read > capacity_) return false;
    }
    if (skipped != 0)
      std::memcpy(ring.records() + std::exchange(offset, 0), &Record::wrap, sizeof Record::wrap);
    const Record record{payload.size(), header};
    std::memcpy(ring.records() + offset, &record, sizeof record);
    if (!payload.empty())
      std::memcpy(ring.records() + offset + sizeof record, payload.data(), payload.size());
    ring.written.store(end, std::memory_order_release);

    Doorbell& doorbell = memory_.doorbell(to);
    doorbell.senders[rank() / 64] |= std::uint64_t{1} << (rank() % 64);
    doorbell.news.notify();
    return true;
  }

  void flush(unsigned to) {
    const Doorbell& reader = memory_.doorbell(to);
    for (std::deque<Frame>& queue = outbound_[to].queue; !queue.empty(); --queued_) {
      if (!try_write(to, queue.front().header, queue.front().payload) && !reader.closed && !reader.gone)
        return;
      queue.pop_front();
    }
  }

  void read_from(unsigned from, Sink sink) {
    Ring& ring = memory_.ring(from, rank());
    const std::uint64_t written = ring.written.load(std::memory_order_acquire);
    for (std::uint64_t read = ring.read.load(std::memory_order_relaxed); read < written; ring.read = read) {
      const std::span<const std::byte> rest = std::span(ring.records(), capacity_).subspan(read % capacity_);
      ByteReader reader(rest);
      std::uint64_t payload_size = 0;
      reader.copy_to(&payload_size, sizeof payload_size);
      if (payload_size == Record::wrap) {
        read += rest.size();
        continue;
      }
      const std::span<const std::byte> header = reader.take(sizeof(FrameHeader));
      sink(header, reader.take(payload_size));
      read += Record::bytes_for(payload_size);
    }
    if (!ring.wants_room || !ring.wants_room.exchange(false)) return;
    Doorbell& writer = memory_.doorbell(from);
    writer.news.notify();
    // Whoever leaves `await` drains, so the other thread need not wake.
    if (!writer.awaiting) writer.room.notify();
  }

  const SharedMemory& memory_;
  Doorbell& own_;
  std::size_t capacity_;
  std::vector<Outbound> outbound_;
  std::size_t queued_ = 0;
  std::atomic<bool> spinning_ = false;
  std::atomic<bool> interrupted_ = false;
  // As of the last `drain`.
  std::atomic<std::uint32_t> news_seen_ = 0;
  std::atomic<std::uint32_t> room_seen_ = 0;
};

SharedMemory::SharedMemory(unsigned workers)
    : workers_(workers), ring_bytes_(inbound_bytes / std::bit_ceil(std::max(workers, 2U) - 1)) {
  if (workers > most_workers) throw UsageError("one machine runs at most 256 workers");
  void* mapping =
      mmap(nullptr, bytes(), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapping == MAP_FAILED) throw_errno("cannot map the memory that the workers share");
  memory_ = static_cast<std::byte*>(mapping);
}

SharedMemory::~SharedMemory() { munmap(memory_, bytes()); }

std::unique_ptr<Link> SharedMemory::link_for(unsigned rank) const {
  return std::make_unique<RingLink>(*this, rank);
}

void SharedMemory::mark_gone(unsigned rank) const { doorbell(rank).gone = true; }

std::size_t SharedMemory::bytes() const { return workers_ * (workers_ * ring_bytes_ + sizeof(Doorbell)); }

SharedMemory::Doorbell& SharedMemory::doorbell(unsigned worker) const {
  return reinterpret_cast<Doorbell*>(memory_ + ring_bytes_ * workers_ * workers_)[worker];
}

SharedMemory::Ring& SharedMemory::ring(unsigned from, unsigned to) const {
  return *reinterpret_cast<Ring*>(memory_ + ring_bytes_ * (to * workers_ + from));
}

}  // namespace gasworks::detail

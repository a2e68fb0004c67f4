#include <array>
#include <atomic>
#include <optional>

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_sort.h>
#include <oneapi/tbb/task_arena.h>

#include <gasworks/runtime/core/control_group.hpp>
#include <gasworks/runtime/threads/atomics.hpp>
#include <gasworks/runtime/threads/threads.hpp>

#ifdef GASWORKS_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

namespace gasworks::detail {
namespace {

/// ThreadSanitizer cannot see into oneTBB, so it is told where work changes threads. Lanes are ordered only
/// against their caller, and a race between two of them is still found.
#ifdef GASWORKS_THREAD_SANITIZER
void run_lanes(tbb::task_arena& arena, unsigned lanes, FunctionRef<void(unsigned)> body) {
  struct OnExit {
    ~OnExit() { tell(point); }
    void (*tell)(void*);
    void* point;
  };
  char start = 0;
  char end = 0;
  __tsan_release(&start);
  const OnExit join{__tsan_acquire, &end};
  arena.execute([&] {
    tbb::parallel_for(
        0U, lanes, 1U,
        [&](unsigned lane) {
          __tsan_acquire(&start);
          const OnExit finish{__tsan_release, &end};
          body(lane);
        },
        tbb::simple_partitioner());
  });
}

void sort_values(tbb::task_arena& /*arena*/, std::span<std::uint64_t> values) {
  std::sort(values.begin(), values.end());
}
#else
void run_lanes(tbb::task_arena& arena, unsigned lanes, FunctionRef<void(unsigned)> body) {
  arena.execute([&] { tbb::parallel_for(0U, lanes, 1U, body, tbb::simple_partitioner()); });
}

void sort_values(tbb::task_arena& arena, std::span<std::uint64_t> values) {
  arena.execute([&] { tbb::parallel_sort(values.begin(), values.end()); });
}
#endif

unsigned core_count() { return static_cast<unsigned>(tbb::info::default_concurrency()); }

/// oneTBB knows which cores the process may use, but not its CPU quota.
unsigned default_count() {
  static const unsigned quota = control_group_limits().cores;
  return std::min(core_count(), quota);
}

}  // namespace

struct Threads::Arena {
  explicit Arena(unsigned count) : arena(static_cast<int>(count)) {
    // An arena alone never gets more threads than there are cores.
    if (count > core_count()) oversubscription.emplace(tbb::global_control::max_allowed_parallelism, count);
  }

  std::optional<tbb::global_control> oversubscription;
  tbb::task_arena arena;
};

Threads::Threads(unsigned count)
    : count_(count == 0 ? default_count() : count), arena_(std::make_unique<Arena>(count_)) {}

Threads::~Threads() = default;

void Threads::each_lane(unsigned lanes, FunctionRef<void(unsigned)> body) const {
  if (lanes <= 1) {
    body(0);
    return;
  }
  run_lanes(arena_->arena, lanes, body);
}

void Threads::deal(std::size_t chunks, FunctionRef<void(unsigned, std::size_t)> body) const {
  const auto lanes = static_cast<unsigned>(std::min<std::size_t>(chunks, count_));
  if (lanes <= 1) {
    for (std::size_t chunk = 0; chunk < chunks; ++chunk) body(0, chunk);
    return;
  }
  const unsigned hands = std::min(lanes, most_hands);
  std::array<Padded<std::atomic<std::size_t>>, most_hands> taken;
  each_lane(lanes, [&taken, hands, chunks, body](unsigned lane) {
    for (unsigned turn = 0; turn < hands; ++turn) {
      const unsigned hand = (lane + turn) % hands;
      for (std::size_t chunk = 0;
           (chunk = hand + hands * taken[hand].value.fetch_add(1, std::memory_order_relaxed)) < chunks;) {
        body(lane, chunk);
      }
    }
  });
}

void Threads::sort(std::span<std::uint64_t> values) const { sort_values(arena_->arena, values); }

}  // namespace gasworks::detail

#include <optional>

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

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
#else
void run_lanes(tbb::task_arena& arena, unsigned lanes, FunctionRef<void(unsigned)> body) {
  arena.execute([&] { tbb::parallel_for(0U, lanes, 1U, body, tbb::simple_partitioner()); });
}
#endif

unsigned core_count() { return static_cast<unsigned>(tbb::info::default_concurrency()); }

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
    : count_(count == 0 ? core_count() : count), arena_(std::make_unique<Arena>(count_)) {}

Threads::~Threads() = default;

void Threads::each_lane(unsigned lanes, FunctionRef<void(unsigned)> body) const {
  if (lanes <= 1) {
    body(0);
    return;
  }
  run_lanes(arena_->arena, lanes, body);
}

void Threads::enter(FunctionRef<void()> body) const { arena_->arena.execute(body); }

}  // namespace gasworks::detail

#include <optional>

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <gasworks/runtime/threads/threads.hpp>

namespace gasworks::detail {
namespace {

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
  arena_->arena.execute([&] { tbb::parallel_for(0U, lanes, 1U, body, tbb::simple_partitioner()); });
}

void Threads::enter(FunctionRef<void()> body) const { arena_->arena.execute(body); }

}  // namespace gasworks::detail

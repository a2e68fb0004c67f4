#include <algorithm>

#include <gasworks/engine/async/task_queue.hpp>

namespace gasworks::detail {

TaskQueue::TaskQueue(Scheduler scheduler, std::uint64_t limit, unsigned lanes)
    : scheduler_(scheduler), lanes_(lanes), next_sweep_(scheduler == Scheduler::sweep ? limit : 0) {}

void TaskQueue::push(std::span<const std::uint64_t> tasks, std::span<const std::int64_t> levels) {
  if (tasks.empty()) return;
  const Locked locked(lock_);
  std::uint64_t added = tasks.size();
  if (scheduler_ == Scheduler::sweep) {
    for (const std::uint64_t task : tasks) {
      added -= next_sweep_.contains(task) ? 1 : 0;
      next_sweep_.insert(task);
    }
  } else if (levels.empty()) {
    ready_.insert(ready_.end(), tasks.begin(), tasks.end());
  } else {
    auto bucket = buckets_.try_emplace(levels[0]).first;
    for (std::size_t index = 0; index < tasks.size(); ++index) {
      if (bucket->first != levels[index]) bucket = buckets_.try_emplace(levels[index]).first;
      bucket->second.push_back(tasks[index]);
    }
  }
  size_ += added;
}

void TaskQueue::start_sweep() {
  next_sweep_.list_lines(lines_);
  next_sweep_.for_each(lines_, [&](std::uint64_t task) { ready_.push_back(task); });
  next_sweep_.clear(lines_);
}

bool TaskQueue::pop(std::vector<std::uint64_t>& batch) {
  if (empty()) return false;
  const Locked locked(lock_);
  if (empty()) return false;
  if (scheduler_ == Scheduler::sweep && ready_.empty()) start_sweep();
  std::deque<std::uint64_t>& source = ready_.empty() ? buckets_.begin()->second : ready_;
  // Few tasks are shared out finely, so that no lane is left without.
  const auto count =
      static_cast<std::ptrdiff_t>(std::min<std::size_t>(512, (source.size() + lanes_ - 1) / lanes_));
  batch.assign(source.begin(), source.begin() + count);
  source.erase(source.begin(), source.begin() + count);
  if (&source != &ready_ && source.empty()) buckets_.erase(buckets_.begin());
  size_ -= batch.size();
  return true;
}

}  // namespace gasworks::detail

#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <map>
#include <span>
#include <vector>

#include <gasworks/engine/options.hpp>
#include <gasworks/runtime/threads/index_set.hpp>

namespace gasworks::detail {

/// A worker's scheduler. Lanes push and pop in batches, so that one lock serves them all.
class TaskQueue {
 public:
  /// Tasks are numbers below `limit`.
  TaskQueue(Scheduler scheduler, std::uint64_t limit, unsigned lanes);

  /// `levels` is empty, or has one for each task; the priority scheduler runs low levels first.
  void push(std::span<const std::uint64_t> tasks, std::span<const std::int64_t> levels = {});
  /// Replaces `batch` with the next tasks. False if there are none.
  bool pop(std::vector<std::uint64_t>& batch);
  bool empty() const { return size_.load() == 0; }

 private:
  void start_sweep();

  Scheduler scheduler_;
  unsigned lanes_;
  SpinLock lock_{};
  std::atomic<std::uint64_t> size_{0};
  /// All tasks in order of arrival, or the rest of this sweep.
  std::deque<std::uint64_t> ready_;
  IndexSet next_sweep_;
  Lines lines_;
  std::map<std::int64_t, std::deque<std::uint64_t>> buckets_;
};

}  // namespace gasworks::detail

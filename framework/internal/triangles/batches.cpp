#include <algorithm>
#include <array>
#include <utility>

#include <gasworks/internal/triangles/batches.hpp>

namespace gasworks::detail {

void Batches::add(unsigned lane, std::span<const EdgeTask> tasks) {
  const auto put = boxes_.writer(lane);
  for (const EdgeTask& task : tasks) put(task.target, task);
}

void Batches::sort(unsigned owner) {
  Batch& batch = batches_[owner];
  std::size_t count = 0;
  boxes_.for_boxes(owner, [&](const std::vector<EdgeTask>& box) { count += box.size(); });
  if (batch.room.size() < 2 * count) batch.room = Array<EdgeTask>(3 * count, Content::unset);
  EdgeTask* const sorted = batch.room.data();
  EdgeTask* const spare = sorted + count;
  batch.sorted = {sorted, count};

  // Two passes over the low bits are enough to bring equal hubs together, nearly always.
  // The counts of so large a digit stay in the nearest cache.
  constexpr unsigned digit_bits = 10;
  const unsigned bits = std::min<unsigned>(digit_bits, std::bit_width(count));
  const std::uint32_t mask = (1U << bits) - 1;
  std::array<std::uint32_t, 1U << digit_bits> low;
  std::array<std::uint32_t, 1U << digit_bits> high;
  std::fill_n(low.begin(), mask + 1, 0);
  std::fill_n(high.begin(), mask + 1, 0);
  boxes_.for_boxes(owner, [&](const std::vector<EdgeTask>& box) {
    for (const EdgeTask& task : box) {
      ++low[task.target & mask];
      ++high[(task.target >> bits) & mask];
    }
  });
  for (std::uint32_t digit = 0, low_start = 0, high_start = 0; digit <= mask; ++digit) {
    low_start += std::exchange(low[digit], low_start);
    high_start += std::exchange(high[digit], high_start);
  }
  boxes_.for_boxes(owner, [&](std::vector<EdgeTask>& box) {
    for (const EdgeTask& task : box) spare[low[task.target & mask]++] = task;
    box.clear();
  });
  for (const EdgeTask& task : std::span(spare, count)) sorted[high[(task.target >> bits) & mask]++] = task;
}

void Batches::run(FunctionRef<std::uint64_t(const EdgeTask&)> work_of,
                  FunctionRef<void(unsigned, std::span<const EdgeTask>)> body) {
  std::size_t longest = 0;
  for (const Batch& batch : batches_) longest = std::max(longest, batch.sorted.size());
  // What a search costs before it touches a list, in edges.
  constexpr std::uint64_t work_per_task = 16;
  std::uint64_t work = work_per_task * longest;
  for (const Batch& batch : batches_) {
    for (std::size_t index = 0; index < batch.sorted.size() && work < least_parallel_work; ++index)
      work += work_of(batch.sorted[index]);
  }
  if (work < least_parallel_work) {
    for (const Batch& batch : batches_) body(0, batch.sorted);
    return;
  }
  // Enough for the lanes to end together, and few enough that most hubs stay in one part.
  constexpr std::size_t most_parts = 24;
  const std::size_t parts = std::min<std::size_t>(longest, most_parts);
  threads_.deal(parts * owners(), [&](unsigned lane, std::size_t chunk) {
    const std::span<const EdgeTask> tasks = batches_[chunk % owners()].sorted;
    const std::size_t part = chunk / owners();
    const std::size_t first = tasks.size() * part / parts;
    body(lane, tasks.subspan(first, tasks.size() * (part + 1) / parts - first));
  });
}

}  // namespace gasworks::detail

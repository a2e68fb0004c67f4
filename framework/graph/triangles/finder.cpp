#include <algorithm>
#include <array>
#include <bit>

#include <gasworks/graph/triangles/finder.hpp>

namespace gasworks::detail {
namespace {

/// Large enough for hubs to repeat, and small enough to be sorted within the cache.
constexpr std::uint64_t batch_size = 16384;

}  // namespace

TriangleFinder::TriangleFinder(const Threads& threads, const EdgeTable& table, const State* states)
    : threads_(threads), table_(table), states_(states), batches_(threads.count()) {
  LocalEdge longest = 0;
  for (LocalVertex vertex = 0; vertex < table.vertex_count(); ++vertex) {
    longest = std::max(longest, table.offsets[vertex + 1] - table.offsets[vertex]);
  }
  for (unsigned lane = 0; lane < threads.count(); ++lane) {
    cursors_.push_back(std::make_unique<TriangleCursor>(table, states, longest));
  }
}

void TriangleFinder::need_lists() {
  if (lists_) return;
  lists_.emplace(threads_, table_, states_);
  for (const auto& cursor : cursors_) cursor->use_lists(*lists_);
  const std::size_t most_tasks = std::min(batch_size + IndexSet::line_bits, table_.size());
  for (Batch& batch : batches_) {
    batch.tasks.reserve(most_tasks);
    batch.spare.reserve(most_tasks);
  }
}

void TriangleFinder::note_removed(const IndexSet& removed, const Lines& lines, std::uint64_t count,
                                  bool need) {
  const bool fresh = !lists_;
  if (need) need_lists();
  if (lists_) lists_->count_dead(removed, lines, count, fresh);
}

void TriangleFinder::compact() {
  if (!lists_) return;
  lists_->compact();
  for (const auto& cursor : cursors_) cursor->use_lists(*lists_);
}

void TriangleFinder::add_tasks(const IndexSet& set, Words words, Batch& batch) const {
  for_edges_with_sources(table_, set, words, [&](LocalEdge edge, LocalVertex source) {
    batch.tasks.push_back({edge & 0x7fffffffffffffffU, 1, source, table_.targets[edge]});
  });
  // Apart from the loop above, these cache misses overlap.
  for (EdgeTask& task : batch.tasks) {
    const LocalVertex source = task.hub;
    const LocalVertex target = task.other;
    const std::uint64_t source_rank = (std::uint64_t{lists_->head(source).length} << 32U) | ~source;
    const std::uint64_t target_rank = (std::uint64_t{lists_->head(target).length} << 32U) | ~target;
    const bool stays = source_rank > target_rank;
    task.hub_is_source = stays ? 1 : 0;
    task.hub = stays ? source : target;
    task.other = source ^ target ^ task.hub;
  }
}

void TriangleFinder::sort_by_hub(Batch& batch) const {
  std::vector<EdgeTask>& tasks = batch.tasks;
  if (tasks.size() < 48) {
    std::sort(tasks.begin(), tasks.end(),
              [](const EdgeTask& left, const EdgeTask& right) { return left.hub < right.hub; });
    return;
  }
  // Two passes over the low bits are enough to bring equal hubs together, nearly always.
  const unsigned bits = std::min<unsigned>(11, std::bit_width(tasks.size()));
  const std::uint32_t mask = (1U << bits) - 1;
  batch.spare.resize(tasks.size());
  std::array<std::uint32_t, 2048> next;
  for (const unsigned shift : {0U, bits}) {
    std::fill_n(next.begin(), mask + 1, 0);
    for (const EdgeTask& task : tasks) ++next[(task.hub >> shift) & mask];
    for (std::uint32_t digit = 0, start = 0; digit <= mask; ++digit)
      start += std::exchange(next[digit], start);
    for (const EdgeTask& task : tasks) batch.spare[next[(task.hub >> shift) & mask]++] = task;
    tasks.swap(batch.spare);
  }
}

void TriangleFinder::for_batches(const IndexSet& set, const Lines& lines, std::uint64_t count,
                                 FunctionRef<void(unsigned, std::span<const EdgeTask>)> body) {
  if (count == 0) return;
  need_lists();
  const auto fill = [&](Batch& batch, std::size_t first_line, std::size_t last_line) {
    batch.tasks.clear();
    add_tasks(set, {lines.data(), first_line * IndexSet::line_words, last_line * IndexSet::line_words},
              batch);
    sort_by_hub(batch);
    return std::span<const EdgeTask>(batch.tasks);
  };
  if (count <= batch_size) {
    const std::span<const EdgeTask> tasks = fill(batches_[0], 0, lines.size());
    std::uint64_t work = 0;
    for (std::size_t index = 0; index < tasks.size() && work < least_parallel_work; ++index) {
      work += 16 + lists_->head(tasks[index].other).length;
    }
    const std::size_t grain =
        work < least_parallel_work ? tasks.size() : tasks.size() / (16 * threads_.count()) + 1;
    threads_.for_chunks(tasks.size(), grain, [&](unsigned lane, std::size_t first, std::size_t last) {
      body(lane, tasks.subspan(first, last - first));
    });
    return;
  }

  const std::uint64_t wanted = std::min(batch_size, count / (8 * threads_.count()) + 1);
  std::vector<std::size_t> starts{0};
  std::uint64_t held = 0;
  for (std::size_t index = 0; index < lines.size(); ++index) {
    for (std::size_t word = 0; word < IndexSet::line_words; ++word) {
      held += count_bits(set.word(lines[index] * IndexSet::line_words + word));
    }
    if (held < wanted && index + 1 < lines.size()) continue;
    starts.push_back(index + 1);
    held = 0;
  }
  threads_.for_chunks(starts.size() - 1, 1, [&](unsigned lane, std::size_t batch, std::size_t /*last*/) {
    body(lane, fill(batches_[lane], starts[batch], starts[batch + 1]));
  });
}

}  // namespace gasworks::detail

#include <algorithm>

#include <gasworks/internal/triangles/finder.hpp>

namespace gasworks::detail {
namespace {

/// For each lane: enough edges for hubs to repeat, and few enough to be sorted within the cache.
constexpr std::uint64_t batch_size = 32768;
/// Finding an edge's ends and filing it costs about as much as touching so many edges.
constexpr std::uint64_t work_per_edge = 6;

}  // namespace

TriangleFinder::TriangleFinder(const Threads& threads, const EdgeTable& table,
                               std::function<const SourceIndex&()> sources, const State* states,
                               const TriangleShare* share)
    : threads_(threads), table_(table), states_(states), sources_(std::move(sources)), batches_(threads) {
  for (unsigned lane = 0; lane < threads.count(); ++lane) {
    cursors_.push_back(std::make_unique<TriangleCursor>(table, states, share));
  }
}

void TriangleFinder::need_lists() {
  if (lists_) return;
  lists_.emplace(threads_, table_, states_);

  for (const auto& cursor : cursors_) cursor->use_lists(*lists_);
}

bool TriangleFinder::fits_one_slab(const Active& edges) const {
  return edges.count <= batch_size * threads_.count();
}

void TriangleFinder::for_slabs(const Active& edges, FunctionRef<void(unsigned, std::span<EdgeTask>)> find,
                               FunctionRef<void(unsigned)> take, FunctionRef<void()> finish) {
  const SourceIndex& sources = sources_();
  const auto run_slab = [&](const Lines& lines, std::uint64_t count) {
    const std::uint64_t work = work_per_edge * count;
    for_words(threads_, lines, work, [&](unsigned lane, Words words) {
      sources.for_tasks(edges.set, words, [&](std::span<EdgeTask> tasks) { find(lane, tasks); });
    });
    const unsigned owners = batches_.owners();
    threads_.for_chunks(owners, work < least_parallel_work ? owners : 1,
                        [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
                          for (std::size_t owner = first; owner < last; ++owner)
                            take(static_cast<unsigned>(owner));
                        });
    finish();
  };
  if (fits_one_slab(edges)) return run_slab(edges.lines, edges.count);
  Lines slab;
  std::uint64_t count = 0;
  for (const std::uint32_t line : edges.lines) {
    slab.push_back(line);
    count += edges.set.count(line);
    if (count < batch_size * threads_.count() && line != edges.lines.back()) continue;
    run_slab(slab, std::exchange(count, 0));
    slab.clear();
  }
}

void TriangleFinder::note_removed(const Active& removed, bool need, bool only_breaking_search) {
  const bool fresh = !lists_;
  if (need) need_lists();
  if (!lists_ || removed.count == 0) return;
  sorted_ = only_breaking_search && fits_one_slab(removed);
  const auto keep = [states = states_](std::span<EdgeTask> tasks, State flags) {
    std::size_t kept = 0;
    for (const EdgeTask task : tasks) {
      tasks[kept] = task;
      kept += (states[task.edge] & flags) == State::breaking ? 1 : 0;
    }
    return tasks.first(kept);
  };
  lists_->begin_removal(removed.lines);
  for_slabs(
      removed,
      [&](unsigned lane, std::span<EdgeTask> tasks) {
        // New lists lack the others.
        if (fresh) tasks = keep(tasks, State::breaking);
        lists_->note_removed(lane, tasks);
        if (sorted_) batches_.add(lane, keep(tasks, State::breaking | State::ghost));
      },
      [&](unsigned owner) {
        lists_->count_dead(owner);
        if (sorted_) batches_.sort(owner);
      },
      [] {});
}

void TriangleFinder::compact() {
  if (!lists_) return;
  lists_->compact();
  for (const auto& cursor : cursors_) cursor->use_lists(*lists_);
}

void TriangleFinder::for_batches(const Active& edges,
                                 FunctionRef<void(unsigned, std::span<const EdgeTask>)> body) {
  const bool sorted = std::exchange(sorted_, false);
  if (edges.count == 0) return;
  need_lists();
  const auto run = [&] {
    batches_.run([&](const EdgeTask& task) { return lists_->head(task.source).length; }, body);
  };
  if (sorted) return run();
  for_slabs(
      edges, [&](unsigned lane, std::span<EdgeTask> tasks) { batches_.add(lane, tasks); },
      [&](unsigned owner) { batches_.sort(owner); }, run);
}

}  // namespace gasworks::detail

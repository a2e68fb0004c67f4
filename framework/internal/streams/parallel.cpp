#include <algorithm>
#include <vector>

#include <gasworks/internal/streams/parallel.hpp>

namespace gasworks {
namespace {

/// Each worker adds up one share of the block, and sends the sums to all.
void sum_block(const Context& context, std::span<std::uint64_t> block) {
  const unsigned workers = context.workers();
  const auto share_of = [&](std::size_t worker) {
    const std::size_t first = block.size() * worker / workers;
    return block.subspan(first, block.size() * (worker + 1) / workers - first);
  };
  std::vector<detail::Bytes> shares;
  shares.reserve(workers);
  for (unsigned worker = 0; worker < workers; ++worker) shares.emplace_back(std::as_bytes(share_of(worker)));

  const std::span<std::uint64_t> own = share_of(context.rank());
  std::ranges::fill(own, 0);
  for (const detail::Bytes& share : detail::exchange(context, std::move(shares))) {
    detail::ByteReader reader(share);
    for (std::uint64_t& counter : own) counter += detail::read<std::uint64_t>(reader);
  }

  const auto sums = detail::exchange(context, std::vector(workers, detail::Bytes(std::as_bytes(own))));
  for (unsigned worker = 0; worker < workers; ++worker) {
    detail::ByteReader(sums[worker]).copy_to(share_of(worker).data(), share_of(worker).size_bytes());
  }
}

}  // namespace

void for_each_task(const Context& context, std::size_t tasks,
                   const std::function<void(unsigned, std::size_t)>& body) {
  context.detail().pool.for_chunks(
      tasks, 1, [&](unsigned lane, std::size_t task, std::size_t /*end*/) { body(lane, task); });
}

void sum_counters_over_workers(const Context& context, std::span<std::uint64_t> counters) {
  if (context.workers() == 1) return;
  const std::vector<std::size_t> sizes = detail::all_gather(context, counters.size());
  if (std::ranges::count(sizes, sizes[0]) != std::ssize(sizes)) {
    throw Error("the workers have different numbers of counters to add up");
  }
  constexpr std::size_t block = std::size_t{1} << 19U;
  for (std::size_t first = 0; first < counters.size(); first += block) {
    sum_block(context, counters.subspan(first, std::min(block, counters.size() - first)));
  }
}

}  // namespace gasworks

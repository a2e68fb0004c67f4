#include <algorithm>

#include <gasworks/internal/loading/id_ranges.hpp>
#include <gasworks/internal/placement/ranges.hpp>

namespace gasworks::detail {
namespace {

/// What a worker keeps about one range then fits a core's cache.
constexpr std::uint64_t ids_per_range = 32768;
/// The ranges only share out work, so a rough balance does.
constexpr std::size_t samples_per_id_range = 16;

}  // namespace

IdRanges::IdRanges(const Context& context, std::span<const VertexId> ids)
    : rounds_(all_sum(context, std::uint64_t{ids.size()}) / context.workers() / ids_per_range + 1),
      splitters_(choose_splitters<VertexId>(context, rounds_ * context.workers(), samples_per_id_range,
                                            ids.size(), [&](std::size_t index) { return ids[index]; })) {}

std::span<const VertexId> IdRanges::served(std::span<const VertexId> ids, unsigned worker,
                                           std::size_t round) const {
  const std::size_t range = worker * rounds_ + round;
  return {range == 0 ? ids.begin() : std::ranges::lower_bound(ids, splitters_[range - 1]),
          range == splitters_.size() ? ids.end() : std::ranges::lower_bound(ids, splitters_[range])};
}

}  // namespace gasworks::detail

// The vertices are put in a line on which neighbours tend to stand close, and the line is cut into one
// stretch for each worker. An edge goes with its end of lower degree, as in the hybrid cut. The order of the
// ids is tried first, as it costs nothing and is often that of a map or a crawl. If it cuts many edges, the
// vertices are ordered by Voronoi cell. A sample of the edges judges each order, and balances the stretches.

#include <algorithm>
#include <array>
#include <bit>
#include <utility>
#include <vector>

#include <gasworks/internal/placement/cells.hpp>
#include <gasworks/internal/placement/locality.hpp>
#include <gasworks/internal/placement/moves.hpp>
#include <gasworks/internal/placement/ranges.hpp>

namespace gasworks::detail {
namespace {

/// A worker's share of the edges then comes out right to about 1%.
constexpr std::uint64_t sampled_edges_per_worker = 16384;
/// Taken at even steps from the sorted samples, so these few add little error.
constexpr std::size_t splitter_samples_per_worker = 512;
/// Cells seldom cut less than this part of the edges, so they are not grown to improve on it.
constexpr double good_cut = 0.05;

/// Nor can they follow edges at hubs, so they are not grown where more than this part of the edges is such.
constexpr double most_at_hubs = 0.5;
/// Few workers have few mirrors to save, so with them a smaller part is reason enough.
constexpr double at_hubs_per_worker = 0.05;
/// 2^64 over the golden ratio. One product with it is hash enough to draw a sample.
constexpr std::uint64_t fibonacci_factor = 0x9e3779b97f4a7c15U;

/// The lighter end, and the other.
using SampledEdge = std::pair<VertexId, VertexId>;

/// Collective. An edge is chosen by its hash, and sent where its repeats go, so that it counts once.
std::vector<SampledEdge> sample_edges(const Context& context, const EdgeShare& share, const IdSlots& slots,
                                      const Array<SlotDegree>& degrees) {
  const std::uint64_t threshold =
      ~std::uint64_t{0} / (slots.edges() / (sampled_edges_per_worker * context.workers()) + 1);
  std::vector<std::vector<SampledEdge>> found(share.blocks.size());
  context.detail().pool.deal(found.size(), [&](unsigned /*lane*/, std::size_t block) {
    visit_edges(share.blocks[block], [&](VertexId source, VertexId target) {
      if ((std::rotl(std::min(source, target), 32) ^ std::max(source, target)) * fibonacci_factor >
              threshold ||
          source == target)
        return;
      const VertexId lighter = lighter_end(source, target, degrees[slots(source)], degrees[slots(target)]);
      found[block].emplace_back(lighter, lighter == source ? target : source);
    });
  });
  std::vector<Bytes> messages(context.workers());
  for (const std::vector<SampledEdge>& part : found) {
    for (const auto& [lighter, heavier] : part)
      write(messages[mix(lighter, heavier) % context.workers()], lighter, heavier);
  }
  std::vector<SampledEdge> sample;
  for (const Bytes& message : exchange(context, std::move(messages))) {
    for (ByteReader reader(message); !reader.done();) {
      const auto lighter = read<VertexId>(reader);
      sample.emplace_back(lighter, read<VertexId>(reader));
    }
  }
  std::ranges::sort(sample);
  sample.erase(std::unique(sample.begin(), sample.end()), sample.end());
  return sample;
}

/// An order of the vertices, cut into stretches with equally many edges.
class Stretches {
 public:
  /// Collective. The order is by cell, if there are any, and then by id.
  Stretches(const Context& context, const IdSlots& slots, Array<CellNumber> cells,
            const std::vector<SampledEdge>& sample)
      : slots_(slots),
        cells_(std::move(cells)),
        dropped_bits_(std::bit_width((slots.highest_id() - slots.lowest_id()) >> id_bits)) {
    std::vector<std::uint64_t> keys;
    keys.reserve(sample.size());
    for (const SampledEdge& edge : sample) keys.push_back(key_of(edge.first));
    if (!cells_.empty()) std::ranges::sort(keys);
    splitters_ = choose_splitters<std::uint64_t>(context, context.workers(), splitter_samples_per_worker,
                                                 keys.size(), [&](std::size_t index) { return keys[index]; });
  }

  std::size_t worker_of(VertexId id) const { return range_of<std::uint64_t>(key_of(id), splitters_); }

  /// Gives each of some edges the worker of its lighter end.
  void route(const EdgeBlock& block, std::size_t first, std::size_t last, const SlotDegree* degrees,
             WorkerNumber* workers) const {
    std::array<VertexId, edges_per_batch> ends;
    for (; first < last; first += ends.size()) {
      const std::size_t count = std::min(ends.size(), last - first);
      visit_slots(block, first, first + count, slots_, degrees,
                  [&](std::size_t edge, std::size_t from, std::size_t to) {
                    ends[edge - first] =
                        lighter_end(block.source(edge), block.target(edge), degrees[from], degrees[to]);
                    if (!cells_.empty()) prefetch(&cells_[slots_(ends[edge - first])]);
                  });
      for (const VertexId end : std::span(ends).first(count))
        *workers++ = static_cast<WorkerNumber>(worker_of(end));
    }
  }

  /// Collective. The part of the edges whose ends lie in two stretches. An edge to a hub counts for little,
  /// as that has a mirror on every worker in any case.
  double cut(const Context& context, const std::vector<SampledEdge>& sample,
             const Array<SlotDegree>& degrees) const {
    double cut = 0;
    double all = 0;
    for (const auto& [lighter, heavier] : sample) {
      const double weight = 1.0 / (context.workers() + degrees[slots_(heavier)]);
      all += weight;
      if (worker_of(lighter) != worker_of(heavier)) cut += weight;
    }
    all = all_sum(context, all);
    return all == 0 ? 0 : all_sum(context, cut) / all;
  }

 private:
  /// What a key has left beside the cell.
  static constexpr unsigned id_bits = 64 - 8 * sizeof(CellNumber);

  std::uint64_t key_of(VertexId id) const {
    if (cells_.empty()) return id;
    return std::uint64_t{cells_[slots_(id)]} << id_bits | (id - slots_.lowest_id()) >> dropped_bits_;
  }

  IdSlots slots_;
  Array<CellNumber> cells_;
  unsigned dropped_bits_;
  std::vector<std::uint64_t> splitters_;
};

/// Collective.
bool is_ruled_by_hubs(const Context& context, const std::vector<SampledEdge>& sample, const IdSlots& slots,
                      const Array<SlotDegree>& degrees) {
  const auto at_hub = [&](const SampledEdge& edge) { return degrees[slots(edge.second)] >= hub_degree; };
  const auto at_hubs = all_sum(context, static_cast<double>(std::ranges::count_if(sample, at_hub)));
  const auto all = all_sum(context, static_cast<double>(sample.size()));
  return at_hubs > all * std::min(most_at_hubs, at_hubs_per_worker * context.workers());
}

Stretches choose_stretches(const Context& context, const EdgeShare& share, const IdSlots& slots,
                           const Array<SlotDegree>& degrees) {
  const std::vector<SampledEdge> sample = sample_edges(context, share, slots, degrees);
  Stretches by_id(context, slots, {}, sample);
  const double cut_by_id = by_id.cut(context, sample, degrees);
  if (cut_by_id <= good_cut || is_ruled_by_hubs(context, sample, slots, degrees)) return by_id;
  Stretches by_cell(context, slots, grow_cells(context, share, slots, degrees), sample);
  return std::move(by_cell.cut(context, sample, degrees) < cut_by_id ? by_cell : by_id);
}

}  // namespace

void place_by_locality(const Context& context, EdgeShare& share) {
  const IdSlots slots(context, share);
  const Array<SlotDegree> degrees = count_degrees(context, share, slots, CountedEnds::both);
  const Stretches stretches = choose_stretches(context, share, slots, degrees);
  move_blocks(context, share,
              [&](const EdgeBlock& block, std::size_t first, std::size_t last, std::uint64_t /*position*/,
                  WorkerNumber* workers) { stretches.route(block, first, last, degrees.data(), workers); });
}

}  // namespace gasworks::detail

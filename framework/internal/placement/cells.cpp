// A search from many seeds at once, in passes over the edges as they were read, so that no lists are built.
// More seeds join in each pass, as in the decomposition of Miller, Peng and Xu: a small world is soon covered
// by a few large cells, and a road map by many small ones.

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <utility>
#include <vector>

#include <gasworks/internal/placement/cells.hpp>
#include <gasworks/internal/placement/moves.hpp>
#include <gasworks/runtime/threads/index_set.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {
namespace {

/// Few cells then straddle two workers.
constexpr std::uint64_t first_seeds_per_worker = 8;
/// A planar graph would need too many passes to grow larger cells.
constexpr std::uint64_t most_vertices_per_first_seed = 4096;
/// Smaller cells are nearly all border.
constexpr std::uint64_t fewest_vertices_per_first_seed = 128;
/// Each pass adds one seed for so many, slowly enough that early cells grow large.
constexpr std::uint64_t seeds_per_new_seed = 4;
/// By then the seeds alone are over a tenth of the vertices.
constexpr unsigned most_passes = 28;
/// Claims are settled several times in a pass, so that cells grow by more than one layer in it.
constexpr std::uint64_t most_steps_per_pass = 8;
/// With many workers there are fewer steps, so that the work in each outweighs its messages.
constexpr std::uint64_t edges_per_claim_message = 8192;
/// The search ends with one vertex in so many left, as the last few would take as many passes again.
constexpr std::uint64_t vertices_per_unreached = 64;

class CellSearch {
 public:
  CellSearch(const Context& context, const EdgeShare& share, const IdSlots& slots,
             const Array<SlotDegree>& degrees, std::uint64_t vertices)
      : context_(context),
        share_(share),
        slots_(slots),
        degrees_(degrees),
        vertices_(vertices),
        cells_(slots.size()),
        reached_(slots.size() / 64 + 1),
        claimed_(reached_.size()),
        hubs_(reached_.size()) {
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
      if (degrees[slot] >= hub_degree) hubs_[slot / 64] |= bit_of(slot);
    }
  }

  Array<CellNumber> run(std::uint64_t first_seeds) {
    const std::uint64_t workers = context_.workers();
    const std::uint64_t steps = std::clamp<std::uint64_t>(
        slots_.edges() / (workers * workers * edges_per_claim_message), 1, most_steps_per_pass);
    const std::uint64_t edges = share_.edge_count();
    sow(first_seeds);
    for (unsigned pass = 0; pass < most_passes; ++pass) {
      std::uint64_t grown = 0;
      for (std::uint64_t step = 0; step < steps; ++step) {
        const auto slices = slice_edges(share_.blocks, edges * step / steps, edges * (step + 1) / steps);
        context_.detail().pool.deal(
            slices.size(), [&](unsigned /*lane*/, std::size_t slice) { claim_neighbours(slices[slice]); });
        grown += settle_claims();
        if ((vertices_ - reached_count_) * vertices_per_unreached < vertices_) return std::move(cells_);
      }
      if (grown < seeds_) break;
      sow(draws_ * vertices_ / slots_.size() / seeds_per_new_seed);
    }
    return std::move(cells_);
  }

 private:
  /// All workers draw the same vertices, and make a seed of each that no cell has reached.
  void sow(std::uint64_t vertices) {
    constexpr CellNumber most_cells = std::numeric_limits<CellNumber>::max();
    for (const auto end = draws_ + vertices * slots_.size() / vertices_; draws_ < end && seeds_ < most_cells;
         ++draws_) {
      const std::size_t slot = mix(draws_) % slots_.size();
      if (degrees_[slot] != 0 && cells_[slot] == 0)
        reach(slot, static_cast<CellNumber>(most_cells - seeds_++));
    }
  }

  void reach(std::size_t slot, CellNumber cell) {
    cells_[slot] = cell;
    reached_[slot / 64] |= bit_of(slot);
    ++reached_count_;
  }

  /// The oldest cell wins, whatever the order of the claims.
  void claim(std::size_t slot, CellNumber cell) {
    if (context_.threads() == 1) {
      cells_[slot] = std::max(cells_[slot], cell);
      claimed_[slot / 64] |= bit_of(slot);
    } else if (load_relaxed(cells_[slot]) < cell) {
      change_atomically(cells_[slot], [cell](CellNumber& best) { best = std::max(best, cell); });
      __atomic_fetch_or(&claimed_[slot / 64], bit_of(slot), __ATOMIC_RELAXED);
    }
  }

  /// A bit for each of up to 64 edges that leads out of a cell.
  std::uint64_t find_leaving(const EdgeBlock& block, std::size_t first, std::size_t last) const {
    std::uint64_t leaving = 0;
    for (std::size_t edge = last; edge-- > first;) {
      const std::size_t source = slots_(block.source(edge));
      const std::size_t target = slots_(block.target(edge));
      leaving = 2 * leaving +
                (((reached_[source / 64] >> (source % 64)) ^ (reached_[target / 64] >> (target % 64))) & 1U);
    }
    return leaving;
  }

  void claim_neighbours(const EdgeSlice& slice) {
    const EdgeBlock& block = *slice.block;
    struct Claim {
      std::size_t inside;
      std::size_t outside;
    };
    std::array<Claim, edges_per_batch + 64> claims;
    for (std::size_t first = slice.begin; first < slice.end;) {
      std::size_t count = 0;
      for (; first < slice.end && count < edges_per_batch; first += 64) {
        for_bits(0, find_leaving(block, first, std::min(slice.end, first + 64)), [&](std::size_t bit) {
          const std::size_t edge = first + bit;
          const std::size_t source = slots_(block.source(edge));
          const std::size_t both = source ^ slots_(block.target(edge));
          const std::size_t outside = source ^ (both & -((reached_[source / 64] >> (source % 64)) & 1U));
          claims[count++] = {both ^ outside, outside};
          prefetch(&cells_[source]);
          prefetch(&cells_[both ^ source]);
        });
      }
      for (const auto& [inside, outside] : std::span(claims).first(count)) {
        if ((hubs_[inside / 64] & bit_of(inside)) == 0) claim(outside, cells_[inside]);
      }
    }
  }

  /// Takes the claims on the slots that a worker keeps: for each 64 of them a bitmap, and then their cells.
  Bytes take_claims(unsigned worker) {
    const auto [first, last] = slots_.kept_by(worker);
    Bytes message;
    for (std::size_t word = first / 64; first < last && word * 64 < last; ++word) {
      const std::uint64_t bits = std::exchange(claimed_[word], 0);
      if (bits == 0) continue;
      write(message, static_cast<std::uint32_t>(word), bits);
      std::byte* next = message.extend(count_bits(bits) * sizeof(CellNumber));
      for_bits(word, bits, [&](std::size_t slot) {
        std::memcpy(next, &cells_[slot], sizeof(CellNumber));
        next += sizeof(CellNumber);
      });
    }
    return message;
  }

  /// Merges the claims into `cells_`, marks them in `marks`, and counts them.
  std::uint64_t read_claims(const std::vector<Bytes>& messages, Array<std::uint64_t>& marks) {
    std::uint64_t count = 0;
    for (const Bytes& message : messages) {
      for (ByteReader reader(message); !reader.done();) {
        const std::size_t word = read<std::uint32_t>(reader);
        const auto bits = read<std::uint64_t>(reader);
        if (word >= marks.size() || word * 64 + std::bit_width(bits) > cells_.size())
          throw Error("malformed data: a claim on an unknown vertex");
        marks[word] |= bits;
        count += count_bits(bits);
        for_bits(word, bits,
                 [&](std::size_t slot) { cells_[slot] = std::max(cells_[slot], read<CellNumber>(reader)); });
      }
    }
    return count;
  }

  /// Collective. A slot's keeper picks the winner, and tells all. Returns how many slots were reached.
  std::uint64_t settle_claims() {
    std::vector<Bytes> messages(context_.workers());
    for (unsigned worker = 0; worker < context_.workers(); ++worker) messages[worker] = take_claims(worker);
    read_claims(exchange(context_, std::move(messages)), claimed_);
    const std::uint64_t count = read_claims(
        exchange(context_, std::vector(context_.workers(), take_claims(context_.rank()))), reached_);
    reached_count_ += count;
    return count;
  }

  const Context& context_;
  const EdgeShare& share_;
  IdSlots slots_;
  const Array<SlotDegree>& degrees_;
  std::uint64_t vertices_;
  Array<CellNumber> cells_;
  Array<std::uint64_t> reached_;
  Array<std::uint64_t> claimed_;  // in this step
  Array<std::uint64_t> hubs_;
  std::uint64_t reached_count_ = 0;
  std::uint64_t draws_ = 0;
  std::uint64_t seeds_ = 0;
};

}  // namespace

Array<CellNumber> grow_cells(const Context& context, const EdgeShare& share, const IdSlots& slots,
                             const Array<SlotDegree>& degrees) {
  const std::uint64_t vertices = degrees.size() - std::ranges::count(degrees, SlotDegree{0});
  const std::uint64_t seeds =
      std::max(first_seeds_per_worker * context.workers(), vertices / most_vertices_per_first_seed);
  if (vertices < seeds * fewest_vertices_per_first_seed) return {};
  return CellSearch(context, share, slots, degrees, vertices).run(seeds);
}

}  // namespace gasworks::detail

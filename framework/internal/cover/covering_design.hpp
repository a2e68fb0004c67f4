#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace gasworks::detail {

/// Gives each worker a set of colours, such that any three colours lie together in some set. A worker that
/// holds the edges between its colours thus holds whole triangles, and each triangle is whole somewhere. The
/// design depends only on the count of workers, so they all come to the same one.
class CoveringDesign {
 public:
  using Worker = std::uint16_t;
  static constexpr std::uint8_t not_held = 255;

  explicit CoveringDesign(unsigned workers);

  unsigned colours() const { return colours_; }
  /// How many colours a set has; at most 64.
  unsigned width() const { return static_cast<unsigned>(sets_[0].size()); }
  /// The workers from this one on have no set, as the next larger design needs more than there are.
  unsigned workers_used() const { return static_cast<unsigned>(sets_.size()); }
  /// Rising.
  std::span<const std::uint16_t> colours_of(unsigned worker) const { return sets_[worker]; }
  /// A colour's position in a worker's set.
  std::uint8_t slot(unsigned worker, unsigned colour) const { return slots_[worker * colours_ + colour]; }

  /// The workers that have a colour, rising.
  std::span<const Worker> holders(unsigned colour) const { return colour_holders_[colour]; }
  /// The workers that have both colours. The first is the master of the edges from the one to the other.
  std::span<const Worker> holders(unsigned first, unsigned second) const {
    const std::size_t pair = first * colours_ + second;
    return {pair_holders_.data() + pair_starts_[pair], pair_holders_.data() + pair_starts_[pair + 1]};
  }

  /// For each two slots of a worker, a bit for each third slot whose triangles on such an edge it reports.
  /// Each is reported by exactly one holder, and as few holders as may be have anything to search for.
  std::vector<std::uint64_t> shares(unsigned worker) const;

 private:
  unsigned colours_ = 0;
  std::vector<std::vector<std::uint16_t>> sets_;
  std::vector<std::uint8_t> slots_;
  std::vector<std::vector<Worker>> colour_holders_;
  std::vector<std::uint32_t> pair_starts_;
  std::vector<Worker> pair_holders_;
};

}  // namespace gasworks::detail

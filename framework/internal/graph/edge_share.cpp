#include <algorithm>

#include <gasworks/internal/graph/edge_share.hpp>

namespace gasworks::detail {

EdgeBlock::EdgeBlock(std::size_t capacity, bool weighted)
    : low_(2 * capacity), weights_(weighted ? capacity : 0) {}

void EdgeBlock::set_high_halves(VertexId source, VertexId target) {
  if (high_.empty()) high_ = Array<std::uint32_t>(low_.size());
  high_[2 * size_] = static_cast<std::uint32_t>(source >> 32U);
  high_[2 * size_ + 1] = static_cast<std::uint32_t>(target >> 32U);
}

void EdgeShare::start_block() {
  // Blocks grow so that a tiny graph stays cheap and a large one gets whole huge pages.
  constexpr std::size_t smallest = 256;
  constexpr std::size_t largest = std::size_t{1} << 18U;
  blocks.emplace_back(blocks.empty() ? smallest : std::clamp(4 * blocks.back().size(), smallest, largest),
                      weighted);
}

std::uint64_t EdgeShare::edge_count() const {
  std::uint64_t count = 0;
  for (const EdgeBlock& block : blocks) count += block.size();
  return count;
}

}  // namespace gasworks::detail

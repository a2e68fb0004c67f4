#include <algorithm>
#include <functional>
#include <limits>
#include <numeric>
#include <queue>
#include <utility>

#include <gasworks/internal/blocks/voronoi.hpp>
#include <gasworks/internal/program/random.hpp>

namespace gasworks {
namespace {

constexpr std::uint32_t no_cell = std::numeric_limits<std::uint32_t>::max();

/// Each cell's vertices, in the order in which it took them.
using Cells = std::vector<std::vector<std::uint32_t>>;

class Growth {
 public:
  Growth(const NeighbourLists& graph, std::uint32_t largest)
      : graph_(graph), largest_(largest), cell_of_(graph.offsets.size() - 1, no_cell) {}

  Cells grow_all(Random random) && {
    constexpr std::uint32_t deepest = 50;
    std::vector<std::uint32_t> left(cell_of_.size());
    std::iota(left.begin(), left.end(), 0U);
    // From one vertex in a thousand to one in sixteen.
    for (std::uint64_t rarity = 1024; rarity >= 16; rarity /= 2) {
      for (const std::uint32_t vertex : left) {
        if (random.below(rarity) == 0) plant(vertex);
      }
      grow(deepest);
      std::erase_if(left, [&](std::uint32_t vertex) { return cell_of_[vertex] != no_cell; });
    }
    for (const std::uint32_t vertex : left) {
      if (cell_of_[vertex] != no_cell) continue;
      plant(vertex);
      grow(largest_);
    }
    return std::move(cells_);
  }

 private:
  void take(std::uint32_t vertex, std::uint32_t cell) {
    cell_of_[vertex] = cell;
    cells_[cell].push_back(vertex);
    frontier_.push_back(vertex);
  }

  void plant(std::uint32_t vertex) {
    cells_.emplace_back();
    take(vertex, static_cast<std::uint32_t>(cells_.size() - 1));
  }

  void grow(std::uint32_t deepest) {
    for (std::uint32_t depth = 0; depth < deepest && !frontier_.empty(); ++depth) {
      for (const std::uint32_t vertex : std::exchange(frontier_, {})) {
        const std::uint32_t cell = cell_of_[vertex];
        for (std::uint32_t entry = graph_.offsets[vertex]; entry < graph_.offsets[vertex + 1]; ++entry) {
          const std::uint32_t other = graph_.neighbours[entry];
          if (cell_of_[other] == no_cell && cells_[cell].size() < largest_) take(other, cell);
        }
      }
    }
    frontier_.clear();
  }

  const NeighbourLists& graph_;
  std::uint32_t largest_;
  std::vector<std::uint32_t> cell_of_;
  std::vector<std::uint32_t> frontier_;
  Cells cells_;
};

}  // namespace

std::vector<std::uint32_t> voronoi_parts(const NeighbourLists& graph, std::uint32_t parts,
                                         std::uint32_t capacity, std::uint64_t seed) {
  std::vector<std::uint32_t> result(graph.offsets.size() - 1);
  if (std::uint64_t{parts} * capacity < result.size())
    throw UsageError("the parts have no room for all vertices");
  if (result.empty()) return result;
  Cells cells = Growth(graph, static_cast<std::uint32_t>(result.size() / parts)).grow_all(Random(seed));
  std::ranges::stable_sort(cells, std::greater<>(), [](const auto& cell) { return cell.size(); });

  using Load = std::pair<std::uint32_t, std::uint32_t>;  // vertices, part
  std::priority_queue<Load, std::vector<Load>, std::greater<>> emptiest;
  for (std::uint32_t part = 0; part < parts; ++part) emptiest.emplace(0, part);
  for (const std::vector<std::uint32_t>& cell : cells) {
    for (auto vertex = cell.begin(); vertex != cell.end();) {
      auto [load, part] = emptiest.top();
      emptiest.pop();
      for (; vertex != cell.end() && load < capacity; ++load) result[*vertex++] = part;
      emptiest.emplace(load, part);
    }
  }
  return result;
}

}  // namespace gasworks

#pragma once

#include <span>
#include <vector>

#include <gasworks/internal/graph/ids.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail {

/// Deals the ids out to the workers in ranges, so that all who hold a vertex know whom to ask about it. Each
/// worker serves one range in each round, as all questions at once would take more memory than the graph.
class IdRanges {
 public:
  /// Collective. The ranges get equal parts of all workers' ids, which rise.
  IdRanges(const Context& context, std::span<const VertexId> ids);

  std::size_t rounds() const { return rounds_; }

  /// Those of some rising ids that a worker serves in a round.
  std::span<const VertexId> served(std::span<const VertexId> ids, unsigned worker, std::size_t round) const;

 private:
  std::size_t rounds_;
  std::vector<VertexId> splitters_;
};

}  // namespace gasworks::detail

#pragma once

#include <cstdint>

#include <gasworks/internal/engine/core/topology.hpp>
#include <gasworks/runtime/threads/index_set.hpp>

namespace gasworks::detail {

/// When nearly all vertices signal all their neighbours, only the neighbours of the rest can go without a
/// signal, so only they need pull.
class PullCandidates {
 public:
  void find(const Threads& threads, const IndexSet& scattering, const ListPlan& scatter,
            const ListPlan& pull);

  /// Of 64 vertices, those with a neighbour that does not scatter.
  std::uint64_t uncertain(std::size_t word) const { return uncertain_[word]; }
  /// Those that have neighbours, all of which scatter.
  std::uint64_t sure(std::size_t word) const { return reachable_[word] & ~uncertain_[word]; }

 private:
  Array<std::uint64_t> reachable_;
  Array<std::uint64_t> uncertain_;
};

}  // namespace gasworks::detail

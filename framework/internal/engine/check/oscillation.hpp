#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <unordered_map>

#include <gasworks/internal/graph/fragment.hpp>

namespace gasworks::detail {

/// A worker's share of the state before a superstep.
struct StateSummary {
  StateSummary& operator+=(const StateSummary& other);

  /// Of all data, signals and messages, in any order.
  std::uint64_t hash = 0;
  /// The smallest id among the vertices that are due, and the sources of the edges that are.
  VertexId first_due = std::numeric_limits<VertexId>::max();
  /// The last superstep read its own number, or a random stream, so it may go differently next time.
  bool read_round = false;
};

/// Finds a synchronous run that will never end, as it has come back to a state that it was in.
class OscillationWatch {
 public:
  /// Collective. Throws a ProgramFault.
  void see(const Fragment& fragment, std::uint64_t superstep, const StateSummary& own);
  void forget() { seen_.clear(); }

 private:
  std::unordered_map<std::uint64_t, std::uint64_t> seen_;
};

}  // namespace gasworks::detail

#include <algorithm>

#include <gasworks/internal/engine/check/oscillation.hpp>
#include <gasworks/internal/run_options/program_fault.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {

StateSummary& StateSummary::operator+=(const StateSummary& other) {
  hash += other.hash;
  first_due = std::min(first_due, other.first_due);
  read_round = read_round || other.read_round;
  return *this;
}

void OscillationWatch::see(const Fragment& fragment, std::uint64_t superstep, const StateSummary& own) {
  const StateSummary state = all_sum(fragment.context, own);
  if (state.read_round) forget();
  const auto [first, is_new] = seen_.emplace(state.hash, superstep);
  if (is_new) return;
  throw ProgramFault(ProgramFault::Kind::oscillation,
                     "the synchronous run oscillates and will never end: superstep " +
                         std::to_string(superstep) + " begins as superstep " + std::to_string(first->second) +
                         " did, with work at vertex " + vertex_text(fragment.names, state.first_due));
}

}  // namespace gasworks::detail

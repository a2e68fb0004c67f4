#include <algorithm>
#include <span>

#include <gasworks/internal/engine/sync/pull_candidates.hpp>

namespace gasworks::detail {
namespace {

/// A bit for each vertex with an entry in one of the lists.
Array<std::uint64_t> with_entries(const Threads& threads, std::size_t vertices, const ListPlan& plan) {
  Array<std::uint64_t> words((vertices + 63) / 64);
  threads.for_chunks(
      words.size(), 8 * vertex_grain / 64, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
        for (const Lists& lists : plan.used()) {
          for (std::size_t word = first; word < last; ++word) {
            std::uint64_t bits = 0;
            for (std::size_t vertex = 64 * word; vertex < std::min(64 * word + 64, vertices); ++vertex)
              bits |= lists.length(static_cast<LocalVertex>(vertex)) != 0 ? bit_of(vertex) : 0;
            words[word] |= bits;
          }
        }
      });
  return words;
}

}  // namespace

void PullCandidates::find(const Threads& threads, const IndexSet& scattering, const ListPlan& scatter,
                          const ListPlan& pull) {
  const std::size_t vertices = scattering.capacity();
  if (reachable_.empty()) {
    reachable_ = with_entries(threads, vertices, pull);
    uncertain_ = Array<std::uint64_t>(reachable_.size());
  }
  std::ranges::fill(uncertain_, 0);
  for (const Lists& lists : scatter.used()) {
    for (std::size_t word = 0; word < uncertain_.size(); ++word) {
      for_bits(word, ~scattering.word(word), [&](std::size_t silent) {
        if (silent >= vertices) return;
        for (LocalEdge entry = lists.offsets[silent]; entry < lists.offsets[silent + 1]; ++entry)
          uncertain_[lists.neighbours[entry] / 64] |= bit_of(lists.neighbours[entry]);
      });
    }
  }
}

}  // namespace gasworks::detail

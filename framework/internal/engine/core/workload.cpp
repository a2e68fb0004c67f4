#include <algorithm>

#include <gasworks/internal/engine/core/workload.hpp>

namespace gasworks::detail {

namespace {

/// So few vertices are counted exactly, as a mean would be no cheaper.
constexpr std::uint64_t few_vertices = 32;
/// Lines that go to one slab together, so that it still reads memory in long runs.
constexpr std::size_t lines_per_deal = 8;

}  // namespace

std::uint64_t estimate_edges(const Active& active, const ListPlan& plan, LocalVertex heavy_end) {
  std::uint64_t edges = 0;
  for (unsigned index = 0; index < plan.count; ++index) {
    const Lists& lists = plan.lists[index];
    // Vertices stand in the order of their degrees, so apart from the first, a line's mean serves for all in
    // it.
    for (const std::size_t line : active.lines) {
      const std::size_t first = line * IndexSet::line_bits;
      const std::size_t last = std::min(first + IndexSet::line_bits, active.set.capacity());
      const bool exact = line == 0 || first < heavy_end || active.count < few_vertices;
      std::uint64_t members = 0;
      for (std::size_t word = first / 64; word < first / 64 + IndexSet::line_words; ++word) {
        if (exact) {
          for_bits(word, active.set.word(word),
                   [&](std::size_t vertex) { edges += lists.length(static_cast<LocalVertex>(vertex)); });
        } else {
          members += count_bits(active.set.word(word));
        }
      }
      if (members != 0) edges += members * (lists.offsets[last] - lists.offsets[first]) / (last - first);
    }
  }
  return edges;
}

std::size_t vertex_slabs(const Fragment& fragment, std::uint64_t vertices) {
  if (fragment.replicas.lone()) return 0;
  const double mirrors = static_cast<double>(vertices) * std::max(fragment.info.replication_factor - 1, 0.0);
  return slabs_for(static_cast<std::uint64_t>(mirrors) / fragment.context.workers());
}

void for_slabs(const Threads& threads, Outbox& outbox, std::size_t slabs, const Lines& lines,
               std::uint64_t work, FunctionRef<void(unsigned, Words)> body, FunctionRef<void()> deliver) {
  if (slabs == 0) return for_words(threads, lines, work, body);
  Lines slab;
  for (std::size_t number = 0; number < slabs; ++number) {
    // Lines are dealt out in turn, since the early ones hold the high degrees and most of the mirrors.
    slab.clear();
    for (std::size_t index = 0; index < lines.size(); ++index) {
      if (index / lines_per_deal % slabs == number) slab.push_back(lines[index]);
    }
    for_words(threads, slab, work / slabs, body);
    outbox.send();
    if (number != 0) deliver();
  }
  deliver();
}

void cut_heavy_lists(const Active& active, const ListPlan& plan, LocalVertex heavy_end,
                     FunctionRef<Edges(LocalVertex)> edges_of, std::vector<Piece>& pieces) {
  constexpr LocalEdge piece_size = heavy_degree / 2;
  pieces.clear();
  for (std::size_t word = 0; word * 64 < heavy_end; ++word) {
    for_bits(word, active.set.word(word), [&](std::size_t member) {
      const auto vertex = static_cast<LocalVertex>(member);
      if (vertex >= heavy_end) return;
      const Edges edges = edges_of(vertex);
      for (unsigned list = 0; list < plan.count; ++list) {
        if (!plan.uses(list, edges)) continue;
        const LocalEdge last = plan.lists[list].offsets[vertex + 1];
        for (LocalEdge first = plan.lists[list].offsets[vertex]; first < last; first += piece_size) {
          pieces.push_back({vertex, list, first, std::min(last, first + piece_size)});
        }
      }
    });
  }
}

}  // namespace gasworks::detail

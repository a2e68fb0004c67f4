#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/internal/engine/core/topology.hpp>
#include <gasworks/internal/graph/outbox.hpp>
#include <gasworks/runtime/threads/index_set.hpp>

// How the work of a phase is estimated, and cut up for threads and for the exchanges between workers.
namespace gasworks::detail {

/// Rough costs for one item, in edges touched. They only decide whether a phase is worth waking threads for.
struct Cost {
  static constexpr std::uint64_t apply = 2;
  /// Finding a vertex's list, or an edge's ends.
  static constexpr std::uint64_t visit = 4;
  static constexpr std::uint64_t short_list = 8;
};

/// About how many edges the active vertices have in the plan's lists.
std::uint64_t estimate_edges(const Active& active, const ListPlan& plan, LocalVertex heavy_end);

/// What a value takes in a record, if that is fixed.
template <class T>
inline constexpr std::size_t size_in_record = std::is_empty_v<T> ? 0 : sizeof(T);

/// The slabs for a record to or from each mirror of so many vertices, counted over all workers.
std::size_t vertex_slabs(const Fragment& fragment, std::uint64_t vertices);

/// Collective. Like `for_words`, for a body that fills the outbox. It goes slab by slab, so that messages
/// stay small, and calls `deliver()` for each after the next has been sent. With no slabs, nothing is sent.
void for_slabs(const Threads& threads, Outbox& outbox, std::size_t slabs, const Lines& lines,
               std::uint64_t work, FunctionRef<void(unsigned, Words)> body, FunctionRef<void()> deliver);

/// A part of a heavy vertex's list.
struct Piece {
  LocalVertex vertex;
  unsigned list;
  LocalEdge first;
  LocalEdge last;
};

/// Cuts the lists of the active vertices below `heavy_end`, in order. `edges_of(vertex)` chooses among the
/// lists.
void cut_heavy_lists(const Active& active, const ListPlan& plan, LocalVertex heavy_end,
                     FunctionRef<Edges(LocalVertex)> edges_of, std::vector<Piece>& pieces);

}  // namespace gasworks::detail

#pragma once

#include <cstdint>

namespace gasworks {

/// The edges of a vertex that it gathers or scatters over. In an undirected graph, `in`, `out` and `all` are
/// the same.
enum class Edges : std::uint8_t {
  none,
  in,
  out,
  all,
  /// Each edge from one end only: in an undirected graph the end of lower degree or, on a tie, of lower id.
  /// In a directed graph it is `out`.
  oriented,
};

/// Which of an edge's triangles a program asks for.
enum class Triangles : std::uint8_t {
  none,
  /// `owned_triangles()`, which gives each triangle to one of its edges, and needs no further lists.
  owned,
  /// Also `common_neighbours()` and `broken_triangles()`.
  all,
};

/// The one hook of a program that asks for triangles, if a call of it may be split into several. Each of
/// those sees some of the edge's triangles, and together they see each once. Several workers then need not
/// hold all the triangles of an edge in one place, and take far less memory.
enum class SplitHook : std::uint8_t { none, gather, scatter, scatter_edge };

}  // namespace gasworks

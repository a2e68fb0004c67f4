#include <algorithm>
#include <array>
#include <limits>

#include <gasworks/internal/generate/batcher.hpp>
#include <gasworks/internal/generate/generate.hpp>
#include <gasworks/internal/generate/sampling.hpp>

namespace gasworks {

using namespace detail::generators;

namespace {

constexpr std::uint64_t largest_count = std::numeric_limits<std::uint64_t>::max();

/// R-MAT's levels are independent, so one draw can settle several.
constexpr unsigned levels_per_draw = 6;
constexpr unsigned level_mask = (1U << levels_per_draw) - 1;

/// The chance of each cell after that many levels, indexed by its row and then its column.
std::vector<double> cell_chances(const RmatGraph& graph) {
  const double rest = 1 - graph.a - graph.b - graph.c;
  const std::array quadrants{graph.a, graph.b, graph.c, std::max(rest, 0.0)};
  std::vector<double> chances(std::size_t{1} << (2 * levels_per_draw), 1.0);
  for (std::size_t cell = 0; cell < chances.size(); ++cell) {
    for (unsigned level = 0; level < levels_per_draw; ++level) {
      chances[cell] *= quadrants[2 * ((cell >> (levels_per_draw + level)) & 1U) + ((cell >> level) & 1U)];
    }
  }
  return chances;
}

}  // namespace

void generate(const RmatGraph& graph, const GeneratedEdgeSink& sink) {
  require(graph.scale < 64 && graph.edge_factor <= largest_count >> graph.scale,
          "R-MAT: the scale and the edge factor must give fewer than 2^64 vertices and edges");
  require(is_chance(graph.a) && is_chance(graph.b) && is_chance(graph.c) &&
              graph.a + graph.b + graph.c < 1 + 1e-9,
          "R-MAT: a, b and c must not be negative, nor sum to more than 1");
  const std::uint64_t vertices = std::uint64_t{1} << graph.scale;
  const AliasTable cells(cell_chances(graph));
  Draws draws(graph.seed);
  const Shuffle shuffle(vertices, draws);
  in_batches(sink, [&](const auto& add) {
    for (std::uint64_t left = graph.edge_factor * vertices; left != 0; --left) {
      VertexId source = 0;
      VertexId target = 0;
      for (unsigned level = 0; level < graph.scale; level += levels_per_draw) {
        const std::uint32_t cell = cells(draws.bits());
        source = (source << levels_per_draw) | (cell >> levels_per_draw);
        target = (target << levels_per_draw) | (cell & level_mask);
      }
      source &= vertices - 1;
      target &= vertices - 1;
      add(graph.shuffle_ids ? shuffle(source) : source, graph.shuffle_ids ? shuffle(target) : target);
    }
  });
}

void generate(const GridGraph& graph, const GeneratedEdgeSink& sink) {
  require(is_chance(graph.keep), "grid: the chance of keeping an edge must be between 0 and 1");
  if (graph.columns == 0) return;
  require(graph.rows <= largest_count / graph.columns, "grid: there must be fewer than 2^64 vertices");
  Draws draws(graph.seed);
  in_batches(sink, [&](const auto& add) {
    VertexId vertex = 0;
    for (std::uint64_t row = 0; row < graph.rows; ++row) {
      for (std::uint64_t column = 0; column < graph.columns; ++column, ++vertex) {
        if (column + 1 < graph.columns && draws.fraction() < graph.keep) add(vertex, vertex + 1);
        if (row + 1 < graph.rows && draws.fraction() < graph.keep) add(vertex, vertex + graph.columns);
      }
    }
  });
}

void generate(const StarGraph& graph, const GeneratedEdgeSink& sink) {
  in_batches(sink, [&](const auto& add) {
    for (VertexId leaf = 1; leaf < graph.vertices; ++leaf) add(0, leaf);
  });
}

void generate(const PathGraph& graph, const GeneratedEdgeSink& sink) {
  in_batches(sink, [&](const auto& add) {
    for (VertexId next = 1; next < graph.vertices; ++next) add(next - 1, next);
  });
}

void generate(const CliqueGraph& graph, const GeneratedEdgeSink& sink) {
  in_batches(sink, [&](const auto& add) {
    for (VertexId low = 0; low < graph.vertices; ++low) {
      for (VertexId high = low + 1; high < graph.vertices; ++high) add(low, high);
    }
  });
}

void generate(const ZipfStream& stream, const GeneratedEdgeSink& sink) {
  require(stream.ids >= 2 && stream.ids <= std::uint64_t{1} << 32U,
          "Zipf stream: the count of ids must be between 2 and 2^32");
  require(stream.skew >= 0 && stream.skew <= 10, "Zipf stream: the skew must be between 0 and 10");
  const std::uint64_t possible = stream.ids * (stream.ids - 1);
  // A double holds each rank up to here exactly.
  const std::uint64_t most = std::min(possible, std::uint64_t{1} << 52U);
  require(stream.distinct_edges <= most,
          "Zipf stream: there cannot be more distinct edges than pairs of ids, or than 2^52");
  if (stream.length == 0) return;
  const ZipfRanks ranks(stream.distinct_edges != 0 ? stream.distinct_edges : std::min(stream.length, most),
                        stream.skew);
  Draws draws(stream.seed);
  const Shuffle shuffle(possible, draws);
  in_batches(sink, [&](const auto& add) {
    for (std::uint64_t left = stream.length; left != 0; --left) {
      const std::uint64_t pair = shuffle(ranks(draws) - 1);
      const VertexId source = pair / (stream.ids - 1);
      const VertexId other = pair % (stream.ids - 1);
      add(source, other < source ? other : other + 1);
    }
  });
}

}  // namespace gasworks

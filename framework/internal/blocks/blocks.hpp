#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include <gasworks/internal/graph/graph.hpp>
#include <gasworks/internal/run_options/options.hpp>

namespace gasworks {
namespace detail {
struct BlockLayout;
}

/// A graph with each vertex's part, counted from 0, as its data.
using PartGraph = Graph<std::uint32_t>;

/// A graph laid out for the block engine. A block is a connected component of one part, and lies whole on one
/// worker. The layout serves any number of runs, on every graph that shares the structure. Copies share it.
class Blocks {
 public:
  /// Collective. Directions are ignored in finding the blocks.
  explicit Blocks(const PartGraph& parts);

  /// Over all workers.
  std::uint32_t count() const;
  /// The time that it took to make.
  double prepare_seconds() const;

  /// What the library itself uses. Not part of the stable interface.
  detail::BlockLayout& detail() const { return *layout_; }

 private:
  std::shared_ptr<detail::BlockLayout> layout_;
};

/// Reads rows of `vertex part`, as `gasworks partition` writes them, or METIS's form: a part on each line,
/// for the vertices in the order of their ids. A vertex that is missing, repeated or unknown is an Error.
/// Collective; worker 0 reads the file.
PartGraph read_partition(const Graph<>& graph, const std::string& path);

/// Cuts a graph into so many parts. Collective.
using Partitioner = std::function<PartGraph(const Graph<>& graph, std::uint32_t parts, std::uint64_t seed)>;

/// The blocks of the file `options.partition`, or if that is empty, of a new partition: by default into
/// Voronoi cells. Collective.
Blocks blocks_for(const Graph<>& graph, const RunOptions& options = {}, const Partitioner& partitioner = {});

}  // namespace gasworks

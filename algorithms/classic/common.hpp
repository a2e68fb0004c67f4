#pragma once

#include <algorithm>
#include <chrono>
#include <string>

#include <gasworks/algorithms/classic/classic.hpp>
#include <gasworks/gasworks.hpp>

// Steps that several kernels share. Not part of the stable interface.
namespace gasworks::classic_steps {

/// The graph with nothing removed, so that degrees count its edges.
template <class VertexData = None>
Graph<VertexData> as_built(const Graph<>& graph) {
  Graph<VertexData> whole = graph.with_data<VertexData>();
  whole.restore();
  return whole;
}

inline Graph<> as_undirected(const Graph<>& graph) {
  return graph.info().directed ? make_undirected(as_built(graph)) : as_built(graph);
}

/// Makes the time between a kernel's programs count as part of its run.
class Timer {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  void stop(RunStatistics& statistics) const {
    if (!statistics.simulated) statistics.run_seconds = seconds() - statistics.prepare_seconds;
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

inline constexpr auto data_of = [](auto item) { return item.data(); };

inline void require_source(const Graph<>& graph, VertexId source) {
  if (!graph.contains(source))
    throw Error("the source " + std::to_string(source) + " is not a vertex of the graph");
}

/// Refuses bad weights on the way.
double mean_weight(const Graph<>& graph);

void require_sound(const PageRankOptions& options);

template <class Distance>
void measure_reach(DistanceResult<Distance>& result) {
  struct Reach {
    Reach& operator+=(const Reach& other) {
      vertices += other.vertices;
      farthest = std::max(farthest, other.farthest);
      return *this;
    }
    std::uint64_t vertices = 0;
    Distance farthest = 0;
  };
  const auto reach = result.graph.template map_reduce_vertices<Reach>([](auto vertex) {
    return vertex.data() == DistanceResult<Distance>::unreachable ? Reach{} : Reach{1, vertex.data()};
  });
  result.reached = reach.vertices;
  result.farthest = reach.farthest;
}

}  // namespace gasworks::classic_steps

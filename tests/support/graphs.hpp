#pragma once

#include <algorithm>
#include <map>
#include <mutex>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <vector>

#include <gasworks/internal/loading/make_graph.hpp>
#include <gasworks/internal/run_options/options.hpp>
#include <gasworks/runtime/transport/in_process.hpp>

namespace gasworks::test {

using EdgeList = std::vector<InputEdge>;

/// Skewed degrees, scattered ids, whole weights, and some loops and repeats.
inline EdgeList random_edges(unsigned seed, unsigned vertices, unsigned edges) {
  std::mt19937 random(seed);
  const auto vertex = [&] { return VertexId{std::min(random() % vertices, random() % vertices)} * 7 + 3; };
  EdgeList list;
  while (list.size() < edges) list.push_back({vertex(), vertex(), static_cast<double>(1 + random() % 9)});
  return list;
}

inline EdgeList path_edges(VertexId vertices) {
  EdgeList list;
  for (VertexId vertex = 1; vertex < vertices; ++vertex) list.push_back({vertex - 1, vertex});
  return list;
}

inline EdgeList clique_edges(VertexId first, VertexId size) {
  EdgeList list;
  for (VertexId high = first; high < first + size; ++high) {
    for (VertexId low = first; low < high; ++low) list.push_back({low, high});
  }
  return list;
}

inline EdgeList operator+(EdgeList left, const EdgeList& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

/// The same graph in standard containers, for reference answers. If undirected, `out` and `in` are equal.
struct PlainGraph {
  PlainGraph(const EdgeList& edges, bool directed) {
    const auto add = [&](VertexId from, VertexId to, double weight) {
      double& kept = out[from].try_emplace(to, weight).first->second;
      in[to][from] = kept = std::min(kept, weight);
    };
    for (const auto& [source, target, weight] : edges) {
      for (const VertexId end : {source, target}) {
        out[end];
        in[end];
      }
      if (source == target) continue;
      add(source, target, weight);
      if (!directed) add(target, source, weight);
    }
  }

  std::map<VertexId, std::map<VertexId, double>> out;
  std::map<VertexId, std::map<VertexId, double>> in;
};

struct Layout {
  unsigned workers = 1;
  unsigned threads = 1;
  Placement placement = Placement::hash;

  std::string text() const {
    return std::to_string(workers) + " workers of " + std::to_string(threads) + " threads, placement " +
           std::to_string(static_cast<int>(placement));
  }
};

/// Eight threads share one mailbox; fewer have their own.
inline const std::vector<Layout> layouts{
    {1, 1}, {1, 2}, {1, 8}, {2, 2, Placement::hybrid}, {3, 1, Placement::hash}};

/// Builds the graph on the workers, each from its own share, and returns what `body(graph)` gave on worker 0.
template <class Body>
auto on_layout(const Layout& layout, const EdgeList& edges, bool directed, const Body& body) {
  std::optional<decltype(body(make_graph({})))> result;
  run_in_process(layout.workers, layout.threads, [&](const Context& context) {
    EdgeList share;
    for (std::size_t edge = context.rank(); edge < edges.size(); edge += layout.workers)
      share.push_back(edges[edge]);
    auto own = body(make_graph(share, {.directed = directed}, context, layout.placement));
    if (context.rank() == 0) result = std::move(own);
  });
  return std::move(*result);
}

/// Collective.
template <class VertexData, class EdgeData>
std::map<VertexId, VertexData> by_id(const Graph<VertexData, EdgeData>& graph) {
  std::map<VertexId, VertexData> values;
  for (const auto& row : graph.vertices()) values[row.id] = row.data;
  return values;
}

using Ends = std::pair<VertexId, VertexId>;

/// Collective.
template <class VertexData, class EdgeData>
std::map<Ends, EdgeData> by_ends(const Graph<VertexData, EdgeData>& graph) {
  std::map<Ends, EdgeData> values;
  for (const auto& row : graph.edges()) values[{row.source, row.target}] = row.data;
  return values;
}

inline const std::vector<RunOptions> engines{
    {},
    {.engine = Engine::async},
    {.engine = Engine::async, .scheduler = Scheduler::sweep, .consistency = Consistency::edge},
    {.engine = Engine::async, .scheduler = Scheduler::priority},
    {.engine = Engine::stale, .scheduler = Scheduler::sweep, .staleness = 1},
    // The seed makes it change its mode all the time.
    {.engine = Engine::adaptive, .check = {.schedule_seed = 1}}};

inline std::string text_of(const RunOptions& options) {
  return options.engine == Engine::sync
             ? "sync"
             : "engine " + std::to_string(static_cast<int>(options.engine)) + ", scheduler " +
                   std::to_string(static_cast<int>(options.scheduler));
}

}  // namespace gasworks::test

#pragma once

#include <algorithm>
#include <mutex>
#include <set>
#include <sstream>
#include <string>
#include <tuple>
#include <vector>

#include <gasworks/internal/formats/read.hpp>
#include <gasworks/internal/formats/vertex_names.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/transport/in_process.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"

namespace gasworks::test {

using Direction = ReadOptions::Direction;
using FirstLine = ReadOptions::FirstLine;
using Format = ReadOptions::Format;
using Ids = ReadOptions::Ids;
using Weights = ReadOptions::Weights;

/// All workers' shares together, with vertices as the input spelled them.
struct ReadGraph {
  /// Sorted. An undirected edge has its ends in byte order.
  std::vector<std::tuple<std::string, std::string, double>> edges;
  std::set<std::string> vertices;
  std::vector<std::uint64_t> edges_by_worker;
  bool directed = false;
  bool weighted = false;
  bool named = false;
  std::string detected;

  void add(std::string source, std::string target, double weight) {
    vertices.insert({source, target});
    if (!directed && target < source) source.swap(target);
    edges.emplace_back(std::move(source), std::move(target), weight);
  }

  /// Such as "1-2 2-3 9", or "a>b:0.5" if directed and weighted. Isolated vertices come last.
  std::string text() const {
    std::ostringstream out;
    std::set<std::string> isolated = vertices;
    for (const auto& [source, target, weight] : edges) {
      out << ' ' << source << (directed ? '>' : '-') << target;
      if (weighted) out << ':' << weight;
      isolated.erase(source);
      isolated.erase(target);
    }
    for (const std::string& vertex : isolated) out << ' ' << vertex;
    return out.str().erase(0, 1);
  }
};

inline ReadGraph read_graph(const std::string& path, const ReadOptions& options = {}, unsigned workers = 1) {
  ReadGraph graph;
  graph.edges_by_worker.resize(workers);
  std::mutex mutex;
  run_in_process(workers, 2, [&](const Context& context) {
    const detail::EdgeShare share = detail::read_share(context, path, options);
    const std::scoped_lock lock(mutex);
    graph.directed = share.directed;
    graph.weighted = share.weighted;
    graph.named = share.names != nullptr;
    graph.edges_by_worker[context.rank()] = share.edge_count();
    graph.detected.clear();
    for (const std::string& phrase : share.detected) graph.detected += phrase + "; ";
    for (const detail::EdgeBlock& block : share.blocks) {
      for (std::size_t edge = 0; edge < block.size(); ++edge) {
        graph.add(vertex_text(share.names, block.source(edge)), vertex_text(share.names, block.target(edge)),
                  block.weight(edge));
      }
    }
    for (const VertexId vertex : share.vertices) graph.vertices.insert(vertex_text(share.names, vertex));
  });
  std::sort(graph.edges.begin(), graph.edges.end());
  return graph;
}

/// The graph as text, or "refused: " and the message. One worker and three must agree.
inline std::string outcome_of_path(const std::string& path, const ReadOptions& options = {}) {
  const auto attempt = [&](unsigned workers) {
    try {
      return read_graph(path, options, workers).text();
    } catch (const Error& error) {
      return "refused: " + std::string(error.what());
    }
  };
  std::string alone = attempt(1);
  const bool three_workers_agree = attempt(3) == alone;
  CAPTURE(alone.substr(0, 500));
  CHECK(three_workers_agree);
  return alone;
}

inline std::string outcome(std::string_view content, const ReadOptions& options = {},
                           std::string_view name = "graph") {
  const TemporaryFolder folder;
  return outcome_of_path(folder.write(name, content), options);
}

/// What the summary would say of the file.
inline std::string detected(std::string_view content, const ReadOptions& options = {}) {
  const TemporaryFolder folder;
  return read_graph(folder.write("graph", content), options).detected;
}

/// Checks that the outcome is a refusal that has all these phrases.
inline void check_refusal(const std::string& result, std::initializer_list<const char*> phrases) {
  CHECK_THAT(result.substr(0, 500), mentions("refused: "));
  for (const char* phrase : phrases) CHECK_THAT(result.substr(0, 500), mentions(phrase));
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

/// The rows `i i+1`, for i from 1.
inline std::string path_rows(std::size_t count, const std::string& end = "\n",
                             const std::string& prefix = "") {
  std::string text;
  for (std::size_t row = 1; row <= count; ++row) {
    text.append(prefix)
        .append(std::to_string(row))
        .append(" ")
        .append(prefix)
        .append(std::to_string(row + 1))
        .append(end);
  }
  return text;
}

}  // namespace gasworks::test

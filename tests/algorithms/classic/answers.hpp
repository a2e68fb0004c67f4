#pragma once

#include <cmath>
#include <limits>

#include <gasworks/algorithms/classic/classic.hpp>

#include "support/graphs.hpp"

namespace gasworks::test {

using Answer = std::map<VertexId, double>;
inline constexpr double infinite = std::numeric_limits<double>::infinity();

/// Collective. A vertex that a search did not reach is infinitely far.
template <class Result>
Answer answer_of(const Result& result) {
  if (!result.statistics.converged) throw Error("the run did not converge");
  Answer answer;
  for (const auto& row : result.graph.vertices()) {
    answer[row.id] = static_cast<double>(row.data);
    if constexpr (std::is_same_v<Result, BfsResult>) {
      if (row.data == BfsResult::unreachable) answer[row.id] = infinite;
    }
  }
  return answer;
}

/// The first difference beyond a relative tolerance, or nothing.
inline std::string difference(const Answer& found, const Answer& right, double tolerance = 0) {
  if (found.size() != right.size()) return "the count of rows differs";
  for (const auto& [id, value] : right) {
    const auto row = found.find(id);
    if (row == found.end()) return "vertex " + std::to_string(id) + " is missing";
    if (row->second == value || (std::isfinite(value) && std::abs(row->second - value) <= tolerance * value))
      continue;
    return "vertex " + std::to_string(id) + " has " + std::to_string(row->second) + ", not " +
           std::to_string(value);
  }
  return "";
}

inline Answer power_method(const PlainGraph& graph, unsigned rounds) {
  const auto size = static_cast<double>(graph.out.size());
  Answer ranks;
  for (const auto& entry : graph.out) ranks[entry.first] = 1 / size;
  for (unsigned round = 0; round < rounds; ++round) {
    double sunk = 0;
    for (const auto& [id, targets] : graph.out) sunk += targets.empty() ? ranks[id] : 0;
    Answer next;
    for (const auto& [id, sources] : graph.in) {
      double& rank = next[id] = (0.15 + 0.85 * sunk) / size;
      for (const auto& entry : sources)
        rank += 0.85 * ranks[entry.first] / static_cast<double>(graph.out.at(entry.first).size());
    }
    ranks = next;
  }
  return ranks;
}

}  // namespace gasworks::test

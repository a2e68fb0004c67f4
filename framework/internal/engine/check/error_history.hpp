#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include <gasworks/internal/engine/core/run_state.hpp>
#include <gasworks/internal/engine/measure/recorder.hpp>

namespace gasworks::detail {

/// Copies of a worker's data from evenly spaced rounds. Once the end is known, each gives an error.
template <class Run>
class ErrorHistory {
  using Traits = typename Run::Traits;
  using Lane = typename Run::Lane;
  using VertexData = typename Run::VertexData;
  using EdgeData = typename Run::EdgeData;

 public:
  static constexpr bool own_error = Traits::has_error || Traits::has_edge_error;

  explicit ErrorHistory(Run& run) : run_(run) {
    // Every worker comes to the same count, so that their supersteps pair up.
    const GraphInfo& info = run.fragment.info;
    const double bytes = static_cast<double>(info.vertices * sizeof(VertexData)) * info.replication_factor +
                         static_cast<double>(keeps_edges ? info.edges * sizeof(EdgeData) : 0);
    most_copies_ =
        2 * static_cast<std::size_t>(std::clamp(most_bytes / 2 / (bytes + 1), fewest_points, most_points));
  }

  [[gnu::cold]] void before_round() {
    if (rounds_++ % stride_ != 0) return;
    const double now = run_.clock.seconds();
    if (copies_.size() == most_copies_) {
      for (std::size_t index = 1; 2 * index < most_copies_; ++index)
        copies_[index] = std::move(copies_[2 * index]);
      copies_.resize(most_copies_ / 2);
      stride_ *= 2;
    }
    Copy& copy = copies_.emplace_back(Copy{now, run_.position.updates, Array<VertexData>(vertices()),
                                           Array<EdgeData>(keeps_edges ? edges() : 0)});
    std::copy_n(run_.view.vertex_data, copy.vertex_data.size(), copy.vertex_data.data());
    std::copy_n(run_.view.edge_data, copy.edge_data.size(), copy.edge_data.data());
    run_.clock.turn_back_to(now);
  }

  /// When the engine has ended.
  [[gnu::cold]] std::vector<OwnError> errors() {
    const double now = run_.clock.seconds();
    std::vector<OwnError> found;
    for (Copy& copy : copies_) {
      Lane lane = run_.lane(0);
      lane.vertex_data = copy.vertex_data.data();
      if (keeps_edges) lane.edge_data = copy.edge_data.data();
      found.push_back({copy.seconds, copy.updates, error_of(lane)});
    }
    Lane lane = run_.lane(0);
    found.push_back({now, run_.position.updates, error_of(lane)});
    copies_.clear();
    run_.clock.turn_back_to(now);
    return found;
  }

 private:
  /// The copies stay within this, unless a curve would then have too few points to show anything.
  static constexpr double most_bytes = 0.5e9;
  static constexpr double fewest_points = 4;
  static constexpr double most_points = 32;
  static constexpr bool keeps_edges = Traits::declares_EdgeData;

  struct Copy {
    double seconds = 0;
    std::uint64_t updates = 0;
    Array<VertexData> vertex_data;
    Array<EdgeData> edge_data;
  };

  LocalVertex vertices() const { return run_.fragment.vertex_count(); }
  LocalEdge edges() const { return run_.topology.table->size(); }

  [[gnu::noinline]] double error_of(Lane& lane) const {
    [[maybe_unused]] const auto& program = run_.program;
    double sum = 0;
    for (LocalVertex vertex = 0; vertex < vertices(); ++vertex) {
      if (!run_.fragment.replicas.owns(vertex)) continue;
      [[maybe_unused]] const VertexData& last = run_.view.vertex_data[vertex];
      if constexpr (Traits::has_error) {
        sum += call_error(program, lane, vertex, last);
      } else if constexpr (!own_error) {
        sum += fingerprint(lane.vertex_data[vertex]) != fingerprint(last) ? 1 : 0;
      }
    }
    if constexpr (Traits::has_edge_error || (!own_error && keeps_edges)) {
      LocalVertex source = 0;
      run_.topology.for_own_edges([&](LocalEdge edge, LocalEdge /*own*/) {
        while (lane.table->offsets[source + 1] <= edge) ++source;
        const EdgeData& last = run_.view.edge_data[edge];
        if constexpr (Traits::has_edge_error) {
          sum += call_edge_error(program, lane, edge_alone(edge, source), last);
        } else {
          sum += fingerprint(lane.edge_data[edge]) != fingerprint(last) ? 1 : 0;
        }
      });
    }
    return sum;
  }

  Run& run_;
  std::size_t most_copies_;
  std::uint64_t rounds_ = 0;
  std::uint64_t stride_ = 1;
  std::vector<Copy> copies_;
};

}  // namespace gasworks::detail

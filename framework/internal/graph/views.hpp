#pragma once

#include <cstdint>

#include <gasworks/internal/graph/store.hpp>

// The vertices and edges that a graph's transforms and map-reduces see. Hooks see more:
// program/edge_handles.hpp.
namespace gasworks::detail {

/// What is known of a vertex apart from its data. Degrees are those of the graph as it was built.
template <class Lane>
class VertexFacts {
 public:
  VertexFacts(Lane& lane, LocalVertex vertex) : lane_(&lane), vertex_(vertex) {}

  VertexId id() const { return lane_->ids[vertex_]; }
  std::uint32_t out_degree() const { return lane_->out_degrees[vertex_]; }
  std::uint32_t in_degree() const { return lane_->in_degrees[vertex_]; }
  std::uint32_t degree() const { return out_degree() + (lane_->directed ? in_degree() : 0); }
  /// Figures about the whole graph, such as its count of vertices.
  const GraphInfo& graph() const { return lane_->fragment->info; }

 protected:
  Lane* lane_;
  LocalVertex vertex_;
};

template <class Lane, class Data>
class VertexView : public VertexFacts<const Lane> {
 public:
  using VertexFacts<const Lane>::VertexFacts;

  Data& data() const { return this->lane_->vertex_data[this->vertex_]; }
  bool removed() const {
    return this->lane_->vertex_states != nullptr &&
           has(this->lane_->vertex_states[this->vertex_], State::removed);
  }
};

template <class Lane, class Data>
class EdgeView {
 public:
  using End = VertexView<Lane, const typename Lane::VertexData>;

  EdgeView(const Lane& lane, LocalEdge edge, LocalVertex source)
      : lane_(&lane), edge_(edge), source_(source) {}

  End source() const { return {*lane_, source_}; }
  End target() const { return {*lane_, lane_->table->targets[edge_]}; }
  Data& data() const { return lane_->edge_data[edge_]; }
  /// 1 if the graph has no weights.
  double weight() const { return lane_->table->weights.empty() ? 1.0 : lane_->table->weights[edge_]; }
  bool removed() const {
    return lane_->edge_states != nullptr && has(lane_->edge_states[edge_], State::removed);
  }

 private:
  const Lane* lane_;
  LocalEdge edge_;
  LocalVertex source_;
};

}  // namespace gasworks::detail

#pragma once

#include <cstdint>

#include <gasworks/internal/program/edge_handles.hpp>

namespace gasworks::detail {

/// Thrown through a `scatter` that looks at its edge.
struct LooksAtEdge {};

/// Stands for any edge, to learn whether `scatter` signals the other end whatever the edge is. It offers all
/// that an IncidentEdge does, with the same compile errors, and throws at whatever differs between edges.
template <class Lane>
class BlindEdge {
  using Real = IncidentEdge<Lane, Hook::scatter>;

 public:
  class Other {
   public:
    Other(const Lane& lane, bool& signalled) : lane_(&lane), signalled_(&signalled) {}

    void signal() const { *signalled_ = true; }
    void signal(const auto&... message) const { unseen<Real>().other().signal(message...); }
    void post_delta(const auto& delta) const { unseen<Real>().other().post_delta(delta); }
    const GraphInfo& graph() const { return lane_->fragment->info; }
    [[noreturn]] VertexId id() const { throw LooksAtEdge{}; }
    [[noreturn]] std::uint32_t out_degree() const { throw LooksAtEdge{}; }
    [[noreturn]] std::uint32_t in_degree() const { throw LooksAtEdge{}; }
    [[noreturn]] std::uint32_t degree() const { throw LooksAtEdge{}; }
    decltype(auto) data() const { return unseen<Real>().other().data(); }

   private:
    const Lane* lane_;
    bool* signalled_;
  };

  BlindEdge(const Lane& lane, bool& signalled) : lane_(&lane), signalled_(&signalled) {}

  Other other() const { return {*lane_, *signalled_}; }
  std::uint64_t superstep() const { return lane_->round; }
  auto self() const { return unseen<Real>().self(); }
  bool outgoing() const { return unseen<Real>().outgoing(); }
  double weight() const { return unseen<Real>().weight(); }
  decltype(auto) data() const { return unseen<Real>().data(); }
  Random random() const { return unseen<Real>().random(); }
  void signal(const auto&... message) const { unseen<Real>().signal(message...); }
  void remove() const { unseen<Real>().remove(); }
  auto common_neighbours() const { return unseen<Real>().common_neighbours(); }
  auto owned_triangles() const { return unseen<Real>().owned_triangles(); }

 private:
  template <class Handle>
  [[noreturn]] static Handle unseen() {
    throw LooksAtEdge{};
  }

  const Lane* lane_;
  bool* signalled_;
};

}  // namespace gasworks::detail

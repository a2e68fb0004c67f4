#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include <gasworks/internal/graph/graph.hpp>
#include <gasworks/internal/triangles/cursor.hpp>

namespace gasworks {

struct TriangleIndexOptions {
  /// The most bytes for all workers together. 0 means what their machines have available.
  std::uint64_t memory_limit = 0;
  /// Called on every worker with the index's `bytes()`, once that is known to fit and before it is taken.
  std::function<void(std::uint64_t)> on_size{};
};

/// Records each edge's third corners, so that `edge.broken_triangles(index)` repeats no intersection. A
/// corner is kept as the two edges that lead to it, so the index takes 24 bytes a triangle and 16 an edge.
class TriangleIndex {
 public:
  using Options = TriangleIndexOptions;

  /// Collective, for an undirected graph. It serves every graph with the same structure.
  /// Throws an Error that gives both sizes if the index will not fit.
  template <class VertexData, class EdgeData>
  explicit TriangleIndex(const Graph<VertexData, EdgeData>& graph, const Options& options = {})
      : detail_(graph.detail().fragment, options) {}

  /// Over all workers.
  std::uint64_t bytes() const { return detail_.bytes(); }

  /// What the library itself uses. Not part of the stable interface.
  class Detail {
   public:
    Detail(std::shared_ptr<detail::Fragment> fragment, const Options& options);

    std::uint64_t bytes() const { return bytes_; }
    /// As TriangleCursor::broken. Valid until this thread's next call.
    detail::Closings<detail::LocalEdge> broken(const detail::EdgeTable& table, const detail::State* states,
                                               detail::LocalEdge edge) const;

   private:
    struct Closing {
      std::uint32_t near;
      std::uint32_t far;
    };

    std::shared_ptr<detail::Fragment> fragment_;
    const detail::EdgeTable* table_ = nullptr;
    detail::Array<std::uint64_t> offsets_;
    detail::Array<Closing> closings_;
    std::uint64_t bytes_ = 0;
  };
  const Detail& detail() const { return detail_; }

 private:
  Detail detail_;
};

}  // namespace gasworks

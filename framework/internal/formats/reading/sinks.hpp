#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <gasworks/internal/graph/edge_share.hpp>
#include <gasworks/runtime/core/function_ref.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail::io {

/// What one lane has read. Edges that hold both ways are kept apart, since only the end of a file tells
/// whether the graph is directed, and so whether each must become two.
struct alignas(64) EdgeBuffer {
  void add(VertexId source, VertexId target, double weight, bool both_ways) {
    (both_ways ? two_way : one_way).add(source, target, weight);
  }

  EdgeShare one_way;
  EdgeShare two_way;
  std::vector<VertexId> vertices;
};

/// Takes a graph from a reader that runs on worker 0 alone, and deals it out to all workers.
class GraphSink {
 public:
  /// Keeps all that it is given.
  explicit GraphSink(EdgeBuffer& own) : own_(&own) {}

  /// Runs `reader` on worker 0, while each worker collects its part. If it throws, all workers do.
  /// Collective.
  static void deal(const Context& context, EdgeBuffer& own, FunctionRef<void(GraphSink&)> reader);

  void add(VertexId source, VertexId target, double weight, bool both_ways) {
    if (outgoing_.empty()) {
      own_->add(source, target, weight, both_ways);
    } else {
      post({source, target, weight, both_ways ? Kind::two_way : Kind::one_way});
    }
  }
  void add_vertex(VertexId vertex);

 private:
  enum class Kind : std::uint64_t { one_way, two_way, vertex };
  struct Item {
    VertexId source;
    VertexId target;
    double weight;
    Kind kind;
  };

  void post(const Item& item);
  /// Returns whether more rounds follow.
  bool exchange_round(bool more);

  EdgeBuffer* own_;
  const Context* context_ = nullptr;
  std::vector<Bytes> outgoing_;  // empty for a lone worker
  std::uint64_t posted_ = 0;
};

}  // namespace gasworks::detail::io

#include <utility>

#include <gasworks/partition/placement.hpp>
#include <gasworks/runtime/core/hash.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {

EdgeShare place_edges(const Context& context, EdgeShare share, Placement placement) {
  if (context.workers() == 1) return share;
  if (placement != Placement::hash) throw UsageError("only the hash placement is available");
  struct Record {
    VertexId source, target;
    double weight;
  };
  std::vector<Bytes> outgoing(context.workers());
  for (const EdgeBlock& block : std::exchange(share.blocks, {})) {
    for (std::size_t edge = 0; edge < block.size(); ++edge) {
      const Record record{block.source(edge), block.target(edge), block.weight(edge)};
      const auto [low, high] = std::minmax(record.source, record.target);
      write(outgoing[mix(low, high) % context.workers()], record);
    }
  }
  for (const Bytes& bytes : exchange(context, std::move(outgoing))) {
    for (ByteReader reader(bytes); !reader.done();) {
      const auto record = read<Record>(reader);
      share.add(record.source, record.target, record.weight);
    }
  }
  return share;
}

}  // namespace gasworks::detail

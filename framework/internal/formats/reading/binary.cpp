#include <cmath>
#include <cstring>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <gasworks/internal/formats/binary_format.hpp>
#include <gasworks/internal/formats/reading/formats.hpp>
#include <gasworks/internal/formats/together.hpp>
#include <gasworks/runtime/core/hash.hpp>

namespace gasworks::detail::io {
namespace {

using Kind = ChunkHeader::Kind;

constexpr std::size_t header_size = binary_magic.size() + sizeof(BinaryHeader);

template <class T>
T load(const char* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

/// Checks and decodes the pieces of one file, in any order but that names come first.
class BinaryDecoder {
 public:
  BinaryDecoder(const std::string& file, std::string_view start, const Request& request, Facts& facts)
      : file_(file), facts_(facts) {
    if (!start.starts_with(binary_magic.substr(0, start.size())) || start.empty())
      fail("this is not a Gasworks binary graph, or its first bytes were changed");
    if (start.size() < header_size) fail_as_truncated();
    header_ = load<BinaryHeader>(start.data() + binary_magic.size());
    if (header_.version != binary_version) {
      fail("the binary graph is of version " + std::to_string(header_.version) +
           ", and this build reads version " + std::to_string(binary_version));
    }
    if (header_.flags >= 2 * BinaryHeader::wide_ids) fail_as_damaged(0);
    facts.directed = header_.has(BinaryHeader::directed);
    facts.has_weights = header_.has(BinaryHeader::weighted) && request.wants_values();
    refuse_negative_ = request.weight_rules().refuse_negative;
  }

  [[noreturn]] void fail(const std::string& cause) const { throw Error(file_ + ": " + cause); }
  [[noreturn]] void fail_as_truncated() const { fail("the binary graph is truncated"); }
  [[noreturn]] void fail_as_damaged(std::uint64_t offset) const {
    fail("the binary graph is damaged in the chunk at byte " + std::to_string(offset));
  }

  /// Chunks must be given in order.
  ChunkHeader next_chunk(std::string_view bytes, std::uint64_t offset) {
    if (bytes.size() < sizeof(ChunkHeader)) fail_as_truncated();
    const auto chunk = load<ChunkHeader>(bytes.data());
    if (chunk.kind < last_kind_ || chunk.kind > Kind::end || chunk.size > largest_chunk)
      fail_as_damaged(offset);
    last_kind_ = chunk.kind;
    return chunk;
  }

  /// Any thread may call it, but for names.
  template <class AddEdge, class AddVertex>
  void decode(const ChunkHeader& chunk, std::uint64_t offset, std::string_view payload,
              const AddEdge& add_edge, const AddVertex& add_vertex) const {
    if (payload.size() < chunk.size) fail_as_truncated();
    if (chunk.checksum != chunk_checksum(header_, chunk.kind, offset, payload)) fail_as_damaged(offset);
    if (chunk.kind == Kind::names) {
      decode_names(payload, offset);
    } else if (chunk.kind == Kind::vertices) {
      if (payload.size() % sizeof(VertexId) != 0) fail_as_damaged(offset);
      for (std::size_t at = 0; at < payload.size(); at += sizeof(VertexId))
        add_vertex(checked(load<VertexId>(&payload[at]), offset));
    } else if (chunk.kind == Kind::edges && header_.has(BinaryHeader::wide_ids)) {
      decode_edges<std::uint64_t>(payload, offset, add_edge);
    } else if (chunk.kind == Kind::edges) {
      decode_edges<std::uint32_t>(payload, offset, add_edge);
    }
  }

 private:
  VertexId checked(VertexId id, std::uint64_t offset) const {
    if (header_.has(BinaryHeader::named) && id >= facts_.labels.names.size()) fail_as_damaged(offset);
    return id;
  }

  void decode_names(std::string_view payload, std::uint64_t offset) const {
    if (!header_.has(BinaryHeader::named)) fail_as_damaged(offset);
    while (!payload.empty()) {
      if (payload.size() < 4 || payload.size() - 4 < load<std::uint32_t>(payload.data()))
        fail_as_damaged(offset);
      const std::string_view name = payload.substr(4, load<std::uint32_t>(payload.data()));
      facts_.labels.names.emplace_back(name);
      payload.remove_prefix(4 + name.size());
    }
  }

  template <class Id, class AddEdge>
  void decode_edges(std::string_view payload, std::uint64_t offset, const AddEdge& add_edge) const {
    const std::size_t step = header_.edge_size();
    const bool needs_checks = facts_.has_weights || header_.has(BinaryHeader::named);
    if (payload.size() % step != 0) fail_as_damaged(offset);
    for (const char* at = payload.data(); at != payload.data() + payload.size(); at += step) {
      const auto source = load<Id>(at);
      const auto target = load<Id>(at + sizeof(Id));
      if (!needs_checks) {
        add_edge(source, target, 1.0);
        continue;
      }
      const double weight = facts_.has_weights ? load<double>(at + 2 * sizeof(Id)) : 1;
      if (!std::isfinite(weight)) fail("an edge has a weight that is not a finite number");
      if (refuse_negative_ && weight < 0)
        fail("an edge has a negative weight, which this algorithm does not allow");
      add_edge(checked(source, offset), checked(target, offset), weight);
    }
  }

  const std::string& file_;
  Facts& facts_;
  BinaryHeader header_;
  Kind last_kind_ = Kind::names;
  bool refuse_negative_ = false;
};

}  // namespace

std::uint64_t chunk_checksum(const BinaryHeader& header, Kind kind, std::uint64_t offset,
                             std::string_view payload) {
  return XXH3_64bits_withSeed(payload.data(), payload.size(),
                              mix(mix(header.flags, static_cast<std::uint64_t>(kind)), offset));
}

void read_binary_stream(TextInput& input, const Request& request, GraphSink& sink, Facts& facts) {
  BinaryDecoder decoder(input.name(), input.peek(header_size), request, facts);
  input.drop(header_size);
  std::uint64_t offset = header_size;
  for (ChunkHeader chunk{.kind = Kind::names}; chunk.kind != Kind::end; offset += sizeof chunk + chunk.size) {
    chunk = decoder.next_chunk(input.peek(sizeof chunk), offset);
    input.drop(sizeof chunk);
    decoder.decode(
        chunk, offset, input.peek(chunk.size),
        [&](VertexId source, VertexId target, double weight) {
          sink.add(source, target, weight, !facts.directed);
        },
        [&](VertexId vertex) { sink.add_vertex(vertex); });
    input.drop(chunk.size);
  }
  if (!input.peek(1).empty()) decoder.fail("bytes follow the end of the binary graph");
}

void read_binary_file(const Context& context, const std::string& path, const Request& request,
                      std::span<Collected> lanes, Facts& facts) {
  on_every_worker(context, [&] {
    const InputFile file(path);
    std::vector<std::string> buffers(lanes.size());
    const auto bytes_at = [&](unsigned lane, std::uint64_t offset, std::size_t count) {
      buffers[lane].resize(std::min<std::uint64_t>(count, file.size() - std::min(offset, file.size())));
      file.read_at(offset, buffers[lane].data(), buffers[lane].size());
      return std::string_view(buffers[lane]);
    };
    BinaryDecoder decoder(file.name(), bytes_at(0, 0, header_size), request, facts);
    const auto decode = [&](unsigned lane, const ChunkHeader& chunk, std::uint64_t offset) {
      EdgeShare& share = facts.directed ? lanes[lane].one_way : lanes[lane].two_way;
      decoder.decode(
          chunk, offset, bytes_at(lane, offset + sizeof chunk, chunk.size),
          [&](VertexId source, VertexId target, double weight) { share.add(source, target, weight); },
          [&](VertexId vertex) { lanes[lane].vertices.push_back(vertex); });
    };

    std::vector<std::pair<ChunkHeader, std::uint64_t>> own;
    std::uint64_t offset = header_size;
    std::uint64_t index = 0;
    for (ChunkHeader chunk{.kind = Kind::names}; chunk.kind != Kind::end;
         offset += sizeof chunk + chunk.size) {
      chunk = decoder.next_chunk(bytes_at(0, offset, sizeof chunk), offset);
      if (chunk.kind == Kind::names || chunk.kind == Kind::end) {
        decode(0, chunk, offset);
      } else if (!chunk.is_index() && index++ % context.workers() == context.rank()) {
        own.emplace_back(chunk, offset);
      }
    }
    if (offset != file.size()) decoder.fail("bytes follow the end of the binary graph");
    context.detail().pool.for_chunks(own.size(), 1, [&](unsigned lane, std::size_t at, std::size_t /*end*/) {
      decode(lane, own[at].first, own[at].second);
    });
  });
}

}  // namespace gasworks::detail::io

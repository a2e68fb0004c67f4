// Gasworks' own binary graph. Its index spares a lone worker the building of adjacency lists.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstring>
#include <filesystem>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <gasworks/internal/formats/codecs/binary.hpp>
#include <gasworks/internal/formats/codecs/file_format.hpp>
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

  const BinaryHeader& header() const { return header_; }

  void check(const ChunkHeader& chunk, std::uint64_t offset, std::string_view payload) const {
    if (payload.size() < chunk.size) fail_as_truncated();
    if (chunk.checksum != chunk_checksum(header_, chunk.kind, offset, payload)) fail_as_damaged(offset);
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
    check(chunk, offset, payload);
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

void read_binary_stream(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  BinaryDecoder decoder(input.name(), input.peek(header_size), request, plan.facts);
  input.drop(header_size);
  std::uint64_t offset = header_size;
  for (ChunkHeader chunk{.kind = Kind::names}; chunk.kind != Kind::end; offset += sizeof chunk + chunk.size) {
    chunk = decoder.next_chunk(input.peek(sizeof chunk), offset);
    input.drop(sizeof chunk);
    decoder.decode(
        chunk, offset, input.peek(chunk.size),
        [&](VertexId source, VertexId target, double weight) {
          sink.add(source, target, weight, !plan.facts.directed);
        },
        [&](VertexId vertex) { sink.add_vertex(vertex); });
    input.drop(chunk.size);
  }
  if (!input.peek(1).empty()) decoder.fail("bytes follow the end of the binary graph");
}

struct Chunk {
  ChunkHeader header;
  std::uint64_t offset = 0;
  /// Of its payload, among those of its kind.
  std::uint64_t place = 0;
};

std::string bytes_at(const InputFile& file, std::uint64_t offset, std::size_t count,
                     std::string buffer = {}) {
  buffer.resize(std::min<std::uint64_t>(count, file.size() - std::min(offset, file.size())));
  file.read_at(offset, buffer.data(), buffer.size());
  return buffer;
}

/// The chunks of a plain file, by kind.
std::map<Kind, std::vector<Chunk>> list_chunks(const InputFile& file, BinaryDecoder& decoder) {
  std::map<Kind, std::vector<Chunk>> chunks;
  std::uint64_t offset = header_size;
  ChunkHeader chunk{.kind = Kind::names};
  for (; chunk.kind != Kind::end; offset += sizeof chunk + chunk.size) {
    chunk = decoder.next_chunk(bytes_at(file, offset, sizeof chunk), offset);
    std::vector<Chunk>& same = chunks[chunk.kind];
    same.push_back({chunk, offset, same.empty() ? 0 : same.back().place + same.back().header.size});
  }
  decoder.check(chunk, offset - sizeof chunk - chunk.size, bytes_at(file, offset - chunk.size, chunk.size));
  if (offset != file.size()) decoder.fail("bytes follow the end of the binary graph");
  return chunks;
}

void read_binary_file(const Context& context, const Request& request, Plan& plan,
                      std::span<EdgeBuffer> lanes) {
  on_every_worker(context, [&] {
    const InputFile file(plan.files[0]);
    BinaryDecoder decoder(file.name(), bytes_at(file, 0, header_size), request, plan.facts);
    std::vector<std::string> buffers(lanes.size());
    const auto decode = [&](unsigned lane, const Chunk& chunk) {
      EdgeShare& share = plan.facts.directed ? lanes[lane].one_way : lanes[lane].two_way;
      buffers[lane] =
          bytes_at(file, chunk.offset + sizeof(ChunkHeader), chunk.header.size, std::move(buffers[lane]));
      decoder.decode(
          chunk.header, chunk.offset, buffers[lane],
          [&](VertexId source, VertexId target, double weight) { share.add(source, target, weight); },
          [&](VertexId vertex) { lanes[lane].vertices.push_back(vertex); });
    };
    auto chunks = list_chunks(file, decoder);
    for (const Chunk& chunk : chunks[Kind::names]) decode(0, chunk);
    std::vector<Chunk>& shared = chunks[Kind::vertices];
    shared.insert(shared.end(), chunks[Kind::edges].begin(), chunks[Kind::edges].end());
    context.detail().pool.for_chunks(shared.size(), 1,
                                     [&](unsigned lane, std::size_t at, std::size_t /*end*/) {
                                       if (at % context.workers() == context.rank()) decode(lane, shared[at]);
                                     });
  });
}

/// A whole number of edges of every width, and small enough to stay in a reader's cache.
constexpr std::size_t chunk_size = 48 * 4096;

template <class T>
void append_bytes(std::string& out, const T& value) {
  out.append(reinterpret_cast<const char*>(&value), sizeof value);
}

class ChunkWriter {
 public:
  ChunkWriter(Output& output, BinaryHeader header) : output_(output), header_(header) {}

  void start() {
    std::string bytes(binary_magic);
    append_bytes(bytes, header_);
    write(bytes);
  }

  /// Records of a fixed size, which are cut into full chunks however they arrive.
  void add_records(Kind kind, std::string_view bytes) {
    while (!bytes.empty()) {
      const std::string_view piece = bytes.substr(0, chunk_size - pending_.size());
      pending_ += piece;
      bytes.remove_prefix(piece.size());
      if (pending_.size() == chunk_size) end_chunk(kind);
    }
  }

  void add_name(std::string_view name) {
    if (pending_.size() + name.size() > chunk_size) end_chunk(Kind::names);
    append_bytes(pending_, static_cast<std::uint32_t>(name.size()));
    pending_ += name;
  }

  void end_chunk(Kind kind) {
    if (pending_.empty() && kind != Kind::end) return;
    std::string bytes;
    append_bytes(bytes, ChunkHeader{kind, static_cast<std::uint32_t>(pending_.size()),
                                    chunk_checksum(header_, kind, offset_, pending_)});
    write(bytes);
    write(pending_);
    pending_.clear();
  }

 private:
  void write(std::string_view bytes) {
    output_.write(bytes);
    offset_ += bytes.size();
  }

  Output& output_;
  BinaryHeader header_;
  std::string pending_;
  std::uint64_t offset_ = 0;
};

/// Below this many edges, building the lists takes no time.
constexpr std::uint64_t fewest_indexed_edges = 16384;

/// The ids and lengths come last, and only if the edges prove to have no loop or repeat. Without them,
/// readers pass over the neighbours.
void write_index(Output& output, ChunkWriter& writer, const Table& edges, const VertexIndex& index) {
  std::vector<std::uint32_t> lengths(index.all().size());
  std::atomic<bool> simple{true};
  const auto format = [&](const RowBatch& batch, std::string& bytes) {
    for (std::size_t row = 0, first = 0; row < batch.size(); ++row) {
      const std::uint64_t* ends = batch[row];
      if (ends[0] == ends[1] || (row != first && ends[1] == batch[row - 1][1])) simple = false;
      append_bytes(bytes, static_cast<std::uint32_t>(index.number_of(ends[1]) - 1));
      if (row + 1 < batch.size() && batch[row + 1][0] == ends[0]) continue;
      std::atomic_ref(lengths[index.number_of(ends[0]) - 1]) += static_cast<std::uint32_t>(row + 1 - first);
      first = row + 1;
    }
  };
  SortedRows(output.context(), edges, edges.directed() ? Ends::by_direction : Ends::both_ways)
      .visit(format, [&](std::string_view bytes) { writer.add_records(Kind::index_neighbours, bytes); });
  output.write_once([&] {
    writer.end_chunk(Kind::index_neighbours);
    if (!simple) return;
    writer.add_records(Kind::index_ids, {reinterpret_cast<const char*>(index.all().data()),
                                         index.all().size() * sizeof(VertexId)});
    writer.end_chunk(Kind::index_ids);
    writer.add_records(Kind::index_lengths, {reinterpret_cast<const char*>(lengths.data()),
                                             lengths.size() * sizeof(std::uint32_t)});
    writer.end_chunk(Kind::index_lengths);
  });
}

void write_binary(Output& output, const Table& edges, const Table* vertices) {
  const VertexIndex index(output.context(), edges, vertices);
  const std::optional<std::size_t> column = choose_weight_column(output, edges);
  const CellType type = column ? cell_type(edges.columns()[*column]) : CellType::real;
  const bool wide = !index.all().empty() && index.all().back() >> 32U != 0;
  const Names& names = output.names();
  ChunkWriter writer(
      output,
      {.flags = (edges.directed() ? BinaryHeader::directed : 0) | (column ? BinaryHeader::weighted : 0) |
                (names ? BinaryHeader::named : 0) | (wide ? BinaryHeader::wide_ids : 0)});
  output.write_once([&] {
    writer.start();
    if (names && !index.all().empty()) {
      for (VertexId id = 0; id <= index.all().back(); ++id) writer.add_name(name_of(*names, id));
    }
    writer.end_chunk(Kind::names);
    writer.add_records(Kind::vertices, {reinterpret_cast<const char*>(index.isolated().data()),
                                        index.isolated().size() * sizeof(VertexId)});
    writer.end_chunk(Kind::vertices);
  });
  const auto format = [&](const RowBatch& batch, std::string& bytes) {
    for (std::size_t row = 0; row < batch.size(); ++row) {
      const std::uint64_t* words = batch[row];
      append_bytes(bytes, wide ? words[0] : words[0] | words[1] << 32U);
      if (wide) append_bytes(bytes, words[1]);
      if (column) append_bytes(bytes, as_real(type, words[*column]));
    }
  };
  SortedRows(output.context(), edges).visit(format, [&](std::string_view bytes) {
    writer.add_records(Kind::edges, bytes);
  });
  output.write_once([&] { writer.end_chunk(Kind::edges); });
  if (!names && all_sum(output.context(), std::uint64_t{edges.rows()}) >= fewest_indexed_edges &&
      all_sum(output.context(), std::uint64_t{index.all().size()}) < (std::uint64_t{1} << 31U)) {
    write_index(output, writer, edges, index);
  }
  output.write_once([&] { writer.end_chunk(Kind::end); });
}

class IndexReader {
 public:
  IndexReader(const Threads& threads, const InputFile& file)
      : threads_(threads), file_(file), decoder_(file.name(), bytes_at(file, 0, header_size), {}, facts_) {}

  bool suits(const ReadOptions& options) const {
    using Direction = ReadOptions::Direction;
    using Weights = ReadOptions::Weights;
    return !decoder_.header().has(BinaryHeader::named) &&
           options.direction != (facts_.directed ? Direction::undirected : Direction::directed) &&
           (options.weights == Weights::ignore ||
            (options.weights == Weights::if_present && !decoder_.header().has(BinaryHeader::weighted)));
  }

  std::optional<StoredAdjacency> read() {
    auto chunks = list_chunks(file_, decoder_);
    const std::vector<Chunk>& ids = chunks[Kind::index_ids];
    const std::vector<Chunk>& lengths = chunks[Kind::index_lengths];
    const std::vector<Chunk>& neighbours = chunks[Kind::index_neighbours];
    if (ids.empty() || lengths.empty() || neighbours.empty()) return std::nullopt;
    StoredAdjacency stored{.directed = facts_.directed};
    PlainAdjacency& plain = stored.plain;
    const auto accept = [](std::size_t /*first*/, std::size_t /*last*/) { return true; };
    read_into(ids, stored.ids, accept);
    read_into(lengths, plain.lengths, accept);
    const std::size_t vertices = stored.ids.size();
    if (plain.lengths.size() != vertices || vertices >= (std::size_t{1} << 31U)) fail(lengths[0]);
    if (std::adjacent_find(stored.ids.begin(), stored.ids.end(), std::greater_equal()) != stored.ids.end())
      fail(ids[0]);
    plain.starts = Array<LocalEdge>(vertices + 1);
    LocalEdge entries = 0;
    for (std::size_t vertex = 0; vertex < vertices; ++vertex)
      plain.starts[vertex + 1] = entries += plain.lengths[vertex];
    if (entries * sizeof(LocalVertex) != size_of(neighbours)) fail(lengths[0]);

    read_into(neighbours, plain.neighbours,
              [&](std::size_t first, std::size_t last) { return lists_are_sound(plain, first, last); });
    for (const Chunk& chunk : neighbours) {
      const std::size_t first = chunk.place / sizeof(LocalVertex);
      if (first != 0 && !lists_are_sound(plain, first - 1, first + 1)) fail(chunk);
    }
    if (stored.directed) plain.count_in_degrees();
    return stored;
  }

 private:
  static std::uint64_t size_of(std::span<const Chunk> chunks) {
    return chunks.back().place + chunks.back().header.size;
  }
  [[noreturn]] void fail(const Chunk& chunk) const { decoder_.fail_as_damaged(chunk.offset); }

  /// `check(first, last)` sees each chunk's elements while they are in the cache.
  template <class T, class Check>
  void read_into(std::span<const Chunk> chunks, Array<T>& values, const Check& check) const {
    for (const Chunk& chunk : chunks) {
      if (chunk.header.size == 0 || chunk.header.size % sizeof(T) != 0) fail(chunk);
    }
    values = Array<T>(size_of(chunks) / sizeof(T));
    // So many chunks fill a few huge pages, which two threads then never clear together.
    threads_.for_chunks(chunks.size(), 32, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
      for (const Chunk& chunk : chunks.subspan(first, last - first)) {
        char* target = reinterpret_cast<char*>(values.data()) + chunk.place;
        file_.read_at(chunk.offset + sizeof(ChunkHeader), target, chunk.header.size);
        decoder_.check(chunk.header, chunk.offset, {target, chunk.header.size});
        if (!check(chunk.place / sizeof(T), (chunk.place + chunk.header.size) / sizeof(T))) fail(chunk);
      }
    });
  }

  /// Whether the entries name vertices, and rise except where a list starts.
  static bool lists_are_sound(const PlainAdjacency& plain, std::size_t first, std::size_t last) {
    const LocalVertex* entries = plain.neighbours.data();
    const auto vertices = static_cast<LocalVertex>(plain.lengths.size());
    std::uint32_t falls = 0;
    std::uint32_t strays = entries[first] >= vertices ? 1 : 0;
    const auto examine = [&](std::size_t entry) {
      falls += entries[entry] <= entries[entry - 1] ? 1 : 0;
      strays += entries[entry] >= vertices ? 1 : 0;
    };
    std::size_t entry = first + 1;
    // A fixed count lets the compiler use vectors.
    for (; entry + 64 <= last; entry += 64) {
      for (std::size_t step = 0; step < 64; ++step) examine(entry + step);
    }
    for (; entry < last; ++entry) examine(entry);
    for (const LocalEdge* start = std::upper_bound(plain.starts.begin(), plain.starts.end(), first);
         *start < last; ++start) {
      falls -= static_cast<std::uint32_t>(start[0] != start[-1]) &
               static_cast<std::uint32_t>(entries[*start] <= entries[*start - 1]);
    }
    return falls == 0 && strays == 0;
  }

  const Threads& threads_;
  const InputFile& file_;
  Facts facts_;
  BinaryDecoder decoder_;
};

}  // namespace

std::uint64_t chunk_checksum(const BinaryHeader& header, Kind kind, std::uint64_t offset,
                             std::string_view payload) {
  return XXH3_64bits_withSeed(payload.data(), payload.size(),
                              mix(mix(header.flags, static_cast<std::uint64_t>(kind)), offset));
}

extern const FileFormat binary_format{
    .title = "Gasworks binary",
    .names = "binary",
    .extensions = ".gwg",
    .enumerator = ReadOptions::Format::binary,
    .has_signature =
        [](const Probe& probe) { return probe.sample.text.starts_with(binary_magic.substr(0, 4)); },
    .read = read_binary_stream,
    .read_shares = read_binary_file,
    .write = write_binary};

std::optional<StoredAdjacency> read_stored_adjacency(const Context& context, const std::string& path,
                                                     const ReadOptions& options) {
  using Format = ReadOptions::Format;
  std::error_code unreadable;
  if (context.workers() != 1 || !options.vertices.empty() ||
      ((options.format != Format::detect || !options.format_name.empty()) &&
       options.format != Format::binary) ||
      options.bipartite || path == "-" || !std::filesystem::is_regular_file(path, unreadable)) {
    return std::nullopt;
  }
  const InputFile file(path);
  if (bytes_at(file, 0, binary_magic.size()) != binary_magic) return std::nullopt;
  IndexReader reader(context.detail().pool, file);
  return reader.suits(options) ? reader.read() : std::nullopt;
}

}  // namespace gasworks::detail::io
